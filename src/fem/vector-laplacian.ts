// The auxiliary space of Hiptmair and Xu: continuous linear vector fields.

import { cosineBetween, type Directions } from '../linalg/multigrid.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { accumulateCounts, RowWriter, reserveMatrix } from '../linalg/sparse-algebra.js';
import type { KernelPool } from '../wasm/pool.js';
import type { EdgeSpace } from './edge-space.js';
import { classifyUnknowns } from './gradient.js';
import { invertTensor, type Material, meanValue } from './material.js';
import { crossOf } from './node-directions.js';

/** In units of 1 / extent²: enough mass to make constant fields definite, and too little to matter otherwise. */
const MASS_SHIFT = 8;

/** For each edge −∫ μr⁻¹ ∇ℓi · ∇ℓj, and for each node its lumped mass, with every cell taken as straight. */
function laplacianWeights(
  { mesh, ordered, topology, extent }: EdgeSpace,
  materials: Material[],
): { ties: Float64Array; masses: Float64Array } {
  const { points, corners, meshCells } = ordered;
  const reluctivities = Float64Array.from(materials, ({ mu }) => meanValue(invertTensor(mu)));
  const ties = new Float64Array(topology.edges.length / 2);
  const masses = new Float64Array(points.length / 3);
  const normals = new Float64Array(12);
  for (let cell = 0; cell < meshCells.length; cell++) {
    const [a, b, c, d] = [corners[4 * cell], corners[4 * cell + 1], corners[4 * cell + 2], corners[4 * cell + 3]];
    crossOf(points, a, c, d, normals, 3);
    crossOf(points, a, d, b, normals, 6);
    crossOf(points, a, b, c, normals, 9);
    let determinant = 0;
    for (let axis = 0; axis < 3; axis++) {
      normals[axis] = -normals[3 + axis] - normals[6 + axis] - normals[9 + axis];
      determinant += normals[3 + axis] * (points[3 * b + axis] - points[3 * a + axis]);
    }
    // A curved cell may have its corners in one plane.
    if (determinant === 0) continue;
    const reluctivity = reluctivities[mesh.cellParts[meshCells[cell]]];
    const factor = reluctivity / (6 * Math.abs(determinant) * extent);
    const mass = (MASS_SHIFT * reluctivity * Math.abs(determinant)) / (24 * extent * extent * extent);
    for (let i = 0, at = 6 * cell; i < 12; i += 3) {
      masses[corners[4 * cell + i / 3]] += mass;
      for (let j = i + 3; j < 12; j += 3) {
        ties[topology.cellEdges[at++]] -=
          factor * (normals[i] * normals[j] + normals[i + 1] * normals[j + 1] + normals[i + 2] * normals[j + 2]);
      }
    }
  }
  return { ties, masses };
}

/** ∫ μr⁻¹ ∇u · ∇v on all nodes, with a little mass. Each row starts with its diagonal. In the pool's heap. */
export function nodalLaplacian(pool: KernelPool, space: EdgeSpace, materials: Material[]): SparseMatrix {
  const { edges } = space.topology;
  const { ties, masses: diagonal } = laplacianWeights(space, materials);
  const rowStarts = pool.heap.allocate(Int32Array, diagonal.length + 1).fill(1, 1);
  for (let at = 0; at < edges.length; at++) rowStarts[edges[at] + 1]++;
  const matrix = reserveMatrix(pool, diagonal.length, diagonal.length, accumulateCounts(pool, rowStarts), rowStarts);
  const { columnIndices, values } = matrix;
  const ends = rowStarts.slice();
  for (let at = 0; at < edges.length; at++) {
    const slot = ++ends[edges[at]];
    columnIndices[slot] = edges[at ^ 1];
    values[slot] = -ties[at >> 1];
    diagonal[edges[at]] += ties[at >> 1];
  }
  for (let node = 0; node < diagonal.length; node++) {
    columnIndices[rowStarts[node]] = node;
    values[rowStarts[node]] = diagonal[node];
  }
  return matrix;
}

/** The nodal Laplacian on each component. The components meet only at slanted walls. In the pool's heap. */
export function vectorLaplacian(
  pool: KernelPool,
  { rows, rowStarts, columnIndices, values }: SparseMatrix,
  { starts, vectors }: Directions,
): SparseMatrix {
  // Two nodes share three entries at most, or six if one has two tangents.
  let entries = 3 * values.length;
  for (let node = 0; node < rows; node++)
    if (starts[node + 1] - starts[node] === 2) entries += 6 * (rowStarts[node + 1] - rowStarts[node]);
  const writer = new RowWriter(reserveMatrix(pool, starts[rows], starts[rows], entries));
  for (let node = 0; node < rows; node++) {
    const isFree = starts[node + 1] - starts[node] === 3;
    for (let row = starts[node]; row < starts[node + 1]; row++) {
      for (let at = rowStarts[node]; at < rowStarts[node + 1]; at++) {
        const first = starts[columnIndices[at]];
        const end = starts[columnIndices[at] + 1];
        if (isFree && end - first === 3) {
          writer.add(first + row - starts[node], values[at]);
          continue;
        }
        for (let column = first; column < end; column++) {
          const cosine = cosineBetween(vectors, row, vectors, column);
          if (cosine !== 0) writer.add(column, cosine * values[at]);
        }
      }
      writer.endRow();
    }
  }
  return writer.finish();
}

/** Π: a nodal vector field's line integrals along the edges, as coefficients of Whitney's functions. In the pool's heap. */
export function edgeInterpolation(pool: KernelPool, space: EdgeSpace, { starts, vectors }: Directions): SparseMatrix {
  const { points } = space.ordered;
  const { edges } = space.topology;
  const kinds = classifyUnknowns(space);
  const writer = new RowWriter(reserveMatrix(pool, kinds.length, starts[starts.length - 1], 3 * edges.length));
  const scale = 0.5 / space.extent;
  for (let row = 0; row < kinds.length; row++) {
    const at = 2 * kinds[row];
    if (at >= 0) {
      const x = scale * (points[3 * edges[at + 1]] - points[3 * edges[at]]);
      const y = scale * (points[3 * edges[at + 1] + 1] - points[3 * edges[at] + 1]);
      const z = scale * (points[3 * edges[at + 1] + 2] - points[3 * edges[at] + 2]);
      for (let end = at; end < at + 2; end++) {
        for (let column = starts[edges[end]]; column < starts[edges[end] + 1]; column++) {
          writer.add(column, x * vectors[3 * column] + y * vectors[3 * column + 1] + z * vectors[3 * column + 2]);
        }
      }
    }
    writer.endRow();
  }
  return writer.finish();
}
