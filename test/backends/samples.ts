import type { Backend, Panel } from '../../src/backends/backend.js';
import type { SparseMatrix } from '../../src/linalg/sparse.js';

/** A seeded stream of numbers in (-1, 1). */
export function randomStream(seed: number): () => number {
  let state = (seed * 2_654_435_761) % 2_147_483_647;
  return () => {
    state = (state * 16_807) % 2_147_483_647;
    return state / 2 ** 30 - 1;
  };
}

export interface Filled {
  panel: Panel;
  values: Float32Array;
  width: number;
}

/** A panel with room for 16 columns, of which `width` are set. */
export function filledPanel(backend: Backend, rows: number, width: number, valueAt: (at: number) => number): Filled {
  const panel = backend.createPanel(rows, 16);
  const values = new Float32Array(rows * width).map((_, at) => valueAt(at));
  backend.write(panel, width, values);
  return { panel, values, width };
}

/** An output that spoils the result if any of it is read before it is written. */
export function spoiledPanel(backend: Backend, rows: number, width = 16): Panel {
  return filledPanel(backend, rows, width, () => Number.NaN).panel;
}

function fromRows(rows: Map<number, number>[], columns: number): SparseMatrix {
  const rowStarts = new Int32Array(rows.length + 1);
  for (const [row, entries] of rows.entries()) rowStarts[row + 1] = rowStarts[row] + entries.size;
  const columnIndices = Int32Array.from(rows.flatMap((entries) => [...entries.keys()]));
  const values = Float32Array.from(rows.flatMap((entries) => [...entries.values()]));
  return { rows: rows.length, columns, rowStarts, columnIndices, values };
}

export function randomMatrix(rows: number, columns: number, lengthOf: (row: number) => number): SparseMatrix {
  const random = randomStream(rows + columns + 1);
  const entries = Array.from({ length: rows }, (_, row) => {
    const first = Math.floor(Math.abs(random()) * columns);
    // The step is a prime, so the columns are distinct.
    const indices = Array.from({ length: Math.min(columns, lengthOf(row)) }, (_, k) => (first + k * 7919) % columns);
    return new Map(indices.map((column) => [column, random()]));
  });
  return fromRows(entries, columns);
}

/**
 * A sum of squares s·vvᵀ, each joining two neighbouring blocks of rows, so it is positive semidefinite as an assembled
 * matrix is. Row i is then scaled by `scaleOf(i)`, as is column i. A `hub` is joined to every other row.
 */
export function assembledMatrix(
  blockStarts: Int32Array,
  scaleOf: (row: number) => number = () => 1,
  hub = -1,
): SparseMatrix {
  const random = randomStream(7);
  const blocks = blockStarts.length - 1;
  const size = blockStarts[blocks];
  const rows = Array.from({ length: size }, (_, row) => new Map([[row, 0]]));
  const addSquare = (members: number[], weight: number) => {
    const v = members.map((row) => weight * scaleOf(row) * random());
    for (const [i, row] of members.entries()) {
      for (const [j, column] of members.entries()) rows[row].set(column, (rows[row].get(column) ?? 0) + v[i] * v[j]);
    }
  };
  const rowsOf = (block: number) =>
    Array.from({ length: blockStarts[block + 1] - blockStarts[block] }, (_, i) => blockStarts[block] + i);
  for (let block = 0; block < blocks; block++) {
    for (const step of [1, 2, 17, 101]) addSquare([...new Set([block, (block + step) % blocks].flatMap(rowsOf))], 1);
  }
  if (hub >= 0) for (let row = 0; row < size; row++) if (row !== hub) addSquare([row, hub], 0.3);
  return fromRows(rows, size);
}

/** A x, by a plain loop in f64. */
export function product(a: SparseMatrix, x: ArrayLike<number>, width: number): Float64Array {
  const y = new Float64Array(a.rows * width);
  for (let row = 0; row < a.rows; row++) {
    for (let entry = a.rowStarts[row]; entry < a.rowStarts[row + 1]; entry++) {
      for (let j = 0; j < width; j++) y[row * width + j] += a.values[entry] * x[a.columnIndices[entry] * width + j];
    }
  }
  return y;
}

/** Throws unless the arrays differ by at most `tolerance` times the largest expected number. */
export function assertClose(what: string, actual: ArrayLike<number>, expected: ArrayLike<number>, tolerance = 2e-6) {
  if (actual.length !== expected.length) throw new Error(`${what}: ${actual.length} numbers, not ${expected.length}`);
  let largest = 0;
  for (let at = 0; at < expected.length; at++) largest = Math.max(largest, Math.abs(expected[at]));
  for (let at = 0; at < expected.length; at++) {
    if (!(Math.abs(actual[at] - expected[at]) <= tolerance * largest))
      throw new Error(`${what}: number ${at} is ${actual[at]}, not ${expected[at]}`);
  }
}
