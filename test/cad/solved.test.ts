import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { check, solve } from '../../src/index.js';
import { cavimode, cavimodeJson, scratchFolder } from '../cli/command.js';

const FILES = 'test/cad/files';
const C = 299792458;
/** Hz, for millimetres. */
const pillbox = (radius) => (2.404825558 * C) / (2e-3 * Math.PI * radius);
const BOX = (C / 2e-3) * Math.hypot(1 / 30, 1 / 20);

const solved = (study) =>
  solve(
    { unit: 'mm', solve: { modes: 1, backend: 'cpu', threads: 1 }, ...study },
    { readFile: (path) => readFileSync(join(FILES, path)) },
  );
const expectLowest = ({ modes }, frequency, within = 3e-4) =>
  expect(Math.abs(modes[0].frequency / frequency - 1)).toBeLessThan(within);

test.each([
  // By transverse resonance.
  ['names.step', { substrate: { eps: 11 } }, 6.40397e9],
  ['metal-solid.step', { 2: { metal: true } }, pillbox(30)],
  ['loose-faces.step', {}, BOX],
  ['solid.brep', {}, pillbox(15)],
  // By a fine mesh from Gmsh.
  [{ path: 'small-numbers.step', unit: 'm' }, {}, 2.80015e9],
])('%j has its lowest mode', async (file, materials, frequency) => {
  expectLowest(await solved({ geometry: [{ file }], materials }), frequency);
});

test('a lone face is a surface, which is metal once it is named', async () => {
  // The face lies across E of the lowest mode, which is then the same either way.
  const geometry = [{ file: 'sheet.step' }];
  expectLowest(await solved({ geometry }), BOX);
  const readFile = (path) => readFileSync(join(FILES, path));
  const { boundaries, regions, warnings } = await check(
    { unit: 'mm', geometry, materials: { sheet2: { metal: true } } },
    { readFile },
  );
  expect(regions.map(({ name }) => name)).toEqual(['sheet1']);
  expect(boundaries).toMatchObject([{ name: 'sheet2', type: 'pec' }]);
  expect(warnings).toEqual([]);
});

test("a metal entry's name gives all its solids their loss", async () => {
  // Both solids are metal, and the last shape hollows the inner one out again.
  const result = await solved({
    geometry: [
      { cylinder: { base: [0, 0, -1], axis: [0, 0, 22], radius: 31 } },
      { name: 'can', metal: true, file: 'metal-solid.step' },
      { cylinder: { axis: [0, 0, 20], radius: 30 } },
    ],
    boundaries: { can: { surfaceResistance: 0.01 } },
  });
  // G = η j₀₁ / (2 (1 + R/h)).
  expect(result.modes[0].q / ((376.7303 * 2.404826) / 5 / 0.01)).toBeCloseTo(1, 2);
});

test('an STL file that is turned by an odd angle mixes with a CAD file', async () => {
  const [cos, sin] = [Math.cos(0.3), Math.sin(0.3)];
  const corner = (i) => {
    const [x, y, z] = [i & 1 ? 4 : -4, i & 2 ? 3 : -3, i & 4 ? 2 : -2];
    return [cos * x - sin * y, cos * (sin * x + cos * y) - sin * z, 10 + sin * (sin * x + cos * y) + cos * z].map(
      (value) => value.toPrecision(7),
    );
  };
  const facets = '013032457476015054237276026064137175'
    .match(/.../g)
    .map(
      (triangle) =>
        `facet normal 0 0 0\nouter loop\n${[...triangle].map((i) => `vertex ${corner(+i).join(' ')}\n`).join('')}endloop\nendfacet\n`,
    );
  const readFile = (path) =>
    path === 'block.stl' ? Buffer.from(`solid\n${facets.join('')}endsolid\n`) : readFileSync(join(FILES, path));
  const { faces } = await check(
    { unit: 'mm', geometry: [{ file: 'solid.brep' }, { file: 'block.stl' }] },
    { readFile },
  );
  const areas = faces.slice(3).map(({ area }) => Math.round(area * 1e9) / 1e3);
  expect(areas.sort()).toEqual([24, 24, 32, 32, 48, 48]);
});

test('the command states the unit and the extent, and knows a file by its content', async () => {
  const path = join(scratchFolder(), 'part.txt');
  copyFileSync(`${FILES}/unit-hint.step`, path);
  const { stdout, stderr } = await cavimode('check', path);
  expect(stdout).toContain('part.txt: 1 solid, 1 × 1 × 0.6 mm, in mm by its header');
  expect(stderr).toContain('If its numbers are metres');
  const { cadFiles } = await cavimodeJson('mesh --unit m', path);
  expect(cadFiles).toMatchObject([
    {
      format: 'STEP',
      unit: 'm',
      headerUnits: ['mm'],
      bounds: { max: [0.5, 0.5, 0.6].map((x) => expect.closeTo(x, 6)) },
    },
  ]);
});

test('--inside solves the space within a housing', async () => {
  const result = await cavimodeJson(
    `solve ${FILES}/housing.brep --unit mm --inside --modes 1 --backend cpu --threads 1`,
  );
  expectLowest(result, pillbox(12));
  expect(result.warnings).toEqual([
    expect.stringContaining('are closed with metal'),
    expect.stringContaining('4 holes'),
  ]);
  expect(result.cadFiles).toMatchObject([{ format: 'BREP', solids: 1 }]);
});

test.each([
  // By a fine mesh from Gmsh.
  ['milled-pocket', 1.826e9, 5e-4],
  // As published.
  ['nine-cells', 1.3e9, 2e-3],
])('examples/shapes/%s.yaml has its known mode', async (name, frequency, within) => {
  const { modes } = await solve(readFileSync(`examples/shapes/${name}.yaml`, 'utf8'));
  expectLowest({ modes: modes.slice(-1) }, frequency, within);
});
