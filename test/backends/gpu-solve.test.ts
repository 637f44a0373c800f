import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { createGpuBackend, type GpuBackend } from '../../src/backends/gpu/gpu-backend.js';
import { GpuError } from '../../src/base/errors.js';
import type { CavityOptions, CavityProblem, CavitySolution } from '../../src/cavity/problem.js';
import { solveCavity } from '../../src/cavity/solve.js';
import { isotropic, VACUUM } from '../../src/fem/material.js';
import { readMesh } from '../../src/formats/read-mesh.js';
import { gpuSetups } from './gpu-setups.js';
import { tracedSolve } from './traced-solve.js';

const peerCases = JSON.parse(readFileSync('meshes/cases.json', 'utf8'));

function cavity(name: string, region = '', eps = 1): CavityProblem {
  const mesh = readMesh(readFileSync(`meshes/${name}.msh`), { name });
  const materials = mesh.regions.flatMap(({ parts }) => parts).map(() => VACUUM);
  for (const part of mesh.regions.find((found) => found.name === region)?.parts ?? []) {
    materials[part] = { ...VACUUM, eps: isotropic(eps) };
  }
  return { mesh, unit: 1, materials, magneticWalls: new Int32Array(), metalSheets: new Int32Array() };
}

function expectPeerModes({ converged, modes }: CavitySolution, name: string) {
  const { k0 } = peerCases.find((found) => found.name === name);
  expect(converged).toBe(true);
  expect(modes).toHaveLength(k0.length);
  for (const [index, mode] of modes.entries()) expect(Math.abs(mode.k0 / k0[index] - 1)).toBeLessThan(5e-8);
}

test.each(['lobpcg'] as const)(
  '%s finds the modes of the puck, with no new buffer and few, small read-backs in its loop',
  async (method) => {
    const { solution, afterIteration } = await tracedSolve(cavity('puck', 'puck', 38), { order: 1, modes: 10, method });
    expectPeerModes(solution, 'puck');
    expect(solution).toMatchObject({ backend: 'gpu', method });
    if (method === 'lobpcg') expect(solution.iterations).toBeLessThanOrEqual(25);
    expect(afterIteration.length).toBeGreaterThan(3);
    for (const [index, counts] of afterIteration.slice(1).entries()) {
      const before = afterIteration[index];
      expect(counts.buffers).toBe(before.buffers);
      expect(counts.readBacks - before.readBacks).toBeLessThanOrEqual(3);
      // The smallest panel has four columns.
      expect(counts.largestReadBack).toBeLessThan(16 * solution.unknowns);
    }
  },
);

test.each([
  ['floating', 1, 'floating', 'coalesced, under tight limits'],
  ['sphere', 2, 'sphere-2', 'a thread a row, under tight limits'],
] as const)('%s at order %i matches the peer with every panel and matrix split', async (name, order, peer, setup) => {
  const modes = peerCases.find((found) => found.name === peer).k0.length;
  expectPeerModes((await tracedSolve(cavity(name), { order, modes }, gpuSetups[setup])).solution, peer);
});

/** A solve whose device is lost in its third iteration. Any adapter passes for a card. */
function solveAndLoseDevice(backend: CavityOptions['backend'], warnings: string[]) {
  let gpu: GpuBackend;
  return solveCavity(cavity('half-filled', 'dielectric', 2), {
    order: 1,
    modes: 6,
    backend,
    async openGpu() {
      gpu = await createGpuBackend({ software: true });
      return gpu;
    },
    onProgress: ({ iteration }) => iteration === 2 && gpu.device.gpu.destroy(),
    onWarning: (message) => warnings.push(message),
  });
}

test('under auto, the CPU takes over from a lost device and says so', async () => {
  const warnings: string[] = [];
  const solution = await solveAndLoseDevice('auto', warnings);
  expectPeerModes(solution, 'half-filled');
  expect(solution.backend).toBe('cpu');
  expect(warnings).toContainEqual(expect.stringMatching(/was lost.*CPU takes over/));
});

test('the gpu backend never falls back from a lost device', async () => {
  await expect(solveAndLoseDevice('gpu', [])).rejects.toThrow(GpuError);
});
