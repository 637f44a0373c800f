import { spawn } from 'node:child_process';
import { join, resolve } from 'node:path';
import { InputError } from '../base/errors.js';
import { counted } from '../formats/text.js';
import { writeFiles } from './files.js';
import { printNote } from './terminal.js';

/** Slurm's default MaxArraySize allows no more. Longer sweeps give each task several points. */
const MOST_TASKS = 1000;

/** Within single quotes a shell reads nothing but the closing one. */
function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

/** Runs this very command again, for one task's points. Slurm's own options would expand a % in the log's path. */
function jobScript(folder: string, tasks: number): string {
  const [command, name, ...words] = process.argv.slice(1);
  const [before, after] = [[process.execPath, command, name], words].map((list) => list.map(shellWord).join(' '));
  return [
    '#!/bin/sh',
    `exec >${shellWord(folder)}/"task-$SLURM_ARRAY_TASK_ID.log" 2>&1`,
    `cd ${shellWord(process.cwd())} || exit 1`,
    `exec ${before} --task "$SLURM_ARRAY_TASK_ID:${tasks}" ${after}`,
    '',
  ].join('\n');
}

/** Submits the points `missing` out of `count` as a job array, and waits until all its tasks have ended. */
export async function runOnSlurm(out: string, missing: number[], count: number, options: string[]): Promise<void> {
  const folder = resolve(out, 'slurm');
  const tasks = Math.min(count, MOST_TASKS);
  const needed = [...new Set(missing.map((index) => index % tasks))];
  await writeFiles(folder, [{ name: 'job.sh', content: [jobScript(folder, tasks)] }]);
  const array = needed.length === tasks ? `0-${tasks - 1}` : needed.join(',');
  const words = ['--job-name=cavimode', '--output=/dev/null', ...options, '--wait', '--parsable', `--array=${array}`];
  printNote(`Submitting ${counted(missing.length, 'point')} to Slurm, and waiting. The logs go to ${folder}`);
  const sbatch = spawn('sbatch', [...words, join(folder, 'job.sh')], { stdio: ['ignore', 'pipe', 'inherit'] });
  let isAccepted = false;
  sbatch.stdout.on('data', (job) => {
    isAccepted = true;
    printNote(`The job array is number ${String(job).trim()}.`);
  });
  await new Promise((done, fail) => {
    sbatch.on('close', done).on('error', ({ message }) => {
      fail(
        new InputError(`cannot run sbatch (${message}). Use --slurm on a node of a Slurm cluster, or leave it out.`),
      );
    });
  });
  // Once a job is accepted, its failed tasks show as points with no result.
  if (!isAccepted) throw new InputError('Slurm did not accept the job. Give the options that it needs with --sbatch.');
}
