import type { SparseMatrix, SplitPencil } from '../linalg/sparse.js';
import { RowWriter, reserveMatrix, transposeSparse } from '../linalg/sparse-algebra.js';
import type { KernelPool } from '../wasm/pool.js';
import { integrateCells } from './cell-matrices.js';
import { edgeElement } from './edge-element.js';
import type { EdgeSpace } from './edge-space.js';
import type { Material } from './material.js';

/**
 * K = rest + Cᵀ F C, where C holds the circulations around three faces of each small cell.
 *
 * An assembled K rounded to f32 no longer annihilates gradients, and on a cell of size h gives them an eigenvalue of
 * about ±10⁻⁶ / h². C holds only ±1, so the factored part does not. All arrays lie in the pool's heap.
 */
export interface FactoredStiffness {
  rest: Float32Array;
  circulation: SparseMatrix;
  /** Cᵀ */
  spread: SparseMatrix;
  faceMass: SparseMatrix;
}

/** The edges of the faces 012, 013 and 023, which circulate as +, −, +. The last edge belongs to that face alone. */
const FACE_EDGES = [
  [0, 1, 3],
  [0, 2, 4],
  [1, 2, 5],
];
const SIGNS = [1, -1, 1];

/** Adds to an entry of the stiffness, in both its halves. */
function addEntry(
  { rowStarts, columnIndices, stiffness, stiffnessRemainder }: SplitPencil,
  row: number,
  column: number,
  value: number,
): void {
  if (row < 0 || column < 0) return;
  let at = rowStarts[row];
  while (columnIndices[at] !== column) at++;
  const sum = stiffness[at] + stiffnessRemainder[at] + value;
  stiffness[at] = sum;
  stiffnessRemainder[at] = sum - stiffness[at];
}

/** Takes the Whitney functions' stiffness on the listed cells out of the pencil's. */
export function factorSmallCells(
  pool: KernelPool,
  space: EdgeSpace,
  materials: Material[],
  pencil: SplitPencil,
  cells: Int32Array,
): FactoredStiffness {
  const { element, cellUnknowns } = space;
  const matrices = integrateCells(pool, space, materials, edgeElement(1), cells);
  const [stiffness, stiffnessRemainder] = [pencil.stiffness, pencil.stiffnessRemainder].map((values) => {
    const copy = pool.heap.reserve(Float32Array, values.length);
    copy.set(values);
    return copy;
  });
  const rest = { ...pencil, stiffness, stiffnessRemainder };
  const circulation = new RowWriter(reserveMatrix(pool, 3 * cells.length, pencil.rows, 9 * cells.length));
  const faceMass = new RowWriter(reserveMatrix(pool, 3 * cells.length, 3 * cells.length, 9 * cells.length));
  const stiffnessOf = (index: number, i: number, j: number): number =>
    matrices[42 * index + Math.max(i, j) * (Math.max(i, j) + 1) + 2 * Math.min(i, j)];
  const unknownOf = (index: number, edge: number): number =>
    cellUnknowns[cells[index] * element.size + edge * element.onEdge.length];
  for (let index = 0; index < cells.length; index++) {
    for (let face = 0; face < 3; face++) {
      for (let k = 0; k < 3; k++) {
        const unknown = unknownOf(index, FACE_EDGES[face][k]);
        if (unknown >= 0) circulation.add(unknown, SIGNS[k]);
        faceMass.add(3 * index + k, stiffnessOf(index, 3 + face, 3 + k));
      }
      circulation.endRow();
      faceMass.endRow();
    }
    for (let i = 0; i < 6; i++) {
      for (let j = 0; j < 6; j++) addEntry(rest, unknownOf(index, i), unknownOf(index, j), -stiffnessOf(index, i, j));
    }
  }
  pool.heap.free(matrices, stiffnessRemainder);
  const finished = circulation.finish();
  return {
    rest: stiffness,
    circulation: finished,
    spread: transposeSparse(pool, finished),
    faceMass: faceMass.finish(),
  };
}
