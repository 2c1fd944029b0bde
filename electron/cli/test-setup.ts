// The arguments of the commands that work on a netlist with its scan plan, and mostly with patterns.

import type { Command } from 'commander';
import { readSetup, type TestSetup } from '../core/diagnosis/setup.ts';
import type { ModelContext } from '../core/faults/model.ts';
import { checkedOptions, type OptionSpec } from '../core/run/options.ts';
import { runOptionSpecs, SCAN_OPTIONS } from '../core/run/settings.ts';
import { planScan } from '../core/scan/analyse.ts';
import type { ScanOptions } from '../core/scan/plan.ts';
import { readSource } from '../host/files.ts';
import {
  loadRequest,
  type NetlistFlags,
  openCircuit,
  optionValues,
  printWarnings,
  repeated,
  takeNetlist,
  takeOptions,
} from './shared.ts';

export interface SetupFlags extends NetlistFlags {
  patterns: string[];
}

const SHARED_OPTIONS: OptionSpec[] = [
  ...SCAN_OPTIONS,
  ...runOptionSpecs('grade').filter(({ key }) => key === 'seed' || key === 'threads'),
];

export function takeSetup(command: Command, specs: OptionSpec[]): Command {
  takeNetlist(command)
    .optionsGroup('Patterns:')
    .requiredOption('--patterns <FILE>', 'the patterns, in the order applied (repeatable)', repeated);
  return takeOptions(command, [...new Set([...specs, ...SHARED_OPTIONS])]);
}

export function inputsOf(netlists: string[], flags: SetupFlags): string[] {
  return [...netlists, ...(flags.lib ?? []), ...flags.patterns];
}

/** The options have their defaults filled in. */
export async function openContext(netlists: string[], flags: NetlistFlags, specs: OptionSpec[]): Promise<ModelContext> {
  const circuit = await openCircuit(loadRequest(netlists, flags));
  const given = optionValues(flags, specs);
  const options = checkedOptions(specs, given);
  return {
    circuit,
    plan: planScan(circuit, options as ScanOptions, readSource),
    options,
    readFile: readSource,
    warnings: [],
  };
}

export async function openSetup(netlists: string[], flags: SetupFlags, specs: OptionSpec[]): Promise<TestSetup> {
  const circuit = await openCircuit(loadRequest(netlists, flags));
  const options = { ...optionValues(flags, [...specs, ...SHARED_OPTIONS]), patterns: flags.patterns };
  const setup = readSetup(circuit, options, readSource);
  printWarnings(setup.warnings.splice(0));
  return setup;
}
