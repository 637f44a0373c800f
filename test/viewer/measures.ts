import { cross, distance, length, pointAt, subtract } from '../../src/geometry/vector.js';

export const pointsOf = (values) => Array.from({ length: values.length / 3 }, (_, index) => pointAt(values, index));

export function areaOf({ positions, indices }) {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, indices[at + k]));
    area += length(cross(subtract(b, a), subtract(c, a))) / 2;
  }
  return area;
}

export const lengthOf = (lines) =>
  pointsOf(lines).reduce((sum, point, index, all) => sum + (index % 2 ? distance(point, all[index - 1]) : 0), 0);
