// With a diagonal block of A as L D Lᵀ, the columns z of L⁻ᵀ are orthogonal in energy, and Σ z zᵀ / d is its inverse. Most
// terms are no larger than a point smoother's. The few others span what the smoother leaves.
import type { KernelPool } from '../wasm/pool.js';
import type { SparseMatrix } from './sparse.js';

/** A column is kept if its energy is below this share of its terms' energies. */
const LOW_ENERGY = 0.1;
/** Added to the unit diagonal. A's entries are f32, and a column with no more energy than this may be a null vector. */
const SHIFT = 3e-7;
/** An entry is dropped if it is below this, in a column of unit energy and with A's diagonal as 1. */
const LEAST_ENTRY = 0.02;
/** Columns with a larger pivot are seldom low in energy, and are not tried. */
const LARGEST_PIVOT = 0.6;
/** The most entries that a block's columns may have, for each of its rows. */
const ENTRIES_PER_ROW = 24;
/** The factorisation works in a dense array of the square of this. Larger blocks are left to the smoother. */
const MOST_ROWS = 3000;
const ELIMINATED = 2 ** 30;

/** L D Lᵀ of one block at a time, scaled to a unit diagonal, in the order of minimum degree. */
class BlockFactor {
  size = 0;
  /** By step: the row that is eliminated, and its pivot. */
  readonly order: Int32Array;
  readonly pivots: Float64Array;
  /** What is left to eliminate. It is all zero between blocks. */
  private readonly dense: Float64Array;
  private readonly degrees: Int32Array;
  /** The columns of L, by step. */
  private readonly starts: Int32Array;
  private readonly rows: Int32Array;
  private readonly factors: Float64Array;

  constructor(largest: number) {
    this.order = new Int32Array(largest);
    this.pivots = new Float64Array(largest);
    this.dense = new Float64Array(largest ** 2);
    this.degrees = new Int32Array(largest);
    this.starts = new Int32Array(largest + 1);
    this.rows = new Int32Array((largest * (largest - 1)) / 2);
    this.factors = new Float64Array(this.rows.length);
  }

  /** `places` holds the place of each of the block's `members`, and −1 for other rows. */
  factorise(matrix: SparseMatrix, members: number[], places: Int32Array, scales: Float64Array): void {
    const { rowStarts, columnIndices, values } = matrix;
    const { dense, degrees } = this;
    const size = members.length;
    this.size = size;
    degrees.fill(0, 0, size);
    for (let i = 0; i < size; i++) {
      const row = members[i];
      dense[i * size + i] = 1 + SHIFT;
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) {
        const j = places[columnIndices[at]];
        if (j < 0 || j >= i) continue;
        dense[i * size + j] = dense[j * size + i] = values[at] * scales[row] * scales[members[j]];
        degrees[i]++;
        degrees[j]++;
      }
    }
    for (let step = 0; step < size; step++) this.eliminate(step);
  }

  /** Sets z to the column of L⁻ᵀ for this step, and returns zᵀ z. */
  column(step: number, z: Float64Array): number {
    const { order, starts, rows, factors } = this;
    z.fill(0, 0, this.size);
    z[order[step]] = 1;
    let square = 1;
    for (let earlier = step - 1; earlier >= 0; earlier--) {
      let sum = 0;
      for (let at = starts[earlier], end = starts[earlier + 1]; at < end; at++) sum -= factors[at] * z[rows[at]];
      z[order[earlier]] = sum;
      square += sum * sum;
    }
    return square;
  }

  private eliminate(step: number): void {
    const { size, dense, degrees, rows, factors } = this;
    let k = 0;
    for (let i = 1; i < size; i++) if (degrees[i] < degrees[k]) k = i;
    const pivot = Math.max(dense[k * size + k], SHIFT);
    dense[k * size + k] = 0;
    degrees[k] = ELIMINATED;
    const first = this.starts[step];
    let end = first;
    for (let j = 0; j < size; j++) {
      if (dense[k * size + j] === 0) continue;
      rows[end] = j;
      factors[end++] = dense[k * size + j] / pivot;
      dense[k * size + j] = dense[j * size + k] = 0;
    }
    for (let p = first; p < end; p++) {
      let filled = -1;
      for (let q = first, row = rows[p] * size; q < end; q++) {
        const entry = dense[row + rows[q]];
        if (entry === 0) filled++;
        // The product is the same for both triangles, so they keep the same zeros.
        dense[row + rows[q]] = entry - factors[p] * factors[q] * pivot;
      }
      degrees[rows[p]] += filled;
    }
    this.order[step] = k;
    this.pivots[step] = pivot;
    this.starts[step + 1] = end;
  }
}

/** 1 / √a_ii of the rows that have a block, or 0. */
function unitScales({ rows, rowStarts, columnIndices, values }: SparseMatrix, blocks: Int32Array): Float64Array {
  const scales = new Float64Array(rows);
  for (let row = 0; row < rows; row++) {
    for (let at = rowStarts[row]; blocks[row] >= 0 && at < rowStarts[row + 1]; at++)
      if (columnIndices[at] === row && values[at] > 0) scales[row] = values[at] ** -0.5;
  }
  return scales;
}

/**
 * Vectors of low energy, each within one diagonal block of a semidefinite matrix, as the rows of a matrix in the pool's
 * heap. Undefined if there are none. `blocks` has the block of each row, or −1.
 */
export function lowEnergyVectors(
  { heap }: KernelPool,
  matrix: SparseMatrix,
  blocks: Int32Array,
): SparseMatrix | undefined {
  const scales = unitScales(matrix, blocks);
  const byBlock: number[][] = [];
  for (let row = 0; row < matrix.rows; row++) {
    if (scales[row] === 0) continue;
    byBlock[blocks[row]] ??= [];
    byBlock[blocks[row]].push(row);
  }
  const chosen = byBlock.filter(({ length }) => length > 1 && length <= MOST_ROWS);
  const largest = chosen.reduce((most, { length }) => Math.max(most, length), 0);
  const factor = new BlockFactor(largest);
  const places = new Int32Array(matrix.rows).fill(-1);
  const z = new Float64Array(largest);
  const rowStarts = [0];
  const columnIndices: number[] = [];
  const values: number[] = [];
  for (const members of chosen) {
    for (let place = 0; place < members.length; place++) places[members[place]] = place;
    factor.factorise(matrix, members, places, scales);
    for (const row of members) places[row] = -1;
    const full = values.length + (ENTRIES_PER_ROW - 1) * members.length;
    const { pivots } = factor;
    const steps = [...members.keys()].filter((step) => pivots[step] <= LARGEST_PIVOT);
    for (const step of steps.sort((a, b) => pivots[a] - pivots[b])) {
      if (values.length > full) break;
      const pivot = pivots[step];
      const energy = pivot / factor.column(step, z);
      if (energy > LOW_ENERGY || energy < 2 * SHIFT) continue;
      const toUnitEnergy = pivot ** -0.5;
      for (let place = 0; place < members.length; place++) {
        if (Math.abs(z[place]) * toUnitEnergy < LEAST_ENTRY) continue;
        columnIndices.push(members[place]);
        values.push(z[place] * toUnitEnergy * scales[members[place]]);
      }
      rowStarts.push(values.length);
    }
  }
  if (values.length === 0) return undefined;
  return {
    rows: rowStarts.length - 1,
    columns: matrix.rows,
    rowStarts: heap.hold(Int32Array.from(rowStarts)),
    columnIndices: heap.hold(Int32Array.from(columnIndices)),
    values: heap.hold(Float32Array.from(values)),
  };
}
