// Feeds mutated samples to their commands, in a process that may crash or hang without ending the search.

import { fork } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { scratchFolder } from '../support/data.ts';

const HANG_MS = 90_000;
const MAX_MEGABYTES = Number(process.env.FAULTLINE_FUZZ_MEGABYTES ?? 1500);
const folder = scratchFolder();

export interface Case {
  file: string;
  /** Of the mutation; or else the name of an entry of `OVERSIZED`. */
  seed: number | string;
}

/** `outcome` is `result` or `refusal` (an error that names its file), or else says what went wrong. */
export interface Trial extends Case {
  outcome: string;
  /** Of a refusal. */
  message?: string;
  /** Of the processor. */
  seconds: number;
}

export const wentWrong = ({ outcome }: Trial) => outcome !== 'result' && outcome !== 'refusal';

export const casesOf = (files: string[], first: number, count: number): Case[] =>
  files.flatMap((file) => Array.from({ length: count }, (_, at) => ({ file, seed: first + at })));

/** As many as one process lives through. */
async function trySome(cases: Case[], maxMegabytes: number) {
  const trials: Trial[] = [];
  const child = fork(join(import.meta.dirname, 'fuzz-process.ts'), {
    execArgv: ['--max-old-space-size=1024', '--expose-gc'],
    stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
  });
  let stopped = '';
  const stop = (why: string) => (stopped ||= why) && child.kill('SIGKILL');
  const watchdog = setTimeout(stop, HANG_MS, 'hang');
  child.on('message', ({ megabytes, ...trial }) => {
    watchdog.refresh();
    if (megabytes > maxMegabytes) stop(`memory: ${Math.round(megabytes)} MB`);
    if (!stopped) trials.push({ ...cases[trials.length], ...trial });
  });
  child.send({ folder, cases });
  const [stderr, [status, signal]] = await Promise.all([text(child.stderr!), once(child, 'close')]);
  clearTimeout(watchdog);
  const outcome = stopped || `death (${signal ?? status}): ${stderr.trim().slice(0, 1500)}`;
  if (trials.length < cases.length) trials.push({ ...cases[trials.length], outcome, seconds: 0 });
  return trials;
}

export async function fuzz(cases: Case[], maxMegabytes = MAX_MEGABYTES) {
  let trials: Trial[] = [];
  while (trials.length < cases.length) trials = trials.concat(await trySome(cases.slice(trials.length), maxMegabytes));
  return trials;
}
