// What a run gives back.

import type { CircuitSummary } from '../circuit/circuit.ts';
import type { Cause } from '../faults/causes.ts';
import type { DefectLevel } from '../layout/defects.ts';
import type { PatternSet } from '../patterns/pattern-set.ts';
import type { LaunchedBy } from '../patterns/procedures.ts';
import type { Warning } from '../problems.ts';
import type { ScanPlan } from '../scan/plan.ts';
import type { Verification } from '../timing/verify.ts';

export type FaultStatus = 'detected' | 'untestable' | 'aborted' | 'undetected';

/** The four statuses sum to `total`. */
export type FaultCounts = Record<FaultStatus | 'total', number>;

/** One part of the fault list, by fault type, module or reason. */
export interface Share {
  name: string;
  faults: FaultCounts;
}

/** The faults that are not detected for one kind of reason. */
export interface CauseShare extends Share {
  cause: Cause;
  remedy: string;
  /** Largest first. */
  reasons: Share[];
}

export interface ProcedureUse {
  /** Per cycle: the clocks that pulse. */
  pulses: string[][];
  /** Absent if every cycle is slow. */
  atSpeed?: LaunchedBy;
  patterns: number;
}

/** The run's figures: what `--json` prints. */
export interface RunSummary {
  circuit: CircuitSummary;
  model: string;
  faults: FaultCounts;
  collapsed: FaultCounts;
  /** Percent of all faults. */
  faultCoverage: number;
  /** Percent of the faults not proved untestable. */
  testCoverage: number;
  /** Percent of the total weight, where faults have weights. */
  weightedCoverage?: number;
  /** For each model whose faults come from a layout. */
  defectLevels?: (DefectLevel & { model: string; assumptions: string[] })[];
  /** Of the detected faults, those that only the chain test shows. Absent if there are none. */
  chainTestFaults?: number;
  patterns: number;
  /** The capture procedures, most used first. This and the tester's figures are absent if the patterns are not kept. */
  procedures?: ProcedureUse[];
  testerCycles?: number;
  testerBits?: number;
  testerSeconds?: number;
  /** With the `verify` option: how the set fared in the event simulator. */
  verification?: Verification;
  /** When grading or topping up: expected values in the given files that the good circuit contradicts. */
  mismatches?: number;
  /** By fault type: `stuck-at-0`, `slow-to-rise`, ... */
  byType: Share[];
  /** By instance path (empty for the top), each module counting only its own faults. */
  byModule: Share[];
  /** The faults that are not detected, by why not; largest first. */
  byReason: Share[];
  /** The same, grouped by cause; largest first. Runs saved by the first release lack it. */
  byCause?: CauseShare[];
  /** With a current model: the strobes that detect faults which no earlier one does, and how many. */
  strobeGains?: { pattern: number; faults: number }[];
  /** Further figures that only some models or options have, ready to show. */
  details: { key: string; label: string; value: number | string }[];
  seconds: { read: number; run: number; total: number };
}

export interface FaultRow {
  /** The place, in the user's names: `u1/A`, `N10`, `N11->N16`. */
  site: string;
  type: string;
  /** The nets that it touches. */
  nets: string[];
  /** Instance path of the module that holds it; empty for the top. */
  module: string;
  /** Equivalent faults share this number. */
  faultClass: number;
  status: FaultStatus;
  /** Why it is not detected. If it is, this is empty, or says that only the chain test shows it. */
  reason: string;
  /** The first pattern that detects it, from 0; -1 if none. */
  pattern: number;
  /** How many patterns detect it, counted up to the number asked for. */
  detections: number;
  weight?: number;
}

/** Rows are made on demand: a million faults are never a million objects. */
export interface FaultTable {
  count: number;
  row(fault: number): FaultRow;
}

/** Fault coverage in percent after so many patterns. */
export interface CurvePoint {
  patterns: number;
  coverage: number;
}

export interface RunResult {
  summary: RunSummary;
  faults: FaultTable;
  /** With the good circuit's responses. Absent when random patterns were graded: they are not kept. */
  patterns?: PatternSet;
  plan: ScanPlan;
  /** At most a few thousand points, starting at no patterns. */
  curve: CurvePoint[];
  warnings: Warning[];
}

export interface Progress extends CurvePoint {
  /** For people: `Generating`, `Compacting`, ... */
  phase: string;
  /** Of this phase, from 0 to 1. */
  fraction: number;
}

export interface RunHooks {
  /** Called many times a second. To cancel the run, throw from it. */
  onProgress?(progress: Progress): void;
}
