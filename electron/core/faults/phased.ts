// A defect that acts in every clock phase, on that phase's values, as one case.
//
// The phases are taken in order. What the victims' readers see in each is built as logic from the faulty values of
// the ones before, and the victims' copies follow that logic. Three-valued values carry the safety rule: a race, a
// loop that does not settle and a glitch all give X. Clock pins and reset ports have no such model in the frame, so
// there the case holds only while the defect adds no edge of its own.

import { Gate, type GraphBuilder } from '../circuit/graph.ts';
import { domainsOf } from '../scan/domains.ts';
import type { TestFrame } from '../sim/frame.ts';
import { spoiledSetup } from '../sim/setup-cones.ts';
import { Phase, PHASES, View } from '../sim/unroller.ts';
import type { Cause } from './causes.ts';
import { FaultyCopy, type Replacement } from './faulty-copy.ts';
import type { FaultList } from './model.ts';
import { mayRace, raceAfter } from './new-races.ts';
import type { ProgramBuilder } from './program.ts';
import { Read, readersOf } from './readers.ts';

/** The faulty chip at one time. Both methods take circuit nodes. */
export interface Surroundings {
  graph: GraphBuilder;
  /** What a net's own driver puts out. */
  driven(node: number): number;
  /** What any other node's readers see. */
  seen(node: number): number;
}

/** All nodes are the circuit's. */
export interface Disturbance {
  /** Those whose readers may see a wrong value. */
  victims: number[];
  /** Per victim: the net that it is, or is a branch of. */
  nets: number[];
  /** The nets that decide what they see. */
  sources: number[];
  /** Nets whose edges are the victims' own, as the input of a clock buffer is. */
  along?: number[];
  /** Whether a victim reaches a source through gates. */
  loops: boolean;
  /** All the victims see one level, so a loop can be cut at 0 and at 1. */
  oneLevel?: boolean;
  /** Builds a node for each victim. */
  seen(at: Surroundings): number[];
}

/** Each cycle adds logic to every case, and a fifth seldom gains a fault. */
export const MOST_PHASED_CYCLES = 4;

const DISTURBS_CONTROL = 'depends on the order of changes at a clock or reset that it disturbs';
const NO_SURE_TEST = 'no pattern shows it under every order of events';
const RACE = 'depends on a race between clocks that the defect itself makes';
const LOOP = 'feedback: the loop that the defect closes may oscillate or hold';
const CHANGE = 'depends on the order of changes at the defect';
const CAUSE_OF: Record<string, Cause> = { [DISTURBS_CONTROL]: 'clock-network', [RACE]: 'crossing', [CHANGE]: 'race' };

type Nodes = Pick<Disturbance, 'victims' | 'nets' | 'sources'>;

interface Slot {
  time: number;
  view: number;
}

interface Shared {
  unknowns: Map<string, number>;
  spoils?: (node: number) => number[];
}

const sharedByFrame = new WeakMap<TestFrame, Shared>();

function sharedIn(frame: TestFrame): Shared {
  const shared = sharedByFrame.get(frame) ?? { unknowns: new Map(), spoils: spoiledSetup(frame) };
  sharedByFrame.set(frame, shared);
  return shared;
}

/** The first nodes of the cells that the setup would leave known, but for a fault on these nodes. */
function spoiledBy(frame: TestFrame, victims: number[]): number[] {
  const spoils = frame.setUp.size > 0 ? sharedIn(frame).spoils : undefined;
  return spoils ? victims.flatMap((victim) => frame.copiesOf(victim).flatMap(spoils)) : [];
}

function isReadIn(frame: TestFrame, reads: number, { time, view }: Slot): boolean {
  const inside = time < frame.measureTime + PHASES;
  if (reads & Read.Steering) return inside || view === View.Moving;
  if (view !== View.Still || !inside) return false;
  if (time % PHASES === Phase.Active) return (reads & Read.Trailing) !== 0;
  const idle = Read.Leading | (time === frame.measureTime ? Read.Measured : 0);
  return time % PHASES === Phase.Idle && (reads & idle) !== 0;
}

function readsOf({ circuit, plan }: TestFrame, nodes: number[]): number {
  const { reads } = readersOf(circuit, plan);
  let all = 0;
  for (const node of nodes) all |= reads[node];
  return all;
}

function hasRaces(frame: TestFrame, { victims, nets, sources }: Nodes): boolean {
  if (frame.plan.clocks.length === 0) return false;
  const { clocks } = readersOf(frame.circuit, frame.plan);
  return victims.some((victim, at) =>
    sources.some((each) => each !== nets[at] && mayRace(frame, clocks[victim], each)),
  );
}

/** The only time at which the victims are read, if the good values at that time say all. */
export function onlyTime(frame: TestFrame, nodes: Nodes): number | undefined {
  const reads = readsOf(frame, nodes.victims);
  if ((frame.measureTime > 0 && reads & (Read.Leading | Read.Trailing)) || isPhased(frame, nodes)) return undefined;
  return frame.measureTime + (reads & Read.Trailing ? Phase.Active : Phase.Idle);
}

