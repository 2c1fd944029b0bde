// The options of a run, their checking, and the flags that repeat them.

import type { Circuit } from '../circuit/circuit.ts';
import type { FaultModel, ModelContext } from '../faults/model.ts';
import { FAULT_MODELS } from '../faults/registry.ts';
import { MOST_CYCLES } from '../patterns/pattern-set.ts';
import {
  checkedOptions,
  checkOption,
  optionFlags,
  type OptionSpec,
  type OptionValues,
  type RunMode,
} from './options.ts';
import { MOST_SHARDS } from './shard.ts';

export const SCAN_OPTIONS: OptionSpec[] = [
  {
    key: 'scan',
    label: 'Scan access',
    help: "full treats every flip-flop as scanned; chains trusts only the netlist's own chains",
    group: 'Scan',
    type: 'choice',
    choices: ['full', 'chains'],
    default: 'full',
  },
  {
    key: 'clock',
    label: 'Clocks',
    help: 'a clock port and its idle level, if not found by itself',
    group: 'Scan',
    type: 'list',
    placeholder: 'PORT[=0|1]',
  },
  {
    key: 'reset',
    label: 'Resets',
    help: 'an asynchronous reset port and its idle level, if not found by itself',
    group: 'Scan',
    type: 'list',
    placeholder: 'PORT[=0|1]',
  },
  {
    key: 'scanEnable',
    label: 'Scan enables',
    help: 'a scan enable port and its level during shift, if not found by itself',
    group: 'Scan',
    type: 'list',
    placeholder: 'PORT[=0|1]',
  },
  {
    key: 'hold',
    label: 'Held pins',
    help: 'keep an input at one level throughout the test',
    group: 'Scan',
    type: 'list',
    placeholder: 'PORT=0|1',
  },
  {
    key: 'together',
    label: 'Balanced clocks',
    help: 'clocks with so little skew between them that data may cross while they pulse together',
    group: 'Scan',
    type: 'list',
    placeholder: 'CLK,CLK',
  },
  {
    key: 'mask',
    label: 'Masks',
    help: 'an output pin or a scan cell that is never compared',
    group: 'Scan',
    type: 'list',
    placeholder: 'NAME',
  },
  {
    key: 'sdc',
    label: 'Timing constraints',
    help: 'an SDC file: clocks and their periods, clock groups, case analysis, false and multicycle paths',
    group: 'Scan',
    type: 'file',
  },
  {
    key: 'protocol',
    label: 'Test protocol',
    help: 'a STIL protocol file (.spf): clocks, held pins, shift levels and the setup cycles',
    group: 'Scan',
    type: 'file',
  },
];

export const STEPS_OPTION: OptionSpec = {
  key: 'steps',
  label: 'Checkpoint steps',
  help: 'work in this many steps; with a checkpoint, which the app always keeps, an interrupted run goes on from the last',
  group: 'Long runs',
  type: 'integer',
  min: 1,
  max: 1000,
};

export const SHARDS_OPTION: OptionSpec = {
  key: 'shards',
  label: 'Shards',
  help: 'split the faults into this many shards and merge the results, as a cluster does',
  group: 'Long runs',
  type: 'integer',
  min: 1,
  max: MOST_SHARDS,
};

