import { insphere } from 'robust-predicates';
import { expect, test } from 'vitest';
import { scatter } from '../../src/mesher/delaunay.js';
import { inSphere, orientation } from '../../src/mesher/predicates.js';

test('points within rounding of one sphere are judged as Shewchuk’s predicate judges them', () => {
  for (let trial = 0; trial < 500; trial++) {
    const points = [0, 1, 2, 3, 4].map((i) => {
      const way = [0, 1, 2].map((axis) => scatter(15 * trial + 3 * i + axis) - 0.5);
      return way.map((value) => 0.3 + value / Math.hypot(...way));
    });
    const xyz = Float64Array.from(points.flat());
    const corners = Int32Array.from(orientation(xyz, 0, 1, 2, 3) > 0 ? [0, 1, 2, 3] : [1, 0, 2, 3]);
    const sideOf = (point) => insphere(...[...corners].flatMap((corner) => points[corner]), ...point);
    expect(inSphere(xyz, new Float64Array(5), corners, 0, 4)).toBe(sideOf(points[4]) * sideOf([0.3, 0.3, 0.3]) > 0);
  }
});

test('the least weight breaks the tie between the corners of a cube', () => {
  const xyz = Float64Array.of(0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1, 1, 1, 1);
  const isInside = (weights) => inSphere(xyz, Float64Array.from(weights), Int32Array.of(0, 1, 2, 3), 0, 4);
  expect(isInside([0, 0, 0, 0, 0])).toBe(false);
  expect(isInside([0, 0, 0, 0, 1e-40])).toBe(true);
  expect(isInside([0, 1e-40, 0, 0, 0])).toBe(false);
});
