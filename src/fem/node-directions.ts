import { symmetricEigen } from '../linalg/dense-eigen.js';
import type { Directions } from '../linalg/directions.js';
import type { EdgeSpace } from './edge-space.js';

/** Metal is smooth at a node if its faces' unit normals average to at least this length. At a right angle they give 0.71. */
const LEAST_AGREEMENT = 0.9;
/** A direction is tangent to a node's magnetic faces if its mean squared cosine with their normals is below this. */
const MOST_SLANT = 0.12;

/** Writes (b − a) × (c − a) of three nodes. */
function crossOf(points: Float64Array, a: number, b: number, c: number, out: Float64Array, at: number): void {
  const ux = points[3 * b] - points[3 * a];
  const uy = points[3 * b + 1] - points[3 * a + 1];
  const uz = points[3 * b + 2] - points[3 * a + 2];
  const vx = points[3 * c] - points[3 * a];
  const vy = points[3 * c + 1] - points[3 * a + 1];
  const vz = points[3 * c + 2] - points[3 * a + 2];
  out[at] = uy * vz - uz * vy;
  out[at + 1] = uz * vx - ux * vz;
  out[at + 2] = ux * vy - uy * vx;
}

interface WallNormals {
  /** For each node, the number of its metal faces and the sum of their unit normals, all turned one way. */
  counts: Int32Array;
  sums: Float64Array;
  /** For each node on a magnetic wall, Σ n nᵀ over those faces. */
  moments: Map<number, Float64Array>;
}

function wallNormals({ ordered, topology, fixedFaces }: EdgeSpace): WallNormals {
  const { faces, faceCells } = topology;
  const sums = new Float64Array(ordered.points.length);
  const counts = new Int32Array(ordered.meshNodes.length);
  const moments = new Map<number, Float64Array>();
  const normal = new Float64Array(3);
  for (let face = 0; face < fixedFaces.length; face++) {
    if (!fixedFaces[face] && faceCells[2 * face + 1] >= 0) continue;
    crossOf(ordered.points, faces[3 * face], faces[3 * face + 1], faces[3 * face + 2], normal, 0);
    const length = Math.sqrt(normal[0] ** 2 + normal[1] ** 2 + normal[2] ** 2) || 1;
    for (let k = 3 * face; k < 3 * face + 3; k++) {
      if (fixedFaces[face]) {
        const at = 3 * faces[k];
        const sign = sums[at] * normal[0] + sums[at + 1] * normal[1] + sums[at + 2] * normal[2] < 0 ? -1 : 1;
        for (let axis = 0; axis < 3; axis++) sums[at + axis] += (sign * normal[axis]) / length;
        counts[faces[k]]++;
      } else {
        const moment = moments.get(faces[k]) ?? new Float64Array(9);
        for (let at = 0; at < 9; at++) moment[at] += (normal[at % 3] * normal[Math.floor(at / 3)]) / length ** 2;
        moments.set(faces[k], moment);
      }
    }
  }
  return { counts, sums, moments };
}

function tangentsOf(moment: Float64Array): Float64Array {
  const { values, vectors } = symmetricEigen(moment, 3);
  return vectors.subarray(
    0,
    3 * values.filter((value) => value < MOST_SLANT * (values[0] + values[1] + values[2])).length,
  );
}

/**
 * The directions that a nodal vector field may take: normal to metal, and tangent to a magnetic wall. Under these
 * conditions the vector Laplacian is curl curl on divergence-free fields, however the mesh is turned.
 */
export function nodeDirections(space: EdgeSpace): Directions {
  const { counts, sums, moments } = wallNormals(space);
  const starts = new Int32Array(counts.length + 1);
  const vectors = new Float32Array(9 * counts.length);
  for (let node = 0, row = 0; node < counts.length; starts[++node] = row) {
    const moment = moments.get(node);
    if (counts[node] > 0) {
      const length = Math.sqrt(sums[3 * node] ** 2 + sums[3 * node + 1] ** 2 + sums[3 * node + 2] ** 2);
      if (length <= LEAST_AGREEMENT * counts[node]) continue;
      for (let axis = 0; axis < 3; axis++) vectors[3 * row + axis] = sums[3 * node + axis] / length;
      row++;
    } else if (moment) {
      const tangents = tangentsOf(moment);
      vectors.set(tangents, 3 * row);
      row += tangents.length / 3;
    } else for (let axis = 0; axis < 3; axis++) vectors[3 * row++ + axis] = 1;
  }
  return { starts, vectors };
}
