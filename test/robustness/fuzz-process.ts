// Run as a program by fuzz.ts: tries mutations one after the other, and reports how each went.

import { readFileSync, writeFileSync } from 'node:fs';
import { mutated } from './mutate.ts';
import { OVERSIZED } from './oversized.ts';
import { enterSamples, isBinary, perform, SAMPLES } from './samples.ts';

const send = (message: object) => new Promise((resolve) => process.send!(message, resolve));

async function outcomeOf(file: string) {
  try {
    const summary = await perform(SAMPLES[file]);
    const { total = 0, ...parts } = summary.faults ?? {};
    const sum = ['detected', 'untestable', 'aborted', 'undetected'].reduce((sum, key) => sum + (parts[key] ?? 0), 0);
    // JSON turns NaN into null.
    const sound = total >= sum && summary.faultCoverage !== null;
    return { outcome: sound ? 'result' : `nonsense: ${JSON.stringify(summary.faults)}` };
  } catch (error) {
    if (error.name !== 'InputError')
      return { outcome: `crash: ${error.stack.split('\n').slice(0, 3).join(' ').slice(0, 600)}` };
    // Some errors are about the flags, which no longer fit the file.
    const located = error.place.file !== undefined || error.message.includes(file) || / --\w/.test(error.message);
    const message = error.message.slice(0, 600);
    return { outcome: located ? 'refusal' : `no place: ${message}`, message };
  }
}

process.once('message', async ({ folder, cases }) => {
  await enterSamples(folder);
  for (const { file, seed } of cases) {
    // One file's garbage must not count against the next.
    if (typeof seed === 'string') gc();
    const sample = readFileSync(file);
    writeFileSync(
      file,
      typeof seed === 'number' ? mutated(sample, seed, isBinary(file)) : OVERSIZED[file][seed](sample.toString()),
    );
    const before = process.cpuUsage();
    const outcome = await outcomeOf(file);
    writeFileSync(file, sample);
    const { user, system } = process.cpuUsage(before);
    await send({ ...outcome, seconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 });
  }
  process.disconnect();
});
