import { seededRandom } from '../../base/random.js';
import { addScaled } from '../../linalg/dense.js';
import { symmetricEigen } from '../../linalg/dense-eigen.js';
import type { SparseMatrix } from '../../linalg/sparse.js';

/** The inverse of a block-diagonal D such that no eigenvalue of D⁻¹A is above 1. */
export interface BlockJacobi {
  /** Offsets of each block's rows. */
  starts: Int32Array;
  /** Offsets of each block's inverse. */
  inverseStarts: Int32Array;
  inverses: Float32Array;
}

/** A row that depends on the earlier rows of its block to within this share is left to them. f32 resolves no less. */
const SMALLEST_PIVOT = 1e-5;
/** The inverse of a smaller diagonal entry would come near the end of f32. */
const SMALLEST_DIAGONAL = 1e-34;
const LANCZOS_STEPS = 12;
/** Lanczos approaches the top of the spectrum from below. */
const MARGIN = 1.1;

/** Inverts a symmetric semidefinite block in place by Gauss-Jordan steps. A row without a pivot becomes zero. */
function invertBlock(block: Float64Array, size: number, diagonal: Float64Array): void {
  for (let i = 0; i < size; i++) diagonal[i] = block[i * size + i];
  for (let k = 0; k < size; k++) {
    const pivot = block[k * size + k];
    const inverse = pivot > Math.max(SMALLEST_PIVOT * diagonal[k], SMALLEST_DIAGONAL) ? 1 / pivot : 0;
    block[k * size + k] = 1;
    for (let j = 0; j < size; j++) block[k * size + j] *= inverse;
    for (let i = 0; i < size; i++) {
      if (i === k) continue;
      const factor = block[i * size + k];
      block[i * size + k] = 0;
      for (let j = 0; j < size; j++) block[i * size + j] -= factor * block[k * size + j];
    }
  }
}

function invertBlocks({ rowStarts, columnIndices, values }: SparseMatrix, starts: Int32Array): BlockJacobi {
  const count = starts.length - 1;
  const inverseStarts = new Int32Array(count + 1);
  let largest = 0;
  for (let index = 0; index < count; index++) {
    const size = starts[index + 1] - starts[index];
    inverseStarts[index + 1] = inverseStarts[index] + size * size;
    largest = Math.max(largest, size);
  }
  const inverses = new Float32Array(inverseStarts[count]);
  const block = new Float64Array(largest ** 2);
  const diagonal = new Float64Array(largest);
  for (let index = 0; index < count; index++) {
    const first = starts[index];
    const size = starts[index + 1] - first;
    for (let at = 0; at < size * size; at++) block[at] = 0;
    for (let i = 0; i < size; i++) {
      for (let entry = rowStarts[first + i]; entry < rowStarts[first + i + 1]; entry++) {
        const j = columnIndices[entry] - first;
        if (j >= 0 && j < size) block[i * size + j] = values[entry];
      }
    }
    invertBlock(block, size, diagonal);
    for (let at = 0; at < size * size; at++) inverses[inverseStarts[index] + at] = block[at];
  }
  return { starts, inverseStarts, inverses };
}

/** z = D⁻¹ r. Returns rᵀz. */
function applyInverse({ starts, inverseStarts, inverses }: BlockJacobi, r: Float64Array, z: Float64Array): number {
  let product = 0;
  for (let index = 0; index + 1 < starts.length; index++) {
    const first = starts[index];
    const end = starts[index + 1];
    for (let i = first, at = inverseStarts[index]; i < end; i++) {
      let sum = 0;
      for (let j = first; j < end; j++) sum += inverses[at++] * r[j];
      z[i] = sum;
      product += sum * r[i];
    }
  }
  return product;
}

/** y = a · A z + b · y. Returns zᵀA z. */
function multiplyOnto(matrix: SparseMatrix, z: Float64Array, a: number, y: Float64Array, b: number): number {
  const { rows, rowStarts, columnIndices, values } = matrix;
  let form = 0;
  for (let row = 0, entry = 0; row < rows; row++) {
    let sum = 0;
    for (const end = rowStarts[row + 1]; entry < end; entry++) sum += values[entry] * z[columnIndices[entry]];
    form += sum * z[row];
    y[row] = a * sum + b * y[row];
  }
  return form;
}

/** A repeatable start in which every row has the same weight, however it is scaled. */
function startVector({ starts, inverseStarts, inverses }: BlockJacobi, rows: number): Float64Array {
  const vector = new Float64Array(rows);
  const random = seededRandom(1);
  for (let index = 0; index + 1 < starts.length; index++) {
    const size = starts[index + 1] - starts[index];
    for (let i = 0; i < size; i++) {
      const inverse = inverses[inverseStarts[index] + i * (size + 1)];
      if (inverse > 0) vector[starts[index] + i] = (random() - 0.5) / Math.sqrt(inverse);
    }
  }
  return vector;
}

/** The largest Ritz value of D⁻¹A, by Lanczos in the inner product of D⁻¹. */
function largestRitzValue(matrix: SparseMatrix, jacobi: BlockJacobi): number {
  const { rows } = matrix;
  const tridiagonal = new Float64Array(LANCZOS_STEPS ** 2);
  const z = new Float64Array(rows);
  let current = startVector(jacobi, rows);
  let previous: Float64Array = new Float64Array(rows);
  let previousNorm = 1;
  for (let step = 0; step < LANCZOS_STEPS; step++) {
    const norm = Math.sqrt(applyInverse(jacobi, current, z));
    if (!(norm > 1e-6)) break;
    if (step > 0) tridiagonal[step * LANCZOS_STEPS + step - 1] = tridiagonal[(step - 1) * LANCZOS_STEPS + step] = norm;
    const alpha = multiplyOnto(matrix, z, 1 / norm, previous, -norm / previousNorm) / (norm * norm);
    addScaled(previous, 0, -alpha / norm, current, 0, rows);
    tridiagonal[step * LANCZOS_STEPS + step] = alpha;
    [current, previous, previousNorm] = [previous, current, norm];
  }
  return Math.max(...symmetricEigen(tridiagonal, LANCZOS_STEPS).values);
}

export function blockJacobi(matrix: SparseMatrix, starts: Int32Array): BlockJacobi {
  const jacobi = invertBlocks(matrix, starts);
  const bound = MARGIN * Math.max(1, largestRitzValue(matrix, jacobi));
  for (let at = 0; at < jacobi.inverses.length; at++) jacobi.inverses[at] /= bound;
  return jacobi;
}
