// Smoothed-aggregation hierarchies (Vaněk, Mandel and Brezina), for scalar and for vector Laplacians.
import type { KernelPool } from '../wasm/pool.js';
import { type Aggregates, aggregate, smoothProlongation } from './aggregation.js';
import { multiplyDense, orthonormalBasis, transposeDense } from './dense.js';
import { coarseDirections, type Directions, nearestAxes, spreadOverDirections } from './directions.js';
import type { SparseMatrix } from './sparse.js';
import { freeMatrices, multiplySparse, RowWriter, reserveMatrix, transposeSparse } from './sparse-algebra.js';

export interface Level {
  matrix: SparseMatrix;
  /** From the next level to this one, and its transpose. */
  prolongation: SparseMatrix;
  restriction: SparseMatrix;
}

/** Where one pass of a point smoother does too little. */
export interface SlowPart {
  /** 1 for each such row, and how many further passes they get. */
  rows: Uint8Array;
  passes: number;
  /** The vectors that even those leave, as a coarse space with its matrix. */
  lowEnergy?: Level & { coarse: SparseMatrix };
}

/** All matrices lie in the pool's heap. */
export interface Hierarchy {
  levels: Level[];
  /** The dense inverse of the last level's matrix. */
  coarsestInverse: SparseMatrix;
}

/** The dense inverse costs the cube of this. */
const COARSEST_ROWS = 120;
/** See `aggregate`. Eigenvalue iterations are far more sensitive to the scalar cycle than to the vector one. */
const SCALAR_STRENGTH = 0.3;
const VECTOR_STRENGTH = 0.15;

/** Directions that rounding has made singular are left out, so a semidefinite matrix does no harm. */
function denseInverse(pool: KernelPool, { rows, rowStarts, columnIndices, values }: SparseMatrix): SparseMatrix {
  const dense = new Float64Array(rows * rows);
  for (let row = 0; row < rows; row++) {
    for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) dense[row * rows + columnIndices[at]] = values[at];
  }
  const { vectors, kept } = orthonormalBasis(dense, rows, 1e-6);
  const inverse = multiplyDense(transposeDense(vectors, kept.length, rows), vectors, rows, kept.length, rows);
  const writer = new RowWriter(reserveMatrix(pool, rows, rows, rows * rows));
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < rows; column++) writer.add(column, inverse[row * rows + column]);
    writer.endRow();
  }
  return writer.finish();
}

/** A level with this prolongation P, and the next level's matrix Pᵀ A P. */
export function galerkinLevel(
  pool: KernelPool,
  matrix: SparseMatrix,
  prolongation: SparseMatrix,
): [Level, SparseMatrix] {
  const restriction = transposeSparse(pool, prolongation);
  const half = multiplySparse(pool, restriction, matrix);
  const coarse = multiplySparse(pool, half, prolongation);
  freeMatrices(pool, half);
  return [{ matrix, prolongation, restriction }, coarse];
}

/** The prolongation that gives each row the value of its aggregate. */
export function piecewiseConstant(pool: KernelPool, { count, owners }: Aggregates): SparseMatrix {
  const writer = new RowWriter(reserveMatrix(pool, owners.length, count, owners.length));
  for (let row = 0; row < owners.length; row++) {
    if (owners[row] >= 0) writer.add(owners[row], 1);
    writer.endRow();
  }
  return writer.finish();
}

/** Aggregates that are sure to be fewer: rows that nothing ties together are left to the smoother. */
function shrinkingAggregates(pool: KernelPool, matrix: SparseMatrix, share: number): Aggregates {
  const aggregates = aggregate(pool, matrix, share);
  return aggregates.count < 0.9 * matrix.rows ? aggregates : { count: 0, owners: aggregates.owners.fill(-1) };
}

function coarsen(
  pool: KernelPool,
  finest: SparseMatrix,
  prolongationOf: (matrix: SparseMatrix) => SparseMatrix,
): Hierarchy {
  const levels: Level[] = [];
  let matrix = finest;
  while (matrix.rows > COARSEST_ROWS) {
    const [level, coarse] = galerkinLevel(pool, matrix, prolongationOf(matrix));
    levels.push(level);
    matrix = coarse;
  }
  return { levels, coarsestInverse: denseInverse(pool, matrix) };
}

/** For a matrix whose smoothest vector is constant. */
export function scalarHierarchy(pool: KernelPool, laplacian: SparseMatrix): Hierarchy {
  return coarsen(pool, laplacian, (matrix) =>
    smoothProlongation(pool, matrix, piecewiseConstant(pool, shrinkingAggregates(pool, matrix, SCALAR_STRENGTH))),
  );
}

/**
 * For the vector Laplacian that the scalar `nodal` one gives along these directions. Its smoothest fields are constant
 * vectors. `nodal` also decides the aggregates, and is freed.
 */
export function vectorHierarchy(pool: KernelPool, nodal: SparseMatrix, directions: Directions): Hierarchy {
  let [fine, graph] = [directions, nodal];
  const hierarchy = coarsen(pool, spreadOverDirections(pool, nodal, fine, fine), (matrix) => {
    const aggregates = shrinkingAggregates(pool, graph, VECTOR_STRENGTH);
    const [level, coarseGraph] = galerkinLevel(pool, graph, piecewiseConstant(pool, aggregates));
    const coarse = coarseDirections(fine, aggregates);
    const axes = nearestAxes(pool, fine, matrix.rows);
    const prolongation = smoothProlongation(
      pool,
      matrix,
      spreadOverDirections(pool, level.prolongation, fine, coarse),
      axes,
    );
    pool.heap.free(axes);
    freeMatrices(pool, graph, level.prolongation, level.restriction);
    [fine, graph] = [coarse, coarseGraph];
    return prolongation;
  });
  freeMatrices(pool, graph);
  return hierarchy;
}
