import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { writeMesh } from '../../src/formats/write-mesh.js';
import { areaOf, groupOf, outerArea, readFile, SAMPLES, sideCounts, volumeOf } from '../formats/meshes.js';
import { cavimode, scratchFolder } from './command.js';

/** Exports a study of the two blocks, whose regions Abaqus's sets make overlap. */
async function exported(settings, flags = '') {
  const out = scratchFolder();
  const study = join(out, 'study.json');
  writeFileSync(study, JSON.stringify({ unit: 'cm', mesh: { file: resolve(SAMPLES, 'gmsh.inp') }, ...settings }));
  const run = await cavimode(`export palace ${flags}`, study, '--out', out);
  if (!existsSync(join(out, 'palace.json'))) return run;
  const config = JSON.parse(readFileSync(join(out, 'palace.json'), 'utf8'));
  const path = join(out, config.Model.Mesh);
  return { ...run, config, mesh: readFile(path), text: readFileSync(path, 'utf8') };
}

test('Palace gets the unit, the materials and a condition on every outer face', async () => {
  const { config, mesh, text } = await exported(
    {
      materials: { slab: { eps: [9.4, 9.4, 11.6], lossTangent: 1e-4 } },
      boundaries: {
        default: { conductivity: 5.8e7 },
        lid: { type: 'pmc' },
        floor: { plane: { z: 1 }, surfaceResistance: 0.02 },
        mirror: { plane: { x: 1 }, type: 'pec', symmetry: true },
      },
    },
    '--modes 4 --order 3 --above 5GHz',
  );
  expect(text).toMatch(/^\$MeshFormat\n2.2 0 8\n/);
  expect([config.Problem.Type, config.Model.L0, config.Solver.Order]).toEqual(['Eigenmode', 0.01, 3]);
  expect(config.Solver.Eigenmode).toMatchObject({ N: 4, Target: 5 });

  const found = (groups, { Attributes }) => groups.find(({ id }) => id === Attributes[0]);
  expect(
    config.Domains.Materials.map((entry) => [
      volumeOf(mesh, found(mesh.regions, entry)),
      entry.Permittivity,
      entry.LossTan,
    ]),
  ).toEqual([
    [expect.closeTo(0.32, 9), 1, 0],
    [expect.closeTo(0.16, 9), [9.4, 9.4, 11.6], 1e-4],
  ]);
  const { PEC, PMC, Impedance, Conductivity } = config.Boundaries;
  const areas = [PEC, PMC, ...Impedance, ...Conductivity].map((entry) => areaOf(mesh, found(mesh.surfaces, entry)));
  expect(areas).toEqual([0.48, 0.8, 0.8, 1.68].map((area) => expect.closeTo(area, 9)));
  expect(areas.reduce((sum, area) => sum + area)).toBeCloseTo(outerArea(mesh), 9);
  expect([Impedance[0].Rs, Conductivity[0].Conductivity]).toEqual([0.02, 5.8e7]);
});

test('a full tensor is given by its principal axes, and a target below the first mode is chosen', async () => {
  const { config, stderr } = await exported({}, '--eps slab=3,3,5,1,0,0');
  const { Permittivity, MaterialAxes } = config.Domains.Materials[1];
  const entry = (i, j) => MaterialAxes.reduce((sum, axis, k) => sum + Permittivity[k] * axis[i] * axis[j], 0);
  expect([entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)]).toEqual(
    [3, 3, 5, 1, 0, 0].map((value) => expect.closeTo(value, 9)),
  );
  // Even wholly filled with εr = 5, the box would resonate no lower than 10.7 GHz.
  expect(config.Solver.Eigenmode.Target).toBeGreaterThan(0);
  expect(config.Solver.Eigenmode.Target).toBeLessThan(10.7);
  expect(stderr).toContain('--above');
});

test('tensors with different axes, and an unknown program, are refused', async () => {
  expect(await exported({}, '--eps slab=3,3,5,1,0,0 --mu slab=1,2,3')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('different principal axes'),
  });
  expect(await cavimode('export hfss meshes/puck.msh')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('export palace'),
  });
});

test('inner faces get an attribute of their own, with half the resistance, since Palace doubles it on each side', async () => {
  // One surface holds the lid and the face between the blocks.
  const blocks = readFile(`${SAMPLES}/gmsh-2.2.msh`);
  const between = [...sideCounts(blocks).keys()]
    .map((key) => key.split(',').map(Number))
    .filter((corners) => corners.every((node) => blocks.nodes[3 * node + 2] === 1.2));
  const facets = Int32Array.from([...blocks.surfaces[0].facets, ...between.flat()]);
  const file = join(scratchFolder(), 'sheet.msh');
  writeFileSync(file, writeMesh({ ...blocks, surfaces: [{ id: 3, name: 'metal', facets }] }, file));
  const heights = (mesh, { Attributes: [id] }) => [
    ...new Set([...groupOf(mesh.surfaces, '', id).facets].map((node) => mesh.nodes[3 * node + 2])),
  ];

  const resistive = await exported({ mesh: { file }, boundaries: { metal: { surfaceResistance: 0.02 } } });
  expect(resistive.config.Model.CrackInternalBoundaryElements).toBe(true);
  expect(resistive.config.Boundaries.Impedance.map((entry) => [heights(resistive.mesh, entry), entry.Rs])).toEqual([
    [[1.6], 0.02],
    [[1.2], 0.01],
  ]);
  const { config, mesh } = await exported({ mesh: { file }, boundaries: { metal: { conductivity: 5.8e7 } } });
  expect(config.Boundaries.Conductivity.map((entry) => [heights(mesh, entry), entry.Conductivity])).toEqual([
    [[1.6], 5.8e7],
    [[1.2], 5.8e7],
  ]);
});