/** Whether the good values of one time in each cycle are not enough to say what the victims' readers see. */
export function isPhased(frame: TestFrame, nodes: Nodes): boolean {
  const reads = readsOf(frame, nodes.victims);
  if (reads & Read.Steering || (reads & Read.Trailing && reads & (Read.Leading | Read.Measured))) return true;
  if (frame.measureTime > 0 && readsOf(frame, nodes.sources) & Read.Untimed) return true;
  return hasRaces(frame, nodes) || spoiledBy(frame, nodes.victims).length > 0;
}

/** Why a proof that the case has no test may not hold for the chip; nothing if it does. */
export function doubtAbout(frame: TestFrame, defect: Disturbance): ReturnType<FaultList['withoutTest']> | undefined {
  const { victims, loops } = defect;
  const { trusted } = readersOf(frame.circuit, frame.plan);
  const undetected = (reason: string): ReturnType<FaultList['withoutTest']> => ({
    status: 'undetected',
    reason,
    cause: CAUSE_OF[reason],
  });
  if (victims.some((victim) => trusted[victim])) return undetected(DISTURBS_CONTROL);
  if (hasRaces(frame, defect)) return undetected(RACE);
  const isReadOnce = (victim: number): boolean => !isPhased(frame, { victims: [victim], nets: [], sources: [] });
  return loops || frame.measureTime > 0 || !victims.every(isReadOnce) ? undetected(NO_SURE_TEST) : undefined;
}

class PhasedCase {
  private readonly frame: TestFrame;
  private readonly graph: GraphBuilder;
  private readonly defect: Disturbance;
  private readonly slots: Slot[] = [];
  /** For each copy of a victim: which victim, and the slots in which something may read it. */
  private readonly copies = new Map<number, { victim: number; slots: number[] }>();
  /** Per slot so far, and per victim: what its readers see. */
  private readonly levels: number[][] = [];
  private readonly guards: number[] = [];
  private readonly spoiled: Set<number>;
  private readonly lowest: number;
  private readonly final = new Map<number, number>();
  private readonly merged = new Map<string, number>();
  private looped = false;

  constructor(frame: TestFrame, defect: Disturbance) {
    const { victims, loops } = defect;
    this.frame = frame;
    this.graph = frame.graph;
    this.defect = defect;
    const all = readsOf(frame, victims);
    for (let time = 0; time <= frame.measureTime + PHASES; time++) {
      for (const view of [View.Moving, View.Still])
        if (isReadIn(frame, all, { time, view })) this.slots.push({ time, view });
    }
    victims.forEach((node, victim) => {
      const reads = loops ? all : readsOf(frame, [node]);
      this.slots.forEach((slot, at) => {
        if (!isReadIn(frame, reads, slot)) return;
        const copy = frame.viewed(slot.time, node, slot.view);
        if (!this.copies.get(copy)?.slots.push(at)) this.copies.set(copy, { victim, slots: [at] });
      });
    });
    this.spoiled = new Set(spoiledBy(frame, victims));
    this.lowest = [...this.copies.keys(), ...this.spoiled].reduce((a, b) => Math.min(a, b), Infinity);
  }

  compile(program: ProgramBuilder): void {
    const { frame, graph, defect, slots } = this;
    const followed = [...this.copies].flatMap(([copy, { victim, slots: own }]) => {
      const node = defect.victims[victim];
      const used = own.filter((at) => (frame.viewsInUse[slots[at].view][node] >> slots[at].time) & 1);
      return used.length > 0 ? [{ copy, victim, used }] : [];
    });
    if (followed.length === 0) return;
    this.walk();
    if (frame.measureTime > 0 && readsOf(frame, [...defect.victims, ...defect.sources]) & Read.Untimed)
      program.need(frame.atSpeed(), 0);
    for (const guard of this.guards) program.need(guard, 1);
    for (const { copy, victim, used } of followed) {
      const seen = this.across(victim, used) as number;
      program.follow(copy, seen, graph.add(Gate.Xor, copy, seen));
    }
    program.endCase();
  }

  private walk(): void {
    let event: Surroundings | undefined;
    let before: Surroundings | undefined;
    this.slots.forEach(({ time, view }, slot) => {
      this.looped = false;
      const at = this.surroundings(slot, this.unknown(LOOP));
      let levels = this.levelsIn(slot, at);
      if (this.looped && this.defect.oneLevel && view === View.Still) {
        const [low, high] = [Gate.Zero, Gate.One].map((state) =>
          this.levelsIn(slot, this.surroundings(slot, this.graph.add(state))),
        );
        levels = low.map((level, victim) => this.either(level, high[victim], LOOP));
      }
      if (view === View.Moving) this.guardEvent((event = at), before);
      if (view === View.Still) this.guardEvent(event, (before = at));
      if (view === View.Still && time % PHASES !== Phase.Active) this.guardIdleClocks(time, levels);
      this.levels.push(levels);
    });
  }

