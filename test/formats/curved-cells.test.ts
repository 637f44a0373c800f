import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { cellPoints } from '../../src/formats/writers/vtu.js';
import { pointAt } from '../../src/geometry/vector.js';
import { NODE_LATTICE } from '../../src/mesh/cell-shape.js';
import { exported, python, readContent, readFile, rowsOf, SAMPLES } from './meshes.js';

/** Undoes the quadratic map by which export.py bends straight cells. Every curved type can follow it exactly. */
function unbend([x, bentY, z], dimension) {
  const y = bentY - 0.2 * x * x;
  return [x, y, dimension === 3 ? z - 0.15 * x * y - 0.1 * y * y : z];
}

/** How far the further nodes lie from their places in the straight cells, once the mesh is straightened. */
function largestStray({ dimension, nodes, cells, curved }, straighten = unbend) {
  const lattice = cellPoints(dimension === 3 ? 'tetrahedron' : 'triangle', curved.degree).slice(dimension + 1);
  const straight = (node) => straighten(pointAt(nodes, node), dimension);
  const strays = rowsOf(cells, dimension + 1).flatMap((corners, cell) =>
    lattice.flatMap(([x, y, z], place) =>
      straight(curved.nodes[cell * lattice.length + place]).map((found, axis) =>
        Math.abs(
          corners.reduce((rest, corner, k) => rest - [1 - x - y - z, x, y, z][k] * straight(corner)[axis], found),
        ),
      ),
    ),
  );
  return Math.max(...strays);
}

test.each([2, 3])("the further nodes of degree %i are in the solver's order", (degree) => {
  const lattice = cellPoints('tetrahedron', degree).flatMap(([x, y, z]) => [1 - x - y - z, x, y, z]);
  expect(lattice.map((weight) => Math.round(weight * degree) + 0)).toEqual([...NODE_LATTICE[degree]]);
});

test.each([
  `${SAMPLES}/cells-3-complete.msh`,
  `${SAMPLES}/flat-4-complete.msh`,
  `${SAMPLES}/cells-incomplete.inp`,
  `${SAMPLES}/cells-incomplete.vtk`,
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
