// Scan insertion from files to Verilog. The result is read back and traced, so its report is not taken on trust.

import { EMPTY_MODULE } from '../circuit/cell-model.ts';
import type { Cell } from '../circuit/cell.ts';
import type { Circuit } from '../circuit/circuit.ts';
import { EditableNetlist } from '../circuit/editable.ts';
import { flatten } from '../circuit/flatten.ts';
import { isLibraryFormat, loadCircuit, loadNetlist, type LoadRequest } from '../circuit/load.ts';
import { stemOf } from '../formats/source.ts';
import { writeCellNetlist } from '../formats/verilog/write-cells.ts';
import { InputError, type Warning } from '../problems.ts';
import { checkOption, type OptionSpec } from '../run/options.ts';
import { planScan } from './analyse.ts';
import { findControls } from './controls.ts';
import { balancedSets, declaredPins, domainsFrom } from './declared.ts';
import { addScan, type Analysis, type InsertionCounts } from './insertion.ts';
import { Parts } from './parts.ts';
import type { ScanOptions } from './plan.ts';
import { describeScan, type ScanReport } from './report.ts';

const DEFAULT_CHAIN_LENGTH = 500;

export const INSERT_OPTIONS: OptionSpec[] = [
  {
    key: 'chains',
    label: 'Chains',
    help: `how many scan chains; by default as few as hold ${DEFAULT_CHAIN_LENGTH} cells each`,
    group: 'Scan',
    type: 'integer',
    min: 1,
    max: 100_000,
  },
];

export interface InsertOptions extends ScanOptions {
  chains?: number;
}

export interface InsertedScan {
  verilog: Iterable<string>;
  warnings: Warning[];
  added: InsertionCounts;
  /** Of the new netlist, trusting only its real chains. */
  report: ScanReport;
}

export async function insertScan(request: LoadRequest, options: InsertOptions = {}): Promise<InsertedScan> {
  const { flat, library } = await loadNetlist(request);
  const circuit = flatten(flat);
  const { file } = flat.top;
  const total = circuit.flipFlops.length;
  if (total === 0) throw new InputError(`${circuit.name} has no flip-flops, so it needs no scan`, { file });
  if (!planScan(circuit, { ...options, scan: 'full' }).assumed) {
    throw new InputError(`every flip-flop of ${circuit.name} is in a working scan chain already`, { file });
  }
  const chains = Number(checkOption(INSERT_OPTIONS[0], options.chains ?? Math.ceil(total / DEFAULT_CHAIN_LENGTH)));

  const inLibrary = ({ name }: Cell): boolean => (library.find(name) ?? library.findSibling(name, false)) !== undefined;
  const parts = new Parts(flat.cells.some((cell) => !cell.primitive && inLibrary(cell)) ? library : undefined);
  const netlist = new EditableNetlist(flat);
  const analyse = (stage: Circuit): Analysis => {
    const controls = findControls(stage, declaredPins(stage, options));
    const domains = domainsFrom(controls.clocks, balancedSets(stage, controls.clocks, options.together));
    return { ...controls, circuit: stage, domains, known: new Set(), masters: new Map() };
  };
  const added = addScan(netlist, circuit, analyse, parts, chains);
  const isDefinedElsewhere = (cell: Cell): boolean =>
    inLibrary(cell) || ![undefined, EMPTY_MODULE].includes(cell.opaque);
  const text = [...writeCellNetlist(netlist, isDefinedElsewhere)].join('');

  const written = { name: `${stemOf(file)}_scan.v`, bytes: new TextEncoder().encode(text) };
  const blackBox = flat.cells.filter((cell) => cell.opaque !== undefined).map((cell) => cell.name);
  const libraries = [...(request.libraries ?? []), ...request.netlists.filter(isLibraryFormat)];
  const result = await loadCircuit({ netlists: [written], libraries, top: circuit.name, blackBox });
  const ports = new Set(result.inputs.flatMap(({ name, bus }) => [name, bus?.name]));
  const kept = (texts: string[] = []): string[] => texts.filter((given) => ports.has(given.replace(/=.*/, '').trim()));
  const plan = planScan(result, {
    scan: 'chains',
    clock: kept(options.clock),
    reset: kept(options.reset),
    hold: kept(options.hold),
    together: options.together,
  });

  const warnings = [...circuit.warnings];
  const warn = (message: string): number => warnings.push({ file, message });
  if (chains > total) warn(`there are only ${total} flip-flops, so there are ${total} chains rather than ${chains}`);
  if (flat.powerNets.size > 0)
    warn('power pins and fill, tap, decap and antenna cells are left out of the new netlist');
  const fresh = result.inputs.filter(({ name }) => !circuit.inputs.some((port) => port.name === name));
  const testPins = fresh.map(({ name }) => name).filter((name) => name.startsWith('test_'));
  if (testPins.length > 0) {
    warn(
      `clocks or resets from logic are under the tester's control in test mode; outside test, tie ${testPins.join(' and ')} to 0`,
    );
  }
  for (const { severity, message } of plan.violations) if (severity === 'error') warn(`after insertion, ${message}`);
  return { verilog: [text], warnings, added, report: describeScan(result, plan) };
}