  /** In a loop, the victims' readers are taken to see `state`. */
  private surroundings(slot: number, state: number): Surroundings {
    const { frame, graph, defect, slots } = this;
    const { time, view } = slots[slot];
    const answers = new Map<number, ReturnType<Replacement>>();
    const answer = ({ victim, slots: own }: { victim: number; slots: number[] }): ReturnType<Replacement> => {
      const earlier = this.across(
        victim,
        own.filter((at) => at < slot),
      );
      const final = own[own.length - 1] < slot;
      const reenters = defect.loops || readsOf(frame, [defect.victims[victim]]) & Read.Steering;
      const now = own.some((at) => at >= slot && slots[at].time === time);
      if (earlier !== undefined && !(now && reenters)) return { seen: earlier, final };
      this.looped = true;
      const seen = own.includes(slot) ? state : this.unknown(LOOP);
      return { seen: this.either(earlier ?? seen, seen, LOOP), final };
    };
    const replace: Replacement = (node) => {
      const entry = this.copies.get(node);
      if (!entry) return this.spoiled.has(node) ? { seen: this.unknown(CHANGE), final: true } : undefined;
      if (!answers.has(node)) answers.set(node, answer(entry));
      return answers.get(node);
    };
    const copy = new FaultyCopy(graph, this.lowest, replace, this.final);
    return {
      graph,
      driven: (node) => copy.driven(frame.viewed(time, node, view)),
      seen: (node) => copy.seen(frame.viewed(time, node, view)),
    };
  }

  /** A source that may change while a victim is captured is unknown to that victim. */
  private levelsIn(slot: number, at: Surroundings): number[] {
    const { frame, graph, defect } = this;
    const { time, view } = this.slots[slot];
    const levels = defect.seen(at);
    if (view !== View.Still || !hasRaces(frame, defect)) return levels;
    const { clocks, reads } = readersOf(frame.circuit, frame.plan);
    const blurred = new Map<string, number[]>();
    return defect.victims.map((node, victim) => {
      const net = defect.nets[victim];
      const raceOf = (source: number): number | undefined =>
        source === net ? undefined : raceAfter(frame, time, node, source);
      // An unknown enable would leave a clock pulse late or short, which is worse than unknown data.
      if (reads[node] & Read.Gating) {
        for (const race of defect.sources.flatMap((source) => raceOf(source) ?? []))
          this.guards.push(graph.add(Gate.Not, race));
        return levels[victim];
      }
      const blur = (source: number, value: number): number => {
        const race = raceOf(source);
        return race === undefined ? value : graph.add(Gate.Mux, race, value, this.unknown(RACE));
      };
      const key = `${net} ${clocks[node]}`;
      const seen =
        blurred.get(key) ??
        defect.seen({
          graph,
          driven: (each) => blur(each, at.driven(each)),
          seen: (each) => blur(each, at.seen(each)),
        });
      blurred.set(key, seen);
      return seen[victim];
    });
  }

  /** With its own driver as it is before or after an event, a trusted victim must stay still throughout it. */
  private guardEvent(event: Surroundings | undefined, still: Surroundings | undefined): void {
    if (!event || !still) return;
    const { victims, nets, along } = this.defect;
    const { trusted } = readersOf(this.frame.circuit, this.frame.plan);
    victims.forEach((node, victim) => {
      if (!trusted[node]) return;
      const driven = (each: number): number =>
        (each === nets[victim] || along?.includes(each) ? still : event).driven(each);
      const level = this.defect.seen({ ...event, driven })[victim];
      // 1 for a known value, and X for X.
      this.guards.push(this.graph.add(Gate.Xnor, level, level));
    });
  }

  /** A clock that idles at the wrong level has made an edge to get there. */
  private guardIdleClocks(time: number, levels: number[]): void {
    const { circuit, plan } = this.frame;
    this.defect.victims.forEach((node, victim) => {
      if (readersOf(circuit, plan).trusted[node] && domainsOf(circuit, plan).clocksAt(node).length > 0)
        this.guards.push(this.graph.add(Gate.Xnor, levels[victim], this.frame.at(time, node)));
    });
  }

  /** One copy may stand for several slots. It is known only if it is the same in them all. */
  private across(victim: number, slots: number[]): number | undefined {
    const levels = slots.map((slot) => this.levels[slot][victim]);
    return levels.length > 0 ? levels.reduce((one, other) => this.either(one, other, CHANGE)) : undefined;
  }

  private either(one: number, other: number, reason: string): number {
    if (one === other) return one;
    const key = `${one} ${other}`;
    const node = this.merged.get(key) ?? this.graph.add(Gate.Mux, this.unknown(reason), one, other);
    this.merged.set(key, node);
    return node;
  }

  private unknown(reason: string): number {
    const { unknowns } = sharedIn(this.frame);
    if (!unknowns.has(reason)) {
      unknowns.set(reason, this.graph.add(Gate.Unknown));
      this.frame.obstacles.set(this.graph.size - 1, reason);
      this.frame.causes.set(this.graph.size - 1, CAUSE_OF[reason] ?? 'model');
    }
    return unknowns.get(reason) as number;
  }
}

export function compilePhased(frame: TestFrame, defect: Disturbance, program: ProgramBuilder): void {
  new PhasedCase(frame, defect).compile(program);
}
