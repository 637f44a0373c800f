import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { meshPart } from './machined-parts.js';

const FOLDER = 'test/cad/parts';
const TESLA = '../shared/public/cavsim3d-tesla-9cell.step';
const options = { readFile: async (path) => readFileSync(existsSync(path) ? path : `${FOLDER}/${path}.gz`) };

// The long run: node scripts/run.mjs scripts/machined-parts.ts 200
test.each(JSON.parse(readFileSync(`${FOLDER}/parts.json`, 'utf8')))(
  "machined part $seed has its kernel's volume",
  async ({ seed, volume }) => {
    const { cells, volumeError, warnings } = await meshPart(`${FOLDER}/part-${seed}.step.gz`, volume);
    expect(Math.abs(volumeError)).toBeLessThan(1e-4);
    expect(cells).toBeLessThan(30_000);
    expect(warnings).toEqual([]);
  },
);

// On fine meshes by Gmsh.
test.each([
  ['combline-pocket.step', 1.826],
  ['filleted-post.step', 2.1335],
  ['short-wall.step', 2.8695],
])('%s resonates within 5e-4 of %f GHz with no settings', async (file, gigahertz) => {
  const { modes, unknowns, method, warnings } = await solve({ geometry: [{ file }], solve: { modes: 1 } }, options);
  expect(Math.abs(modes[0].frequency / 1e9 / gigahertz - 1)).toBeLessThan(5e-4);
  expect(unknowns).toBeLessThan(100_000);
  expect({ method, warnings }).toEqual({ method: 'lobpcg', warnings: [] });
});

test.skipIf(!existsSync(TESLA))(
  'the ninth mode of the nine-cell TESLA cavity is within 0.2 % of 1300 MHz',
  async () => {
    const { modes } = await solve({ geometry: [{ file: { path: TESLA, unit: 'm' } }], solve: { modes: 9 } }, options);
    expect(Math.abs(modes[8].frequency / 1.3e9 - 1)).toBeLessThan(0.002);
  },
);
