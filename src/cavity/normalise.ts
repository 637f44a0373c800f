import { VACUUM_PERMITTIVITY } from '../base/constants.js';
import type { EdgeSpace } from '../fem/edge-space.js';
import { boundingBox } from '../mesh/locality.js';

/** A fixed field with no symmetry, at each node. Its overlap with a mode is as good as never zero. */
function referenceField({ mesh, ordered, extent }: EdgeSpace): Float64Array {
  const { points } = ordered;
  const box = boundingBox(mesh.nodes, ordered.meshNodes);
  const field = new Float64Array(points.length);
  for (let at = 0; at < points.length; at += 3) {
    const x = (points[at] - box[0]) / extent;
    const y = (points[at + 1] - box[1]) / extent;
    const z = (points[at + 2] - box[2]) / extent;
    const weight = 1 / (0.3 + (x + 0.11) ** 2 + 1.3 * (y + 0.07) ** 2 + 1.7 * (z + 0.05) ** 2 + x * y * z) ** 3;
    field[at] = 0.83 * weight * (1 + y);
    field[at + 1] = 0.91 * weight * (1 + z);
    field[at + 2] = weight * (1 + x);
  }
  return field;
}

/** For each Whitney unknown, the reference field's line integral times the edge's length, so that sums mimic ∫ E · F. */
function referenceWeights(space: EdgeSpace): Float32Array {
  const { points } = space.ordered;
  const { edges } = space.topology;
  const field = referenceField(space);
  const weights = new Float32Array(space.unknowns);
  for (let edge = 0; edge < space.edgeUnknowns.length; edge++) {
    if (space.edgeUnknowns[edge] < 0) continue;
    let [integral, square] = [0, 0];
    for (let from = 3 * edges[2 * edge], to = 3 * edges[2 * edge + 1], axis = 0; axis < 3; axis++) {
      const along = (points[to + axis] - points[from + axis]) / space.extent;
      integral += along * (field[from + axis] + field[to + axis]);
      square += along * along;
    }
    weights[space.edgeUnknowns[edge]] = integral * Math.sqrt(square);
  }
  return weights;
}

/**
 * Turns vectors with xᵀ M x = 1 into volts that store 1 J, in place: U = ½ ε0 ∫ E · εr E. The sign depends on the
 * geometry alone, so it is the same on every backend and for every numbering of the mesh.
 */
export function normaliseModes(space: EdgeSpace, unit: number, vectors: Float32Array[]): void {
  const weights = referenceWeights(space);
  const volts = Math.sqrt(2 / (VACUUM_PERMITTIVITY * space.extent * unit));
  for (const vector of vectors) scale(vector, overlap(vector, weights) < 0 ? -volts : volts);
}

function overlap(a: Float32Array, b: Float32Array): number {
  let sum = 0;
  for (let row = 0; row < a.length; row++) sum += a[row] * b[row];
  return sum;
}

function scale(vector: Float32Array, factor: number): void {
  for (let row = 0; row < vector.length; row++) vector[row] *= factor;
}
