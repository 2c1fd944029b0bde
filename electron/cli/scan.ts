import type { Command } from 'commander';
import { summariseCircuit } from '../core/circuit/circuit.ts';
import { located } from '../core/problems.ts';
import { SCAN_OPTIONS } from '../core/run/settings.ts';
import { planScan } from '../core/scan/analyse.ts';
import { INSERT_OPTIONS, insertScan } from '../core/scan/insert.ts';
import { describeScan, type PortLevel, type ScanReport } from '../core/scan/report.ts';
import { writeWhole } from '../host/files.ts';
import {
  checkOutputs,
  loadRequest,
  type NetlistFlags,
  openCircuit,
  optionValues,
  printJson,
  printTable,
  printWarnings,
  takeNetlist,
  takeOptions,
} from './shared.ts';

const INSERT_FLAGS = [
  ...INSERT_OPTIONS,
  ...SCAN_OPTIONS.filter(({ key }) => ['clock', 'reset', 'hold', 'together'].includes(key)),
];

function printReport(report: ScanReport): void {
  const pins = (label: string, list: PortLevel[], meaning: string): string[][] =>
    list.length > 0 ? [[label, list.map(({ port, level }) => `${port} (${meaning} ${level})`).join(', ')]] : [];
  printTable([
    ['Flip-flops', `${report.flipFlops} (${report.assumed ? 'scan assumed' : `${report.scanned} in chains`})`],
    ...pins('Clocks', report.clocks, 'idle at'),
    ...pins('Resets', report.resets, 'idle at'),
    ...pins('Scan enables', report.scanEnables, 'shifts at'),
    ...pins('Held', report.holds, 'at'),
  ]);
  if (!report.assumed && report.chains.length > 0) {
    console.log();
    printTable([
      ['Chain', 'Cells', 'Scan in', 'Scan out'],
      ...report.chains.map(({ name, length, scanIn = '', scanOut = '', inverting }) => [
        name,
        length,
        scanIn,
        scanOut + (inverting ? ' (inverted)' : ''),
      ]),
    ]);
  }
  for (const { severity, rule, message, cost, remedy, file, line } of report.violations) {
    console.log(
      `\n${located({ file, line }, `${severity}: ${message} [${rule}]`)}\n  Cost: ${cost}\n  Remedy: ${remedy}`,
    );
  }
  if (report.violations.length === 0) console.log('\nNo design rule is broken.');
}

async function check(netlists: string[], flags: NetlistFlags & { strict?: boolean }): Promise<void> {
  const circuit = await openCircuit(loadRequest(netlists, flags));
  const report = describeScan(circuit, planScan(circuit, optionValues(flags, SCAN_OPTIONS)));
  if (flags.json) printJson({ circuit: summariseCircuit(circuit), ...report });
  else printReport(report);
  if (flags.strict && report.violations.some(({ severity }) => severity === 'error')) process.exitCode = 1;
}

async function insert(netlists: string[], flags: NetlistFlags & { output: string }): Promise<void> {
  const request = loadRequest(netlists, flags);
  checkOutputs([flags.output], [...netlists, ...(flags.lib ?? [])]);
  const { verilog, warnings, added, report } = await insertScan(request, optionValues(flags, INSERT_FLAGS));
  writeWhole({ path: flags.output, text: verilog });
  printWarnings(warnings);
  const violations = report.violations.map((violation) => ({ ...violation, file: violation.file && flags.output }));
  if (report.scanned < report.flipFlops) process.exitCode = 1;
  if (flags.json) return printJson({ output: flags.output, added, ...report, violations });
  const changes: [string, number][] = [
    ['Scan cells', added.scanCells],
    ['Scan multiplexers', added.multiplexers],
    ['Lock-up latches', added.lockUpLatches],
    ['Clock gates opened', added.clockGatesOpened],
    ['Clocks bypassed', added.clocksBypassed],
    ['Resets gated', added.resetsGated],
    ['Buses guarded', added.busesGuarded],
  ];
  printTable([
    ['Written to', flags.output],
    ...changes.filter(([, count]) => count > 0).map(([label, count]) => [label, `${count}`]),
  ]);
  console.log();
  printReport({ ...report, violations });
}

export function define(command: Command): void {
  command.description('Checks the scan chains of a netlist, or adds them.');
  const checking = takeNetlist(command.command('check'))
    .description('trace the chains, find clocks and resets, and check the design rules')
    .option('--strict', 'exit with status 1 if any rule is broken with an error');
  takeOptions(checking, SCAN_OPTIONS).action(check);
  const inserting = takeNetlist(command.command('insert'))
    .description('add balanced scan chains and write the result as Verilog')
    .requiredOption('-o, --output <FILE>', 'the new netlist');
  takeOptions(inserting, INSERT_FLAGS).action(insert);
}
