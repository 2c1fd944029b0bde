// What `diagnose`, `inject` and `dictionary` start from: a circuit, its scan plan and the patterns in some files.

import type { Circuit } from '../circuit/circuit.ts';
import type { ModelContext } from '../faults/model.ts';
import { readPatterns } from '../formats/patterns/registry.ts';
import { joinPatterns } from '../patterns/combine.ts';
import type { PatternSet } from '../patterns/pattern-set.ts';
import { type Schedule, scheduleFor } from '../patterns/protocol.ts';
import { testerFor } from '../patterns/tester.ts';
import { InputError } from '../problems.ts';
import type { OptionValues } from '../run/options.ts';
import { planScan } from '../scan/analyse.ts';
import type { ScanOptions } from '../scan/plan.ts';

export interface TestSetup extends ModelContext {
  patterns: PatternSet;
}

export function readSetup(circuit: Circuit, options: OptionValues, readFile: ModelContext['readFile']): TestSetup {
  const plan = planScan(circuit, options as ScanOptions, readFile);
  const names = options.patterns as string[];
  const files = names.map((name) => readPatterns(readFile(name), circuit, plan));
  const sets = files.map((file) => file.patterns);
  const patterns = sets.length === 1 ? sets[0] : joinPatterns(circuit, plan, sets);
  if (patterns.count === 0) throw new InputError('this file has no patterns', { file: names[0] });
  return { circuit, plan, options, readFile, patterns, warnings: files.flatMap((file) => file.warnings) };
}

export function scheduleOf({ circuit, plan, patterns, options }: TestSetup): Schedule {
  return scheduleFor(testerFor(circuit, plan), patterns, options);
}
