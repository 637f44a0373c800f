// Smoothed-aggregation hierarchies (Vaněk, Mandel and Brezina), for scalar and for vector Laplacians.
import type { KernelPool } from '../wasm/pool.js';
import { type Aggregates, aggregate, smoothProlongation } from './aggregation.js';
import { multiplyDense, orthonormalBasis, transposeDense } from './dense.js';
import { symmetricEigen } from './dense-eigen.js';
import type { SparseMatrix } from './sparse.js';
import { freeMatrices, multiplySparse, RowWriter, reserveMatrix, transposeSparse } from './sparse-algebra.js';

export interface Level {
  matrix: SparseMatrix;
  /** From the next level to this one, and its transpose. */
  prolongation: SparseMatrix;
  restriction: SparseMatrix;
}

/** All matrices lie in the pool's heap. */
export interface Hierarchy {
  levels: Level[];
  /** The dense inverse of the last level's matrix. */
  coarsestInverse: SparseMatrix;
}

/** The unknowns of a vector field: up to three at a node, along orthonormal directions. */
export interface Directions {
  /** The first unknown of each node, and one entry more. */
  starts: Int32Array;
  /** x, y, z for each unknown. */
  vectors: Float32Array;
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

const AXES = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);

/** For each aggregate, the directions that its nodes can take between them. The axes keep the matrices sparsest. */
function coarseDirections({ starts, vectors }: Directions, { count, owners }: Aggregates): Directions {
  const moments = new Float64Array(9 * count);
  const isFree = new Uint8Array(count);
  for (let node = 0; node < owners.length; node++)
    if (owners[node] >= 0 && starts[node + 1] - starts[node] === 3) isFree[owners[node]] = 1;
  for (let node = 0; node < owners.length; node++) {
    if (owners[node] < 0 || isFree[owners[node]]) continue;
    for (let at = 3 * starts[node]; at < 3 * starts[node + 1]; at += 3) {
      for (let k = 0; k < 9; k++)
        moments[9 * owners[node] + k] += vectors[at + (k % 3)] * vectors[at + Math.floor(k / 3)];
    }
  }
  const coarse = { starts: new Int32Array(count + 1), vectors: new Float32Array(9 * count) };
  for (let owner = 0; owner < count; owner++) {
    let directions: Float64Array = AXES;
    if (!isFree[owner]) {
      const spread = symmetricEigen(moments.subarray(9 * owner, 9 * owner + 9), 3);
      const absent = spread.values.filter((value) => value <= 1e-3 * spread.values[2]).length;
      if (absent > 0) directions = spread.vectors.subarray(3 * absent);
    }
    coarse.vectors.set(directions, 3 * coarse.starts[owner]);
    coarse.starts[owner + 1] = coarse.starts[owner] + directions.length / 3;
  }
  return coarse;
}

/** The cosine between two directions, with rounding noise made zero so that it adds no entry. */
export function cosineBetween(a: Float32Array, i: number, b: Float32Array, j: number): number {
  const cosine = a[3 * i] * b[3 * j] + a[3 * i + 1] * b[3 * j + 1] + a[3 * i + 2] * b[3 * j + 2];
  return Math.abs(cosine) < 1e-5 ? 0 : cosine;
}

function constantFields(pool: KernelPool, fine: Directions, owners: Int32Array, coarse: Directions): SparseMatrix {
  const rows = fine.starts[owners.length];
  const writer = new RowWriter(reserveMatrix(pool, rows, coarse.starts[coarse.starts.length - 1], 3 * rows));
  for (let node = 0; node < owners.length; node++) {
    const owner = owners[node];
    for (let row = fine.starts[node]; row < fine.starts[node + 1]; row++) {
      if (owner >= 0) {
        for (let column = coarse.starts[owner]; column < coarse.starts[owner + 1]; column++) {
          const cosine = cosineBetween(fine.vectors, row, coarse.vectors, column);
          if (cosine !== 0) writer.add(column, cosine);
        }
      }
      writer.endRow();
    }
  }
  return writer.finish();
}

/** The axis that each unknown lies nearest to. */
function nearestAxes(pool: KernelPool, { vectors }: Directions, rows: number): Int32Array {
  const axes = pool.heap.reserve(Int32Array, rows);
  for (let row = 0; row < rows; row++)
    axes[row] = vectors[3 * row] ** 2 > 0.5 ? 0 : vectors[3 * row + 1] ** 2 > 0.5 ? 1 : 2;
  return axes;
}

/**
 * For a vector Laplacian, whose smoothest fields are constant vectors. `nodal` is the scalar Laplacian of the same
 * nodes, which decides the aggregates and is freed.
 */
export function vectorHierarchy(
  pool: KernelPool,
  laplacian: SparseMatrix,
  directions: Directions,
  nodal: SparseMatrix,
): Hierarchy {
  let [fine, graph] = [directions, nodal];
  const hierarchy = coarsen(pool, laplacian, (matrix) => {
    const aggregates = shrinkingAggregates(pool, graph, VECTOR_STRENGTH);
    const coarse = coarseDirections(fine, aggregates);
    const axes = nearestAxes(pool, fine, matrix.rows);
    const prolongation = smoothProlongation(pool, matrix, constantFields(pool, fine, aggregates.owners, coarse), axes);
    const [level, coarseGraph] = galerkinLevel(pool, graph, piecewiseConstant(pool, aggregates));
    pool.heap.free(axes);
    freeMatrices(pool, graph, level.prolongation, level.restriction);
    [fine, graph] = [coarse, coarseGraph];
    return prolongation;
  });
  freeMatrices(pool, graph);
  return hierarchy;
}
