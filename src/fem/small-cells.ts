import type { SparseMatrix, SplitPencil } from '../linalg/sparse.js';
import { RowWriter, reserveMatrix, transposeSparse } from '../linalg/sparse-algebra.js';
import type { KernelPool } from '../wasm/pool.js';
import { integrateCells } from './cell-matrices.js';
import { type EdgeElement, edgeElement } from './edge-element.js';
import type { EdgeSpace } from './edge-space.js';
import type { Material } from './material.js';

/**
 * K = rest + Cᵀ F C, where C holds the circulations around three faces of each small cell.
 *
 * An assembled K rounded to f32 no longer annihilates gradients, and on a cell of size h gives them an eigenvalue of
 * about ±10⁻⁶ / h². C holds only ±1, so the factored part does not. On a thin cell the same rounding would load
 * the higher functions of low energy, so C also picks out those functions, and F couples them to the circulations.
 * All arrays lie in the pool's heap.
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

/** The places in an element of the functions beyond Whitney's that have a curl. */
function higherRotational({ onEdge, onFace, inside }: EdgeElement): number[] {
  const isGradient = [...onFace, ...onFace, ...onFace, ...onFace, ...inside];
  return [...isGradient.keys()].filter((k) => !isGradient[k]).map((k) => 6 * onEdge.length + k);
}

/** Cells to integrate at a time. */
const BATCH = 512;

/** Takes the Whitney functions' stiffness on the listed cells out of the pencil's, and on `thin` ones all their coupling. */
export function factorSmallCells(
  pool: KernelPool,
  space: EdgeSpace,
  materials: Material[],
  pencil: SplitPencil,
  { round, thin }: Record<'round' | 'thin', number[]>,
): FactoredStiffness {
  const { element, cellUnknowns } = space;
  const [stiffness, stiffnessRemainder] = [pencil.stiffness, pencil.stiffnessRemainder].map((values) => {
    const copy = pool.heap.reserve(Float32Array, values.length);
    copy.set(values);
    return copy;
  });
  const rest = { ...pencil, stiffness, stiffnessRemainder };
  const higher = higherRotational(element);
  const [cellCount, coupledCount] = [round.length + thin.length, higher.length * thin.length];
  const rows = 3 * cellCount + coupledCount;
  const circulation = new RowWriter(reserveMatrix(pool, rows, pencil.rows, 9 * cellCount + coupledCount));
  const faceMass = new RowWriter(reserveMatrix(pool, rows, rows, 9 * cellCount + 6 * coupledCount));
  let firstRow = 0;

  const factor = (cells: Int32Array, integrated: EdgeElement, coupled: number[]): void => {
    const matrices = integrateCells(pool, space, materials, integrated, cells);
    const [stride, perEdge] = [integrated.size * (integrated.size + 1), integrated.onEdge.length];
    const stiffnessOf = (index: number, i: number, j: number): number =>
      matrices[stride * index + Math.max(i, j) * (Math.max(i, j) + 1) + 2 * Math.min(i, j)];
    const unknownOf = (index: number, place: number): number => cellUnknowns[cells[index] * element.size + place];
    const whitneyOf = (index: number, edge: number): number => unknownOf(index, edge * element.onEdge.length);
    for (let index = 0; index < cells.length; index++) {
      for (let face = 0; face < 3; face++) {
        const own = (3 + face) * perEdge;
        for (let k = 0; k < 3; k++) {
          const unknown = whitneyOf(index, FACE_EDGES[face][k]);
          if (unknown >= 0) circulation.add(unknown, SIGNS[k]);
          faceMass.add(firstRow + k, stiffnessOf(index, own, (3 + k) * perEdge));
        }
        for (let k = 0; k < coupled.length; k++) faceMass.add(firstRow + 3 + k, stiffnessOf(index, own, coupled[k]));
        circulation.endRow();
        faceMass.endRow();
      }
      for (let i = 0; i < 6; i++) {
        for (let j = 0; j < 6; j++)
          addEntry(rest, whitneyOf(index, i), whitneyOf(index, j), -stiffnessOf(index, i * perEdge, j * perEdge));
      }
      for (const place of coupled) {
        const unknown = unknownOf(index, place);
        if (unknown >= 0) circulation.add(unknown, 1);
        for (let k = 0; k < 3; k++) faceMass.add(firstRow + k, stiffnessOf(index, place, (3 + k) * perEdge));
        circulation.endRow();
        faceMass.endRow();
        for (let edge = 0; edge < 6; edge++) {
          const value = -stiffnessOf(index, place, edge * perEdge);
          addEntry(rest, unknown, whitneyOf(index, edge), value);
          addEntry(rest, whitneyOf(index, edge), unknown, value);
        }
      }
      firstRow += 3 + coupled.length;
    }
    pool.heap.free(matrices);
  };
  if (round.length > 0) factor(Int32Array.from(round), edgeElement(1), []);
  for (let at = 0; at < thin.length; at += BATCH) factor(Int32Array.from(thin.slice(at, at + BATCH)), element, higher);

  pool.heap.free(stiffnessRemainder);
  const finished = circulation.finish();
  return {
    rest: stiffness,
    circulation: finished,
    spread: transposeSparse(pool, finished),
    faceMass: faceMass.finish(),
  };
}