const RUN_OPTIONS: OptionSpec[] = [
  {
    key: 'model',
    label: 'Fault model',
    help: 'the defects to look for',
    group: 'Faults',
    type: 'choice',
    choices: FAULT_MODELS.map((model) => model.name),
    default: FAULT_MODELS[0].name,
  },
  {
    key: 'also',
    label: 'Further models',
    help: 'more models for the same test set, each topping up those before it',
    group: 'Faults',
    type: 'list',
    placeholder: 'MODEL',
    choices: FAULT_MODELS.map((model) => model.name),
  },
  {
    key: 'faults',
    label: 'Fault list',
    help: 'take only the faults that this list names',
    group: 'Faults',
    type: 'file',
  },
  {
    key: 'nDetect',
    label: 'Detections per fault',
    help: 'how many different patterns should detect each fault',
    group: 'Faults',
    type: 'integer',
    default: 1,
    min: 1,
    max: 1000,
  },
  {
    key: 'patterns',
    label: 'Existing patterns',
    help: 'patterns to grade; test generation keeps them and adds only what they lack',
    group: 'Patterns',
    type: 'files',
  },
  {
    key: 'random',
    label: 'Random patterns',
    help: 'grade this many seeded random patterns',
    group: 'Patterns',
    type: 'integer',
    min: 1,
    max: 1_000_000_000,
    only: 'grade',
  },
  {
    key: 'fill',
    label: 'Fill',
    help: 'what goes into the bits that no test needs; adjacent repeats the previous scan cell, low-power makes the fewest cells toggle while shifting, x leaves them open',
    group: 'Patterns',
    type: 'choice',
    choices: ['random', '0', '1', 'adjacent', 'low-power', 'x'],
    default: 'random',
    only: 'atpg',
  },
  {
    key: 'shiftActivity',
    label: 'Shift activity',
    help: 'report how many scan cells toggle while shifting; low-power fill always does',
    group: 'Patterns',
    type: 'flag',
  },
  {
    key: 'compaction',
    label: 'Compaction',
    help: 'dynamic packs many faults into each pattern, static shortens the finished set, full does both',
    group: 'Patterns',
    type: 'choice',
    choices: ['full', 'dynamic', 'static', 'none'],
    default: 'full',
    only: 'atpg',
  },
  {
    key: 'captureCycles',
    label: 'Capture cycles',
    help: 'the most cycles that a pattern may take to get through latches and flip-flops outside the chains',
    group: 'Patterns',
    type: 'integer',
    default: MOST_CYCLES,
    min: 1,
    max: MOST_CYCLES,
    only: 'atpg',
  },
  {
    key: 'verify',
    label: 'Verify',
    help: 'replay the finished set serially in the event simulator, with random cell delays and clock skews',
    group: 'Patterns',
    type: 'flag',
  },
  {
    key: 'maxPatterns',
    label: 'Pattern limit',
    help: 'keep at most this many patterns, those that detect most',
    group: 'Patterns',
    type: 'integer',
    min: 1,
    only: 'atpg',
  },
  ...SCAN_OPTIONS,
  {
    key: 'effort',
    label: 'Effort',
    help: 'how much time to spend on a shorter test set',
    group: 'Engine',
    type: 'choice',
    choices: ['low', 'normal', 'high', 'max'],
    default: 'normal',
    only: 'atpg',
  },
  {
    key: 'conflictLimit',
    label: 'Conflict limit',
    help: 'abort a fault after this many conflicts in the search for its test',
    group: 'Engine',
    type: 'integer',
    default: 1_000_000,
    min: 0,
    max: 2_000_000_000,
    only: 'atpg',
  },
  {
    key: 'seed',
    label: 'Seed',
    help: 'the same input and seed give the same patterns',
    group: 'Engine',
    type: 'integer',
    default: 1,
    min: 0,
    max: 2 ** 32 - 1,
  },
  {
    key: 'threads',
    label: 'Threads',
    help: 'all cores unless set; results do not depend on it',
    group: 'Engine',
    type: 'integer',
    min: 1,
    max: 1024,
  },
  {
    key: 'timeLimit',
    label: 'Time limit',
    help: 'stop searching after this many seconds and keep the tests found; the faults left count as aborted',
    group: 'Long runs',
    type: 'number',
    placeholder: 'SECONDS',
    min: 0,
    only: 'atpg',
  },
  STEPS_OPTION,
  SHARDS_OPTION,
];

export interface RunDescription {
  options: OptionSpec[];
  models: Omit<FaultModel, 'list'>[];
}

/** Everything that a form or a help text needs, as plain data. */
export function describeRuns(): RunDescription {
  const models = FAULT_MODELS.map(({ name, label, description, options }) => ({ name, label, description, options }));
  return { options: RUN_OPTIONS, models };
}

/** The options of a mode: the common ones, then those of the given models, each once. */
export function runOptionSpecs(mode: RunMode, models: FaultModel[] = FAULT_MODELS): OptionSpec[] {
  const specs = new Set([...RUN_OPTIONS, ...models.flatMap((model) => model.options)]);
  return [...specs].filter((spec) => (spec.only ?? mode) === mode);
}

/** The models that a run's options name, in order, each once. */
export function modelsOf(options: OptionValues): FaultModel[] {
  const [first, further] = RUN_OPTIONS;
  const names = [checkOption(first, options.model), checkOption(further, options.also) ?? []].flat();
  return [...new Set(names)].flatMap((name) => FAULT_MODELS.filter((model) => model.name === name));
}

/** The circuit with all that the run's models add to it. */
export function adaptCircuit(request: Pick<ModelContext, 'circuit' | 'options' | 'readFile'>): Circuit {
  return modelsOf(request.options).reduce(
    (circuit, model) => model.adapt?.({ ...request, circuit }) ?? circuit,
    request.circuit,
  );
}

/** The options that apply to this run, checked, with defaults filled in. */
export function settleOptions(mode: RunMode, options: OptionValues): OptionValues {
  const specs = runOptionSpecs(mode, modelsOf(options));
  return checkedOptions(specs, options);
}

/** The flags that repeat a run. Defaults are left out. */
export function runArguments(mode: RunMode, options: OptionValues): string[] {
  return optionFlags(runOptionSpecs(mode, modelsOf(options)), settleOptions(mode, options));
}
