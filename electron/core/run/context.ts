import type { ModelContext } from '../faults/model.ts';
import type { EngineOptions } from '../sim/engine.ts';
import type { OptionValues } from './options.ts';

/** What the steps of one run share. */
export interface RunContext extends ModelContext {
  /** Detections wanted for each fault. */
  limit: number;
  engine: EngineOptions;
  /** Values of the tester's options, where the run is told them. */
  tester?: OptionValues;
  /** When the search for tests must stop, as a `performance.now()`. */
  deadline?: number;
  /** `unconfirmed` counts the faults that patterns still being generated detect. */
  report(phase: string, fraction: number, patterns: number, unconfirmed?: number): void;
}
