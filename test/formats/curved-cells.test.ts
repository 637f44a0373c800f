import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { lagrangeType } from '../../src/formats/draft/element-type.js';
import { writeMesh } from '../../src/formats/write-mesh.js';
import { cellPoints } from '../../src/formats/writers/vtu.js';
import { mapPoint, NODE_LATTICE } from '../../src/mesh/cell-shape.js';
import { validateCells } from '../../src/mesh/validate.js';
import { largestStray } from './bending.js';
import { exported, gmshText, python, readContent, readFile, SAMPLES } from './meshes.js';

test.each([2, 3])("the further nodes of degree %i are in the solver's order", (degree) => {
  const lattice = cellPoints('tetrahedron', degree).flatMap(([x, y, z]) => [1 - x - y - z, x, y, z]);
  expect(lattice.map((weight) => Math.round(weight * degree) + 0)).toEqual([...NODE_LATTICE[degree]]);
});

test.each([
  `${SAMPLES}/cells-3-complete.msh`,
  `${SAMPLES}/flat-4-complete.msh`,
  `${SAMPLES}/cells-incomplete.inp`,
  `${SAMPLES}/cells-incomplete.vtk`,
  `${SAMPLES}/cells-2-incomplete.unv`,
  `${SAMPLES}/flat-2-complete.unv`,
  `${SAMPLES}/vtk-cells.vtu`,
  'test/formats/typed/cubic.mesh',
])('the cells of %s keep their curvature when they are split', (path) => {
  expect(largestStray(readFile(path))).toBeLessThan(1e-9);
});

test.each(['netgen-quadratic.vol.gz', 'tetgen-quadratic.1.ele'])(
  'the middle nodes of %s go to the right edges',
  (name) => {
    expect(largestStray(readFile(`${SAMPLES}/${name}`), (point) => point)).toBeLessThan(1e-12);
  },
);

test("MFEM's nodes may be stored axis by axis", () => {
  const [head, rest] = readFileSync('test/formats/typed/cubic.mesh', 'utf8').split('Ordering: 1');
  const rows = rest.match(/^\S+ \S+ \S+$/gm).map((row) => row.split(' '));
  const byAxis = [0, 1, 2].flatMap((axis) => rows.map((row) => `${row[axis]}\n`));
  expect(largestStray(readContent(`${head}Ordering: 0\n${byAxis.join('')}`))).toBeLessThan(1e-9);
});

test.skipIf(!python)('every curved type that Gmsh makes, to degree 5, follows the map that bent it', () => {
  const paths = exported('cells', '5');
  expect(paths.length).toBeGreaterThan(20);
  // Nastran's fields hold nine digits.
  const wrong = paths.map((path) => [path, largestStray(readFile(path))]).filter(([, stray]) => !(stray < 1e-7));
  expect(wrong).toEqual([]);
});

/** Six cubic elements round a circle of radius 1, as MFEM's toroids: a polygon of radius 0.4 that turns by `twist` sides. */
function toroid(shape, sides, twist) {
  const corner = (index) => [Math.cos((2 * Math.PI * index) / sides), Math.sin((2 * Math.PI * index) / sides)];
  const [first, second, last] = [0, 1, sides - 1].map(corner);
  const nodes = new Map();
  const elements = [0, 1, 2, 3, 4, 5].map((element) => [
    shape === 'prism' ? 90 : 92,
    1,
    ...lagrangeType(shape, 3).points.map(([x, y, z]) => {
      const [u, v] = first.map((from, axis) => 0.4 * (from + x * (second[axis] - from) + y * (last[axis] - from)));
      const round = ((element + z) * Math.PI) / 3;
      const turn = (round * twist) / sides;
      const radius = 1 + u * Math.cos(turn) - v * Math.sin(turn);
      const place = [radius * Math.cos(round), radius * Math.sin(round), u * Math.sin(turn) + v * Math.cos(turn)];
      const key = String(place.map((value) => Math.round(value * 1e6)));
      if (!nodes.has(key)) nodes.set(key, [nodes.size + 1, ...place]);
      return nodes.get(key)[0];
    }),
  ]);
  return gmshText([...nodes.values()], elements);
}

/** By the midpoint rule on a cube that is collapsed onto each cell. */
function curvedVolume(mesh) {
  const levels = Array.from({ length: 12 }, (_, level) => (level + 0.5) / 12);
  let volume = 0;
  for (const cell of mesh.cellParts.keys()) {
    for (const [a, b, c] of levels.flatMap((a) => levels.flatMap((b) => levels.map((c) => [a, b, c])))) {
      const weights = [(1 - a) * (1 - b) * (1 - c), a, (1 - a) * b, (1 - a) * (1 - b) * c];
      const jacobian = mapPoint(mesh, cell, weights, new Float64Array(3), new Float64Array(9));
      volume += (Math.abs(jacobian) * (1 - a) ** 2 * (1 - b)) / levels.length ** 3;
    }
  }
  return volume;
}

test.each([
  ['prism', 3, 3],
  ['prism', 3, -3],
  ['hexahedron', 4, 3],
  ['hexahedron', 4, -3],
])("a twisted toroid of %ss, whose straight cells would fold, has Pappus's volume", (shape, sides, twist) => {
  const mesh = readContent(toroid(shape, sides, twist));
  const area = (sides / 2) * 0.4 ** 2 * Math.sin((2 * Math.PI) / sides);
  expect(mesh.warnings).toEqual([]);
  expect(curvedVolume(mesh) / (2 * Math.PI * area)).toBeCloseTo(1, 1.7);
  expect(new Set(validateCells(readContent(writeMesh(mesh, 'toroid.msh'))))).toEqual(new Set([1]));
});
