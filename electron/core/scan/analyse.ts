// Works out how a tester gets at a circuit, from its logic and what the user declares.

import type { Circuit } from '../circuit/circuit.ts';
import type { SourceFile } from '../formats/source.ts';
import { findAccess } from './access.ts';
import { balancedSets, declaredPins, domainsFrom, levelsOf, masksFrom } from './declared.ts';
import { noConstraints, type PinLevel, type ScanChain, type ScanOptions, type ScanPlan } from './plan.ts';
import { checkRules } from './rules/check.ts';
import { assumedChain } from './rules/shift.ts';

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
  const pins = declaredPins(circuit, options);
  const plan: ScanPlan = {
    ...noConstraints(0),
    clocks: [],
    resets: [],
    scanEnables: [],
    holds: levelsOf(pins.hold),
    assumed: false,
    chains: [],
    scanned: new Uint8Array(count),
    capture: new Uint8Array(count),
    violations: [],
  };
  const full = options.scan !== 'chains';
  const hasClockPins = circuit.latches.length > 0 || circuit.flipFlops.some(({ clock }) => clock >= 0);
  const domainsOf = (clocks: PinLevel[]): number[] =>
    domainsFrom(clocks, balancedSets(circuit, clocks, options.together));
  // A format without clocks describes a model of the logic, which has no design rules to break.
  if (hasClockPins || (!full && count > 0) || pins.clock.size + pins.reset.size + pins.scanEnable.size > 0) {
    const access = findAccess(circuit, { pins, domainsOf });
    const { controls, domains, scanEnables, trace, fights } = access;
    const { clocks, resets, holds, clocking } = controls;
    const chains = fights.some(({ certain }) => certain) ? [] : trace.chains;
    Object.assign(plan, noConstraints(clocks.length));
    Object.assign(plan, { clocks, resets, holds, scanEnables, domains, capture: clocking.capture, chains });
    plan.violations = checkRules({ ...access, plan });
  }
  plan.masks = masksFrom(circuit, options.mask);
  const chained = plan.chains.reduce((sum, { cells }) => sum + cells.length, 0);
  if (full && chained < count) {
    plan.assumed = true;
    plan.chains = [chainOfAll(count)];
    plan.violations.push(assumedChain(circuit, chained));
  }
  plan.violations.sort((a, b) => Number(a.severity === 'warning') - Number(b.severity === 'warning'));
  for (const { cells } of plan.chains) for (const cell of cells) plan.scanned[cell] = 1;
  return plan;
}
