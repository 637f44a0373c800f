import { expect, test } from 'vitest';
import { mapPoint } from '../../src/mesh/cell-shape.js';
import { createLocator } from '../../src/mesh/locate.js';
import { cubeMesh, randomFrom, warp } from './cube-mesh.js';

test.each([1, 2, 3])('a point mapped into a cell of degree %i is found there, whatever the hint', (degree) => {
  const mesh = cubeMesh(3, { degree, map: warp });
  const locate = createLocator(mesh);
  const random = randomFrom(degree);
  const [position, jacobian, found] = [3, 9, 4].map((length) => new Float64Array(length));
  for (let trial = 0; trial < 1000; trial++) {
    const cell = trial % mesh.cellParts.length;
    const weights = [0, 1, 2, 3].map(() => random() ** 3 + 1e-6);
    const barycentric = weights.map((weight) => weight / weights.reduce((a, b) => a + b));
    mapPoint(mesh, cell, barycentric, position, jacobian);
    expect(locate(...position, found, (trial % 5) - 1)).toBe(cell);
    expect(Math.max(...barycentric.map((value, k) => Math.abs(value - found[k])))).toBeLessThan(1e-10);
  }
});

test('every node is found, though it lies on faces and edges', () => {
  const mesh = cubeMesh(3, { degree: 2, map: warp });
  const locate = createLocator(mesh);
  for (let at = 0; at < mesh.nodes.length; at += 3)
    expect(locate(...mesh.nodes.subarray(at, at + 3), new Float64Array(4))).toBeGreaterThanOrEqual(0);
});

test('points outside, in a hole or not finite are in no cell, unless within the slack', () => {
  const mesh = cubeMesh(3, { partOf: (centre) => (Math.hypot(...centre) < 0.1 ? -1 : 0) });
  const found = new Float64Array(4);
  for (const x of [0, 1.001, Number.NaN, Infinity]) expect(createLocator(mesh)(x, 0.1, 0.2, found)).toBe(-1);
  expect(createLocator(mesh, 0.01)(1.001, 0.1, 0.2, found)).toBeGreaterThanOrEqual(0);
  expect(Math.min(...found)).toBeCloseTo(-0.0015, 10);
});
