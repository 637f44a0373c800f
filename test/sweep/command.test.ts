import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { COMMAND, cavimode, cavimodeJson, runProgram, scratchFolder } from '../cli/command.js';

const STUDY = `
unit: cm
parameters: { fill: 2 }
mesh: { file: cavity.msh }
materials: { dielectric: { eps: fill } }
solve: { modes: 3, backend: cpu, threads: 1 }
`;

function studyFolder() {
  const folder = scratchFolder();
  const [study, mesh, out] = ['study.yaml', 'cavity.msh', 'out'].map((name) => join(folder, name));
  writeFileSync(study, STUDY);
  copyFileSync('meshes/half-filled.msh', mesh);
  return { folder, study, mesh, out };
}

const reused = (stderr: string) => stderr.match(/solved earlier/g)?.length ?? 0;

test('a sweep that is killed midway resumes to the same result', async () => {
  const { study, out } = studyFolder();
  const line = 'sweep --vary fill=1:4:0.5';
  const whole = await cavimodeJson(line, study);
  // The peer's lowest mode with εr = 2.
  expect(whole.points[2].modes[0].k0 / 352.87093296).toBeCloseTo(1, 6);

  const child = spawn(process.execPath, [COMMAND, ...line.split(' '), study, '--out', out]);
  child.stderr.on('data', (text) => String(text).includes('2 of 7') && child.kill('SIGKILL'));
  expect(await once(child, 'close')).toEqual([null, 'SIGKILL']);
  expect(readdirSync(out)).toEqual(['points']);

  const resumed = await cavimode(`${line} --json`, study, '--out', out);
  expect(reused(resumed.stderr)).toBeGreaterThanOrEqual(2);
  expect(reused(resumed.stderr)).toBeLessThan(7);
  expect(JSON.parse(resumed.stdout)).toEqual(whole);
  expect(JSON.parse(readFileSync(join(out, 'sweep.json'), 'utf8'))).toEqual(whole);
  expect(readFileSync(join(out, 'sweep.svg'), 'utf8')).toContain('track 1');
});

test('a point is reused only while it is whole, and its study, flags and files are unchanged', async () => {
  const { study, mesh, out } = studyFolder();
  const reuses = async (...words: string[]) => {
    const { status, stderr } = await cavimode('sweep --vary fill=2:2:1', study, '--out', out, ...words);
    expect(status).toBe(0);
    return reused(stderr);
  };
  expect(await reuses()).toBe(0);
  writeFileSync(join(out, 'points', readdirSync(join(out, 'points'))[0]), '{"format": 1, "inp');
  expect(await reuses()).toBe(0);
  writeFileSync(study, `# A comment changes nothing.${STUDY}`);
  expect(await reuses('--threads', '2')).toBe(1);
  expect(await reuses('--mu', 'dielectric=2')).toBe(0);
  writeFileSync(mesh, `${readFileSync(mesh, 'utf8')}\n`);
  expect(await reuses()).toBe(0);
  writeFileSync(study, STUDY.replace('cm', 'mm'));
  expect(await reuses()).toBe(0);
});

test('a point that fails is recorded, and gives status 3', async () => {
  const { status, stdout } = await cavimode('sweep --vary fill=0:1:1 --json', studyFolder().study);
  expect(status).toBe(3);
  expect(JSON.parse(stdout).points).toMatchObject([{ error: expect.any(String), modes: [] }, { converged: true }]);
});

test('names and paths in the job script stay text', async () => {
  const { folder, study } = studyFolder();
  // A stand-in for sbatch that runs the first task alone, and fails. scripts/check-slurm.sh uses the real one.
  const standIn = '#!/bin/sh\nfor script; do :; done\necho 1\nSLURM_ARRAY_TASK_ID=0 sh "$script"\nexit 1\n';
  writeFileSync(join(folder, 'sbatch'), standIn, { mode: 0o755 });
  const words = [
    'sweep',
    study,
    '--vary',
    'fill=1:2:1',
    '--slurm',
    '--json',
    '--out',
    `it's $(touch expanded) "\`x\`"`,
  ];
  const env = { ...process.env, PATH: `${folder}:${process.env.PATH}` };
  const { status, stdout } = await runProgram(process.execPath, [COMMAND, ...words], { cwd: folder, env });
  expect(status).toBe(3);
  expect(JSON.parse(stdout).points).toMatchObject([
    { converged: true },
    { error: expect.stringContaining('left no result') },
  ]);
  expect(readdirSync(folder)).not.toContain('expanded');
});

test("tune finds the εr of the peer's lowest mode", async () => {
  const tuned = await cavimodeJson(
    'tune --vary fill --frequency 16.83669GHz --set fill=3 --within 1e-6',
    studyFolder().study,
  );
  expect(tuned.value).toBeCloseTo(2, 4);
});

test('a list gives its values in its own order', async () => {
  const { points } = await cavimodeJson('sweep --vary fill=3,1.5,2', studyFolder().study);
  expect(points.map(({ parameters }) => parameters.fill)).toEqual([3, 1.5, 2]);
  expect(points[2].modes[0].k0 / 352.87093296).toBeCloseTo(1, 6);
});

test('a warning whose numbers change is printed once, also when the points were solved earlier', async () => {
  const { study, out } = studyFolder();
  writeFileSync(study, STUDY.replace('eps: fill', 'eps: 2, lossTangent: fill / 10'));
  for (const earlier of [0, 3]) {
    const { stderr } = await cavimode('sweep --vary fill=3,2,4', study, '--out', out);
    expect(reused(stderr)).toBe(earlier);
    expect(stderr.match(/warning: The losses.*/g)).toEqual([expect.stringContaining('a loss tangent is 0.2 to 0.4.')]);
  }
});

test.each([
  ['sweep --vary fill=1,5,1,7', /holds 1 twice.*decimals take a point/],
  ['sweep --vary fill=1,05', /holds 05/],
  ['sweep --vary fill=1,5:3:1', /decimal comma, write 1.5/],
  ['sweep --vary fill=1mm,2mm', /leave the units out/],
  ['sweep --vary fil=1:2:1', /no parameter called "fil".*fill/],
  ['sweep --vary fill=1:2', /not a range such as 5:9:0.5/],
  ['sweep --vary fill=1mm:2mm:1mm', /leave the units out/],
  ['sweep --vary fill=1:2:1 --slurm', /needs --out/],
  ['tune --vary fill --frequency 5', /no unit/],
])('%s is refused', async (line, message) => {
  expect(await cavimode(line, studyFolder().study)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});
