import { expect, test } from 'vitest';
import { largestDifference, peerCase } from '../cavity/interior-problems.js';
import { COMMAND, runProgram } from '../cli/command.js';

function solve(backend: string, env = {}) {
  const flags = ['--eps', 'dielectric=2', '--modes', '6', '--backend', backend, '--json'];
  const words = [COMMAND, 'solve', 'meshes/half-filled.msh', ...flags];
  return runProgram(process.execPath, words, { env: { ...process.env, ...env }, timeout: 170_000 });
}

test.for([
  ['the first adapter that it finds', {}, /./],
  ['SwiftShader where Mesa is missing', { __EGL_VENDOR_LIBRARY_DIRS: '/nonexistent' }, /^(?!llvmpipe)/],
])('the command solves on %s, prints only JSON and ends by itself', async ([, env, name]) => {
  const run = await solve('gpu', env);
  expect(run.status, run.stderr).toBe(0);
  const { adapter, backend, modes } = JSON.parse(run.stdout);
  expect(backend).toBe('gpu');
  expect(adapter).toMatch(name);
  expect(largestDifference(modes, peerCase('half-filled').k0)).toBeLessThan(1e-7);
});

test('looking for a card is silent', async () => {
  const run = await solve('auto');
  expect(run.status).toBe(0);
  expect(run.stderr).not.toMatch(/gpu|vulkan|dawn|adapter/i);
  expect(JSON.parse(run.stdout).adapter).not.toMatch(/software/);
});
