import { addScaled, congruence, dot, multiplyDense, orthonormalBasis } from './dense.js';

export interface Eigenpairs {
  /** Rising. */
  values: Float64Array;
  /** Row j is the eigenvector of value j. */
  vectors: Float64Array;
}

interface Tridiagonal {
  diagonal: Float64Array;
  /** Entry i couples i and i + 1. */
  coupling: Float64Array;
  /** Q, row by row, with Q A Qᵀ tridiagonal. */
  rotation: Float64Array;
}

/** A ← H A H on the leading `length` rows and columns of the lower triangle, where H = I − v vᵀ. */
function reflect(a: Float64Array, size: number, vStart: number, length: number, w: Float64Array): void {
  w.fill(0, 0, length);
  for (let row = 0; row < length; row++) {
    w[row] += dot(a, row * size, a, vStart, row + 1);
    addScaled(w, 0, a[vStart + row], a, row * size, row);
  }
  addScaled(w, 0, -dot(w, 0, a, vStart, length) / 2, a, vStart, length);
  for (let row = 0; row < length; row++) {
    const vRow = a[vStart + row];
    const wRow = w[row];
    for (let column = 0; column <= row; column++)
      a[row * size + column] -= vRow * w[column] + wRow * a[vStart + column];
  }
}

/** Householder's reduction, from the last row up. Each row's reflector takes the place of the entries it removes. */
function tridiagonalise(matrix: Float64Array, size: number): Tridiagonal {
  const a = matrix.slice();
  const coupling = new Float64Array(size);
  const scratch = new Float64Array(size);
  for (let row = size - 1; row > 0; row--) {
    const start = row * size;
    const last = a[start + row - 1];
    const norm = Math.sqrt(dot(a, start, a, start, row));
    if (norm === 0) continue;
    coupling[row - 1] = last > 0 ? -norm : norm;
    a[start + row - 1] -= coupling[row - 1];
    const scale = 1 / Math.sqrt(norm * (norm + Math.abs(last)));
    for (let column = 0; column < row; column++) a[start + column] *= scale;
    reflect(a, size, start, row, scratch);
  }
  const rotation = new Float64Array(size * size);
  for (let row = 0; row < size; row++) {
    for (let above = 0; above < row; above++) {
      addScaled(rotation, above * size, -dot(rotation, above * size, a, row * size, row), a, row * size, row);
    }
    rotation[row * size + row] = 1;
  }
  return { diagonal: Float64Array.from(coupling, (_, row) => a[row * size + row]), coupling, rotation };
}

function rotateRows(rotation: Float64Array, size: number, row: number, cosine: number, sine: number): void {
  for (let at = row * size, end = at + size; at < end; at++) {
    const upper = rotation[at];
    const lower = rotation[at + size];
    rotation[at] = cosine * upper + sine * lower;
    rotation[at + size] = cosine * lower - sine * upper;
  }
}

/** One implicit QR step with Wilkinson's shift on rows `first` to `last` (Golub and Van Loan, section 8.3). */
function chaseBulge({ diagonal: d, coupling: e, rotation }: Tridiagonal, first: number, last: number): void {
  const half = (d[last - 1] - d[last]) / 2;
  const shift = d[last] - e[last - 1] ** 2 / (half + (half < 0 ? -1 : 1) * Math.hypot(half, e[last - 1]));
  let x = d[first] - shift;
  let bulge = e[first];
  for (let row = first; row < last; row++) {
    const radius = Math.sqrt(x * x + bulge * bulge);
    const cosine = radius === 0 ? 1 : x / radius;
    const sine = radius === 0 ? 0 : bulge / radius;
    if (row > first) e[row - 1] = radius;
    const mixed = sine * (d[row + 1] - d[row]) + 2 * cosine * e[row];
    d[row] += sine * mixed;
    d[row + 1] -= sine * mixed;
    e[row] = cosine * mixed - e[row];
    x = e[row];
    bulge = sine * e[row + 1];
    if (row + 1 < last) e[row + 1] *= cosine;
    rotateRows(rotation, d.length, row, cosine, sine);
  }
}

/** All eigenpairs of a symmetric matrix, of which the lower triangle is read. The vectors are orthonormal. */
export function symmetricEigen(matrix: Float64Array, size: number): Eigenpairs {
  let largest = 0;
  for (let index = 0; index < matrix.length; index++) largest = Math.max(largest, Math.abs(matrix[index]));
  if (!Number.isFinite(largest)) throw new Error('A dense eigenproblem holds a number that is not finite.');
  const scale = largest || 1;
  const reduced = tridiagonalise(
    matrix.map((value) => value / scale),
    size,
  );
  const { diagonal, coupling, rotation } = reduced;
  const isNegligible = (row: number): boolean =>
    Math.abs(coupling[row]) <= Number.EPSILON * (Math.abs(diagonal[row]) + Math.abs(diagonal[row + 1])) + 1e-40;
  for (let last = size - 1, steps = 0; last > 0; ) {
    let first = last;
    while (first > 0 && !isNegligible(first - 1)) first--;
    if (first === last) last--;
    else if (++steps > 60 * size) throw new Error('The dense eigenvalue iteration did not converge.');
    else chaseBulge(reduced, first, last);
  }
  const order = Array.from(diagonal.keys()).sort((a, b) => diagonal[a] - diagonal[b]);
  const vectors = new Float64Array(size * size);
  for (let rank = 0; rank < size; rank++)
    vectors.set(rotation.subarray(order[rank] * size, (order[rank] + 1) * size), rank * size);
  return { values: Float64Array.from(order, (index) => diagonal[index] * scale), vectors };
}

/**
 * The eigenpairs of A x = λ B x, with xᵀ B x = 1. Directions in which B is singular to within `threshold`
 * (see `orthonormalBasis`) are left out, so there may be fewer than `size` pairs.
 */
export function generalizedEigen(a: Float64Array, b: Float64Array, size: number, threshold = 1e-13): Eigenpairs {
  const { vectors: basis, kept } = orthonormalBasis(b, size, threshold);
  const { values, vectors } = symmetricEigen(congruence(a, size, basis), kept.length);
  return { values, vectors: multiplyDense(vectors, basis, kept.length, kept.length, size) };
}
