// Works out how a tester gets at a circuit, from its logic and the user's overrides.

import type { Circuit } from '../circuit/circuit.ts';
import type { SourceFile } from '../formats/source.ts';
import { suggestNames } from '../nearest.ts';
import { InputError } from '../problems.ts';
import { findClocks, judgeClocking, type Clocking } from './clocks.ts';
import { chainedCells, ENABLE_PORT, findShiftMode } from './enables.ts';
import { neededLevels, valuesWith } from './paths.ts';
import { type Bit, noConstraints, type PinLevel, type ScanChain, type ScanOptions, type ScanPlan } from './plan.ts';
import { assumedChain, checkRules } from './rules.ts';

const TEST_MODE_NAME = /(test|scan|dft|atpg)_?mode|^(test|tm)$/i;

type Overrides = Record<'clock' | 'reset' | 'scanEnable' | 'hold', Map<number, Bit | undefined>>;

function readOverrides({ inputs }: Circuit, options: ScanOptions): Overrides {
  const owners = new Map<number, string>();
  const read = (flag: string, texts: string[] = []): Map<number, Bit | undefined> => {
    const levels = new Map<number, Bit | undefined>();
    for (const text of texts) {
      const [, written, digit] = /^\s*\\?(.*?)\s*(?:=\s*([01])\s*)?$/s.exec(text) as string[];
      const level = digit === undefined ? undefined : (Number(digit) as Bit);
      const matches = [...inputs.keys()].filter(
        (input) => inputs[input].name === written || inputs[input].bus?.name === written,
      );
      if (matches.length === 0 && written.includes('='))
        throw new InputError(`${flag} ${text}: a level must be 0 or 1`);
      if (matches.length === 0) {
        throw new InputError(
          `${flag}: there is no input ${written}${suggestNames(
            written,
            inputs.map(({ name }) => name),
          )}`,
        );
      }
      if (flag === '--hold' && level === undefined) throw new InputError(`--hold needs a level, as in ${written}=0`);
      for (const input of matches) {
        if (owners.has(input) && (owners.get(input) !== flag || levels.get(input) !== level)) {
          throw new InputError(`${flag} ${text}: ${inputs[input].name} is already given to ${owners.get(input)}`);
        }
        owners.set(input, flag);
        levels.set(input, level);
      }
    }
    return levels;
  };
  return {
    clock: read('--clock', options.clock),
    reset: read('--reset', options.reset),
    scanEnable: read('--scan-enable', options.scanEnable),
    hold: read('--hold', options.hold),
  };
}

export interface Controls {
  clocks: PinLevel[];
  resets: PinLevel[];
  /** The user's, then `testModes`. */
  holds: PinLevel[];
  testModes: PinLevel[];
  clocking: Clocking;
}

const holdsOf = (given: Overrides): PinLevel[] =>
  [...given.hold].map(([input, level]) => ({ input, level: level as Bit }));

function findControls(circuit: Circuit, given: Overrides): Controls {
  const { inputs, flipFlops, latches } = circuit;
  const notClocks = new Set([...given.reset.keys(), ...given.scanEnable.keys(), ...given.hold.keys()]);
  const clockingWith = (holds: PinLevel[]): Omit<Controls, 'resets' | 'testModes'> & { held: Uint8Array } => {
    const held = valuesWith(circuit, holds);
    const clocks = findClocks(circuit, held, given.clock, notClocks);
    return { holds, held, clocks, clocking: judgeClocking(circuit, held, clocks) };
  };
  let best = clockingWith(holdsOf(given));
  inputs.forEach(({ name }, input) => {
    if (!TEST_MODE_NAME.test(name) || notClocks.has(input) || given.clock.has(input)) return;
    const { holds } = best;
    for (const level of [1, 0] as const) {
      if (best.clocking.faults.size === 0) return;
      const tried = clockingWith([...holds, { input, level }]);
      if (tried.clocking.faults.size < best.clocking.faults.size) best = tried;
    }
  });

  const forcing = [...flipFlops, ...latches].flatMap(({ clear, preset }) => [clear, preset]);
  const resets = new Map<number, Bit>();
  for (const { input, level } of neededLevels(circuit, best.held, forcing, 0)) {
    // Scan enable may hold a reset off too, but must be free to leave its shift level.
    const shifts = given.scanEnable.has(input) || ENABLE_PORT.test(inputs[input].name);
    if (!shifts && !best.clocks.some((clock) => clock.input === input)) resets.set(input, level);
  }
  for (const [input, level] of given.reset) {
    const activeLow = /(_[nbl]i?|(rst|reset|clr)[nb])$|^n_?(rst|reset)/i.test(inputs[input].name);
    resets.set(input, level ?? resets.get(input) ?? (activeLow ? 1 : 0));
  }
  const { clocks, holds, clocking } = best;
  const testModes = holds.slice(given.hold.size);
  return { clocks, holds, clocking, testModes, resets: [...resets].map(([input, level]) => ({ input, level })) };
}

/** The clocks, resets and held pins, without looking for chains. */
export function controlsOf(circuit: Circuit, options: ScanOptions): Controls {
  return findControls(circuit, readOverrides(circuit, options));
}

function chainOfAll(count: number): ScanChain {
  const cells = new Int32Array(count).map((_, cell) => cell);
  return { name: 'assumed', scanIn: -1, scanOut: -1, cells, invertedFromIn: new Uint8Array(count), inverting: 0 };
}

/** `readFile` resolves the names in file options. */
export function planScan(
  circuit: Circuit,
  options: ScanOptions = {},
  _readFile?: (name: string) => SourceFile,
): ScanPlan {
  const count = circuit.flipFlops.length;
  const given = readOverrides(circuit, options);
  const plan: ScanPlan = {
    ...noConstraints(0),
    clocks: [],
    resets: [],
    scanEnables: [],
    holds: holdsOf(given),
    assumed: false,
    chains: [],
    scanned: new Uint8Array(count),
    capture: new Uint8Array(count),
    violations: [],
  };
  const full = options.scan !== 'chains';
  const hasClockPins = circuit.latches.length > 0 || circuit.flipFlops.some(({ clock }) => clock >= 0);
  let chained = 0;
  // A format without clocks describes a model of the logic, which has no design rules to break.
  if (hasClockPins || (!full && count > 0) || given.clock.size + given.reset.size + given.scanEnable.size > 0) {
    const { clocks, resets, holds, clocking, testModes } = findControls(circuit, given);
    const { scanEnables, trace } = findShiftMode(circuit, clocks, [...resets, ...holds], given.scanEnable);
    Object.assign(plan, { clocks, resets, holds, scanEnables, capture: clocking.capture, chains: trace.chains });
    Object.assign(plan, noConstraints(clocks.length));
    chained = chainedCells(trace);
    plan.violations = checkRules(circuit, plan, { clocking, trace, testModes });
  }
  if (full && chained < count) {
    plan.assumed = true;
    plan.chains = [chainOfAll(count)];
    plan.violations.push(assumedChain(circuit, chained));
  }
  for (const { cells } of plan.chains) for (const cell of cells) plan.scanned[cell] = 1;
  return plan;
}
