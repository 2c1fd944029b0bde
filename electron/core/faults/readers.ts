// Who reads each circuit node, and when: what decides the phases in which a fault on it has to be worked out.

import type { Circuit, Storage } from '../circuit/circuit.ts';
import { Logic } from '../circuit/graph.ts';
import { domainsOf } from '../scan/domains.ts';
import { forOpenFanins, valuesWith } from '../scan/paths.ts';
import { Capture, type ScanPlan } from '../scan/plan.ts';
import { untimedLogic } from '../sim/untimed.ts';

/** Bits for what a node reaches through gates. */
export const Read = {
  /** An output or a black box, looked at in the last cycle. */
  Measured: 1,
  /** A flip-flop's data, taken before the leading edge or before the trailing one. */
  Leading: 2,
  Trailing: 4,
  /** A clock, a reset or a latch, which can change a state at any time. */
  Steering: 8,
  /** The latch of a clock gate, perhaps through other latches. */
  Gating: 16,
  /** The end of a false or multicycle path. */
  Untimed: 32,
} as const;

/** Spreads bits from readers to what they read. */
function spreadBack({ graph: { faninStart, fanin } }: Circuit, marks: Int32Array): void {
  for (let node = marks.length - 1; node >= 0; node--) {
    for (let edge = faninStart[node]; marks[node] && edge < faninStart[node + 1]; edge++)
      marks[fanin[edge]] |= marks[node];
  }
}

/** The same, and the bits in `passing` go on through latches. */
function spreadThroughLatches(circuit: Circuit, marks: Int32Array, latches: Storage[], passing: number): Int32Array {
  for (let changed = true; changed;) {
    spreadBack(circuit, marks);
    changed = false;
    for (const { state, next } of latches) {
      changed ||= (marks[state] & passing & ~marks[next]) !== 0;
      marks[next] |= marks[state] & passing;
    }
  }
  return marks;
}

function findReads(circuit: Circuit, plan: ScanPlan): Int32Array {
  const { graph, flipFlops, latches, outputs, instances, cellTypes, pins } = circuit;
  const reads = new Int32Array(graph.kind.length);
  const mark = (nodes: Iterable<number>, bits: number): void => {
    for (const node of nodes) if (node >= 0) reads[node] |= bits;
  };
  for (const { node } of outputs) reads[node] |= Read.Measured;
  instances.type.forEach((type, at) => {
    if (cellTypes[type].blackBox)
      mark(pins.node.subarray(instances.pinStart[at], instances.pinStart[at + 1]), Read.Measured);
  });
  flipFlops.forEach(({ next }, at) => {
    reads[next] |= plan.capture[at] === Capture.Trailing ? Read.Trailing : Read.Leading;
    if (!plan.scanned[at]) reads[next] |= Read.Measured;
  });
  for (const { next } of latches) reads[next] |= Read.Steering;
  for (const { clock, clear, preset } of [...flipFlops, ...latches]) {
    mark([clock, clear, preset], Read.Steering);
  }
  const { gatingLatches } = domainsOf(circuit, plan);
  for (const [at, { next }] of latches.entries()) if (gatingLatches[at]) reads[next] |= Read.Gating;
  if (plan.untimed.length > 0) {
    const untimed = untimedLogic(circuit, plan);
    for (const kind of ['flipFlops', 'latches'] as const) {
      for (const { next, clear, preset } of [...untimed[kind].keys()].map((at) => circuit[kind][at]))
        mark([next, clear, preset], Read.Untimed);
    }
    for (const output of untimed.outputs.keys()) reads[outputs[output].node] |= Read.Untimed;
  }
  return spreadThroughLatches(circuit, reads, latches, Read.Gating | Read.Untimed);
}

function findClocks(circuit: Circuit, plan: ScanPlan): Int32Array {
  const domains = domainsOf(circuit, plan);
  const clocks = new Int32Array(circuit.graph.kind.length);
  for (const { next, clock } of [...circuit.flipFlops, ...circuit.latches]) {
    for (const each of domains.clocksAt(clock)) clocks[next] |= 1 << each;
  }
  return spreadThroughLatches(circuit, clocks, circuit.latches, -1);
}

function findTrusted(circuit: Circuit, plan: ScanPlan): Uint8Array {
  const { graph, flipFlops, latches } = circuit;
  const domains = domainsOf(circuit, plan);
  const trusted = new Uint8Array(graph.kind.length);
  const roots = [
    ...flipFlops.flatMap(({ clock }, at) => (plan.capture[at] === Capture.Uncontrolled ? [] : clock)),
    ...latches.flatMap(({ clock }, at) => (domains.cleanLatches[at] ? clock : [])),
    ...[...flipFlops, ...latches].flatMap((cell) =>
      domains.isDerived(cell.clear) || domains.isDerived(cell.preset) ? [] : [cell.clear, cell.preset],
    ),
  ].filter((node) => node >= 0);
  if (roots.length === 0) return trusted;
  const held = valuesWith(circuit, plan.holds);
  const trust = (node: number): void => void (trusted[node] = 1);
  roots.forEach(trust);
  for (let node = trusted.length - 1; node >= 0; node--) {
    if (!trusted[node]) continue;
    if (held[node] === Logic.X) forOpenFanins(graph, held, node, trust);
    for (const source of graph.fanin.subarray(graph.faninStart[node], graph.faninStart[node + 1]))
      if (held[source] !== Logic.X) trust(source);
  }
  return trusted;
}

export interface Readers {
  /** Per node: `Read` bits. */
  reads: Int32Array;
  /** Per node: a bit for each clock whose edges capture it; clocks past the 32nd share bits. */
  clocks: Int32Array;
  /** Per node: 1 on the way to a clock pin or from a reset port, where a frame takes it that nothing glitches. */
  trusted: Uint8Array;
}

const known = new WeakMap<ScanPlan, { circuit: Circuit; readers: Readers }>();

export function readersOf(circuit: Circuit, plan: ScanPlan): Readers {
  let entry = known.get(plan);
  if (entry?.circuit !== circuit) {
    const [reads, clocks] = [findReads(circuit, plan), findClocks(circuit, plan)];
    known.set(plan, (entry = { circuit, readers: { reads, clocks, trusted: findTrusted(circuit, plan) } }));
  }
  return entry.readers;
}
