import { readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, runProgram, scratchFolder } from '../cli/command.js';

const STUDY = {
  parameters: { fill: 2 },
  mesh: { file: resolve('test/formats/samples/gmsh-2.2.msh') },
  materials: { slab: { eps: 'fill' } },
  solve: { modes: 1, backend: 'cpu', threads: 1 },
};

/** Sweeps two points through a stand-in for sbatch that runs both tasks, and then the shell's lines `after`. */
async function sweep(after, ...options) {
  const folder = scratchFolder();
  const tasks = 'for task in 0 1; do SLURM_ARRAY_TASK_ID=$task sh "$script"; done';
  const standIn = `#!/bin/sh\necho "$@" > words\nfor script; do :; done\necho 1\n${tasks}\n${after}\n`;
  writeFileSync(join(folder, 'sbatch'), standIn, { mode: 0o755 });
  writeFileSync(join(folder, 'study.json'), JSON.stringify(STUDY));
  const words = ['sweep', 'study.json', '--vary', 'fill=1:2:1', '--slurm', '--out', 'out', ...options];
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
  return { folder, ...(await runProgram(process.execPath, [COMMAND, ...words], { cwd: folder, env })) };
}

test('points that the shared folder shows late are waited for, and %N limits the array', async () => {
  const late = 'mv out/points hidden; (sleep 1.5; mv hidden out/points) >/dev/null 2>&1 &';
  const { folder, status, stderr } = await sweep(late, '--sbatch=--array=%4', '--sbatch=--time=5');
  expect([status, stderr]).toEqual([0, expect.stringContaining('for the shared folder to show 2 more points')]);
  expect(readFileSync(join(folder, 'words'), 'utf8').match(/--(array|time)\S*/g)).toEqual([
    '--time=5',
    '--array=0-1%4',
  ]);
});

test('indices for the array are refused, not overridden', async () => {
  expect(await sweep('', '--sbatch=--array=0-9')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('--sbatch=--array=%20'),
  });
});
