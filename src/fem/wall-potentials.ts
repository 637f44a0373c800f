import type { SparseMatrix } from '../linalg/sparse.js';
import { freeMatrices, multiplySparse, RowWriter, reserveMatrix, transposeSparse } from '../linalg/sparse-algebra.js';
import { determinant3 } from '../mesh/cell-shape.js';
import { CELL_EDGES } from '../mesh/topology.js';
import type { KernelPool } from '../wasm/pool.js';
import type { EdgeSpace } from './edge-space.js';
import { differenceMatrix, type Potentials } from './gradient.js';
import { invertTensor, type Material, meanValue } from './material.js';

/**
 * The fields of potentials that vary along the metal, less their edges on it. Both matrices lie in the pool's heap.
 *
 * Where a conductor comes near itself, as at a post's gap or across a slot, such a field holds a voltage with little
 * curl. A nodal vector field needs an energy of 1/gap² for that.
 */
export interface WallPotentials {
  /** From the potentials of the metal's nodes to unknowns. */
  fields: SparseMatrix;
  /** Their curl energy, by the diagonal of K alone. The exact one also ties nodes across a gap, which misleads multigrid. */
  laplacian: SparseMatrix;
}

const [ON_METAL, ON_FREE_EDGE] = [1, 2];

/** A potential that is constant on a conductor gives a gradient, so each conductor's first node on a free edge has none. */
function numberWallNodes(
  { topology: { edges }, edgeUnknowns }: EdgeSpace,
  conductors: Int32Array,
): [Int32Array, number] {
  const touches = new Uint8Array(conductors.length);
  for (let at = 0; at < edges.length; at++) touches[edges[at]] |= edgeUnknowns[at >> 1] < 0 ? ON_METAL : ON_FREE_EDGE;
  const isGrounded = new Uint8Array(conductors.length);
  const ofNode = new Int32Array(conductors.length).fill(-1);
  let count = 0;
  for (let node = 0; node < ofNode.length; node++) {
    if (!(touches[node] & ON_METAL)) continue;
    if (touches[node] & ON_FREE_EDGE && !isGrounded[conductors[node]]) isGrounded[conductors[node]] = 1;
    else ofNode[node] = count++;
  }
  return [ofNode, count];
}

/** For each edge on metal, its Whitney function's curl energy: Σ μr⁻¹ |opposite edge|² / (9 · volume). */
function edgeEnergies(
  { mesh, ordered, topology, edgeUnknowns, extent }: EdgeSpace,
  materials: Material[],
): Float32Array {
  const { points, corners, meshCells } = ordered;
  const { cellEdges } = topology;
  const reluctivities = materials.map(({ mu }) => meanValue(invertTensor(mu)));
  const energies = new Float32Array(edgeUnknowns.length);
  const sides = new Float64Array(12);
  for (let at = 0; at < cellEdges.length; at++) {
    if (edgeUnknowns[cellEdges[at]] >= 0) continue;
    const cell = Math.floor(at / 6);
    for (let k = 0; k < 12; k++)
      sides[k] = points[3 * corners[4 * cell + ((k / 3) | 0)] + (k % 3)] - points[3 * corners[4 * cell + 3] + (k % 3)];
    const opposite = CELL_EDGES[5 - (at % 6)];
    let square = 0;
    for (let axis = 0; axis < 3; axis++) square += (sides[3 * opposite[0] + axis] - sides[3 * opposite[1] + axis]) ** 2;
    const volume = Math.abs(determinant3(sides)) / 6;
    if (volume > 0)
      energies[cellEdges[at]] += (reluctivities[mesh.cellParts[meshCells[cell]]] * square * extent) / (9 * volume);
  }
  return energies;
}

export function wallPotentials(
  pool: KernelPool,
  space: EdgeSpace,
  materials: Material[],
  kinds: Int32Array,
  { conductors }: Potentials,
): WallPotentials {
  const { edges } = space.topology;
  const [ofNode, count] = numberWallNodes(space, conductors);
  const energies = edgeEnergies(space, materials);
  const rows = energies.length - space.edgeUnknowns.reduce((free, first) => free + (first >= 0 ? 1 : 0), 0);
  const writer = new RowWriter(reserveMatrix(pool, rows, count, 2 * rows));
  for (let edge = 0; edge < energies.length; edge++) {
    if (space.edgeUnknowns[edge] >= 0) continue;
    const weight = Math.sqrt(energies[edge]);
    if (ofNode[edges[2 * edge]] >= 0) writer.add(ofNode[edges[2 * edge]], -weight);
    if (ofNode[edges[2 * edge + 1]] >= 0) writer.add(ofNode[edges[2 * edge + 1]], weight);
    writer.endRow();
  }
  const differences = writer.finish();
  const sums = transposeSparse(pool, differences);
  const laplacian = multiplySparse(pool, sums, differences);
  freeMatrices(pool, differences, sums);
  return { fields: differenceMatrix(pool, space, kinds, ofNode, count, count), laplacian };
}
