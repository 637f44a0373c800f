import { expect, test } from 'vitest';
import { cellQualities } from '../../src/mesh/quality.js';

function qualityOf(...corners) {
  const mesh = {
    dimension: corners.length - 1,
    nodes: Float64Array.from(corners.flat()),
    cells: Int32Array.from(corners.keys()),
    cellParts: new Int32Array(1),
  };
  return cellQualities(mesh)[0];
}

test('a regular tetrahedron has quality 1 in either orientation', () => {
  expect(qualityOf([1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1])).toBeCloseTo(1, 12);
  expect(qualityOf([1, -1, -1], [1, 1, 1], [-1, 1, -1], [-1, -1, 1])).toBeCloseTo(1, 12);
});

test('the corner of a cube has quality √3 − 1, and a flat square 0', () => {
  expect(qualityOf([0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1])).toBeCloseTo(Math.sqrt(3) - 1, 12);
  expect(qualityOf([0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0])).toBe(0);
});

test('half a square has quality 2(√2 − 1)', () => {
  expect(qualityOf([0, 0, 0], [1, 0, 0], [0, 1, 0])).toBeCloseTo(2 * (Math.SQRT2 - 1), 12);
});
