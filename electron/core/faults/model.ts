// The one fault interface. A model lists faults and says, for each, what the circuit's readers see instead of the
// good values; the simulator and the test generator know nothing else about it.

import type { Circuit } from '../circuit/circuit.ts';
import type { SourceFile } from '../formats/source.ts';
import type { Warning } from '../problems.ts';
import type { Campaign } from '../run/campaign.ts';
import type { RunContext } from '../run/context.ts';
import type { OptionSpec, OptionValues } from '../run/options.ts';
import type { FaultRow, RunSummary } from '../run/result.ts';
import type { ScanPlan } from '../scan/plan.ts';
import type { TestFrame } from '../sim/frame.ts';
import type { PatternStream } from '../sim/grade.ts';
import type { Protocol } from '../sim/protocol.ts';
import type { Cause } from './causes.ts';
import type { Ledger } from './ledger.ts';
import type { ProgramBuilder } from './program.ts';

export interface ModelContext {
  circuit: Circuit;
  plan: ScanPlan;
  options: OptionValues;
  readFile(name: string): SourceFile;
  warnings: Warning[];
  /** Progress of a long preparation, where somebody is watching. */
  report?(phase: string, fraction: number, patterns: number): void;
}

/** A model's faults in one circuit. Equivalent faults form a class, and only classes reach the engines. */
export interface FaultList {
  count: number;
  classCount: number;
  /** The names of the fault types, which `typeOf` indexes. */
  types: string[];
  classOf(fault: number): number;
  typeOf(fault: number): number;
  /** Index into `Circuit.scopes`. */
  scopeOf(fault: number): number;
  describe(fault: number): Pick<FaultRow, 'site' | 'nets'>;
  weightOf?(fault: number): number;
  /** How many classes go to the kernels at once, for a list whose classes are large. */
  classesPerPart?: number;
  /** For a class that adds much logic, which slows every step of a search: its share of what one search should hold. */
  searchLoad?(faultClass: number): number;
  /** Writes the cases in which a class shows itself in this frame. */
  compile(faultClass: number, frame: TestFrame, program: ProgramBuilder): void;
  /** The shape of the patterns to generate. */
  protocol: Protocol;
  /** Its cases hold in a frame of any length, so the generator may add cycles in front of the protocol's. */
  deepens?: boolean;
  /** A lower limit than the user's on that, for cases that grow with every cycle. */
  mostCycles?: number;
  /** Whether a fault can show as wrong data in the chain test, which shifts so many cycles to bring it out. */
  shiftsToShow?: number;
  /** What it means that the engine proved a class to have no test. */
  withoutTest(
    faultClass: number,
    frame: TestFrame,
  ): { status: 'untestable' | 'undetected'; reason: string; cause?: Cause };
  /** Replaces the usual fault simulation, for a model with a method of its own. */
  grade?(context: RunContext, ledger: Ledger, stream: PatternStream): void;
  /** Once all verdicts are in: says more about the faults left, and returns figures of the model's own. */
  review?(context: RunContext, ledger: Ledger, stream: PatternStream): RunSummary['details'];
}

export interface FaultModel {
  name: string;
  label: string;
  description: string;
  options: OptionSpec[];
  /** Its faults show in the supply current, so only patterns that carry a strobe detect them. */
  measuresCurrent?: boolean;
  /** The circuit as the run sees it, for a model that knows more of it than the netlist says. */
  adapt?(request: Pick<ModelContext, 'circuit' | 'options' | 'readFile'>): Circuit;
  list(context: ModelContext): FaultList;
  /** Stands in for `list` in a run, if the options ask for more faults than can be listed. */
  campaign?(context: RunContext): Campaign | undefined;
}
