import { expect, test } from 'vitest';
import { rotation } from '../../src/geometry/transform.js';
import { meshInLayers } from '../../src/mesher/layers/mesh-layers.js';
import { errorOf, solveText } from '../design/solve-text.js';
import { auditMesh, regionVolumes } from './audit.js';
import { ball, box, rod } from './drawings.js';

const { PI, hypot } = Math;
const metal = { metal: true };
const layered = (solids, options = {}, cuts = []) =>
  meshInLayers({ solids, cuts }, { degree: 2, maxCells: 1e6, ...options });
const plate = [
  box('air', [0, 0, 0], [1, 0.7, 0.001]),
  box('substrate', [0, 0, 0], [0.5, 0.7, 0.0004]),
  rod('post', [0.75, 0.3, 0.002], [0, 0, -0.003], 0.1, metal),
];

test.each([1, 2, 3])('a flat model that is turned as a whole keeps its volumes at degree %i', async (degree) => {
  const transform = rotation([1, 2, 3], 0.7);
  const mesh = await layered(
    plate.map((solid) => ({ ...solid, transform })),
    { degree, modes: 1 },
  );
  auditMesh(mesh);
  const { air, substrate } = regionVolumes(mesh);
  expect(substrate / (0.35 * 0.0004)).toBeCloseTo(1, 9);
  expect((air + substrate) / (0.001 * (0.7 - PI * 0.01))).toBeCloseTo(1, degree === 1 ? 3 : 5);
});

test('planes along and across the axis cut a pipe', async () => {
  const cuts = [
    { name: 'half', point: [0, 0, 0], normal: [0, 1, 1] },
    { name: 'end', point: [30, 0, 0], normal: [1, 0, 0] },
  ];
  const mesh = await layered([rod('air', [0, 0, 0], [50, 0, 0], 0.5)], {}, cuts);
  auditMesh(mesh);
  expect(regionVolumes(mesh).air / ((30 * PI) / 8)).toBeCloseTo(1, 3);
  expect(mesh.faces.map(({ kind }) => kind)).toEqual(['cylinder', 'plane', 'plane', 'plane']);
});

test.each([
  ['of ordinary proportions', [box('air', [0, 0, 0], [1, 1, 0.1])]],
  ['with a ball', [plate[0], ball('bead', [0.5, 0.5, 0], 0.1)]],
  ['with a rod across the axis', [plate[0], rod('wire', [0, 0.5, 0], [1, 0, 0], 0.0005, metal)]],
])('a model %s gets no layers', async (_, solids) => {
  expect(await layered(solids)).toBeUndefined();
});

const boxStudy = (max, more = '') => `geometry: [{ name: air, box: { min: [0, 0, 0], max: [${max}] } }]\n${more}`;
const alongPipe = (cutoff, length, first = 1) => [0, 1, 2].map((p) => hypot(cutoff, ((first + p) * PI) / length));

test.each([
  [
    'a flat box',
    boxStudy([1, 0.7, 1e-4]),
    [
      [1, 1],
      [2, 1],
      [1, 2],
    ].map(([m, n]) => PI * hypot(m, n / 0.7)),
    1500,
  ],
  [
    // The layers are capacitors in series, to within (k · height)².
    'a thin substrate under thin air',
    `geometry:
  - { name: air, box: { min: [0, 0, 0], max: [1, 0.7, 0.001] } }
  - { name: substrate, box: { min: [0, 0, 0], max: [1, 0.7, 0.0005] } }
materials: { substrate: { eps: 4 } }`,
    [PI * hypot(1, 1 / 0.7) * Math.sqrt(0.5 + 0.5 / 4)],
    3000,
  ],
  ['a long box', boxStudy([1, 0.5, 30]), alongPipe(PI, 30), 2000],
  ['a long box above its cutoff', boxStudy([1, 0.5, 30], 'solve: { above: 151 MHz }'), alongPipe(PI, 30, 4), 3500],
  [
    'a long box whose lid is magnetic',
    boxStudy([1, 0.5, 20], 'boundaries: { lid: { plane: { y: 0.5 }, type: pmc } }'),
    alongPipe(PI, 20),
    3000,
  ],
])('%s has its closed form with few cells', async (_, study, wavenumbers, mostCells) => {
  const { modes, tetrahedra, warnings } = await solveText(study, { modes: 3 });
  for (const [mode, k0] of wavenumbers.entries()) expect(errorOf(modes[mode].k0, k0)).toBeLessThan(5e-4);
  expect(tetrahedra).toBeLessThan(mostCells);
  expect(warnings).toEqual([]);
});

test('a very long pipe has each of its close modes, and no false one', async () => {
  const { modes, method, warnings } = await solveText(boxStudy([1, 0.5, 150]), { modes: 3, figures: false });
  const exact = alongPipe(PI, 150);
  expect(errorOf(modes[0].k0, exact[0])).toBeLessThan(5e-4);
  for (const mode of [1, 2]) expect(errorOf(modes[mode].k0 - modes[0].k0, exact[mode] - exact[0])).toBeLessThan(0.01);
  expect({ method, warnings }).toEqual({ method: 'direct', warnings: [] });
});

test('a flat model that gets no layers is sized as a membrane too', async () => {
  const study = 'geometry: [{ cone: { base: [0, 0, 0], axis: [0, 0, 1e-4], radius: 1, topRadius: 0.99999 } }]';
  const { modes, tetrahedra } = await solveText(study, { modes: 1, figures: false });
  // The first zero of J0.
  expect(errorOf(modes[0].k0, 2.404826)).toBeLessThan(5e-4);
  expect(tetrahedra).toBeLessThan(10_000);
});
