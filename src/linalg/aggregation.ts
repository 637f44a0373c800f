import type { KernelPool } from '../wasm/pool.js';
import type { SparseMatrix } from './sparse.js';
import {
  accumulateCounts,
  arraysOf,
  freeMatrices,
  multiplySparse,
  rangeLength,
  reserveMatrix,
} from './sparse-algebra.js';

export const tune = (name: string, value: number): number => Number(globalThis.process?.env[name] ?? value);

export interface Aggregates {
  count: number;
  /** The aggregate of each row, or −1 for a row that needs no coarse correction. */
  owners: Int32Array;
}

function diagonalScales(pool: KernelPool, matrix: SparseMatrix): Float32Array {
  const scales = pool.heap.reserve(Float32Array, matrix.rows);
  pool.run('diagonalScales', matrix.rows, rangeLength(pool, matrix), ...arraysOf(matrix), scales);
  return scales;
}

/** Groups the rows of a Laplacian along their strong ties. */
export function aggregate(pool: KernelPool, matrix: SparseMatrix): Aggregates {
  const { heap } = pool;
  const scales = diagonalScales(pool, matrix);
  const strongest = heap.reserve(Float32Array, matrix.rows);
  const owners = heap.reserve(Int32Array, matrix.rows).fill(-1);
  pool.run('strongestTies', matrix.rows, rangeLength(pool, matrix), ...arraysOf(matrix), scales, strongest);
  const count = pool.call(
    'aggregate',
    matrix.rows,
    ...arraysOf(matrix),
    scales,
    strongest,
    tune('STRONG', 0.3),
    owners,
  );
  const aggregates = { count, owners: owners.slice() };
  heap.free(scales, strongest, owners);
  return aggregates;
}

/** One damped Jacobi step on a piecewise constant prolongation, which is freed. `kinds` tells vector components apart. */
export function smoothProlongation(
  pool: KernelPool,
  matrix: SparseMatrix,
  tentative: SparseMatrix,
  kinds?: Int32Array,
): SparseMatrix {
  const { rows } = matrix;
  const scales = diagonalScales(pool, matrix);
  const rowStarts = pool.heap.allocate(Int32Array, rows + 1);
  const inputs = [...arraysOf(matrix), scales, kinds ?? 0, tune('FILTER', 0.02), tune('DAMP', 1.8)];
  pool.run('jacobiStep', rows, rangeLength(pool, matrix), ...inputs, rowStarts, 0, 0);
  const step = reserveMatrix(pool, rows, rows, accumulateCounts(pool, rowStarts), rowStarts);
  pool.run('jacobiStep', rows, rangeLength(pool, matrix), ...inputs, ...arraysOf(step));
  const prolongation = multiplySparse(pool, step, tentative);
  freeMatrices(pool, step, tentative);
  pool.heap.free(scales);
  return prolongation;
}
