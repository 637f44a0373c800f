// Small dense matrices in f64, stored row by row.

/** A B, for A of `rows` × `inner` and B of `inner` × `columns`. */
export function multiplyDense(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): Float64Array {
  const product = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    const target = row * columns;
    let k = 0;
    for (; k + 4 <= inner; k += 4) {
      const at = row * inner + k;
      const a0 = a[at];
      const a1 = a[at + 1];
      const a2 = a[at + 2];
      const a3 = a[at + 3];
      for (let column = 0, source = k * columns; column < columns; column++, source++) {
        product[target + column] +=
          a0 * b[source] + a1 * b[source + columns] + a2 * b[source + 2 * columns] + a3 * b[source + 3 * columns];
      }
    }
    for (; k < inner; k++) {
      const factor = a[row * inner + k];
      for (let column = 0; column < columns; column++) product[target + column] += factor * b[k * columns + column];
    }
  }
  return product;
}

export function transposeDense(a: Float64Array, rows: number, columns: number): Float64Array {
  const transposed = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row++) {
    for (let column = 0; column < columns; column++) transposed[column * rows + row] = a[row * columns + column];
  }
  return transposed;
}

/** V A Vᵀ: the symmetric A, of `size` rows, in the basis of the rows of V. */
export function congruence(a: Float64Array, size: number, basis: Float64Array): Float64Array {
  const count = size === 0 ? 0 : basis.length / size;
  const half = multiplyDense(basis, a, count, size, size);
  return multiplyDense(half, transposeDense(basis, count, size), count, size, count);
}

export function dot(a: Float64Array, aStart: number, b: Float64Array, bStart: number, length: number): number {
  let even = 0;
  let odd = 0;
  let index = 0;
  for (; index + 2 <= length; index += 2) {
    even += a[aStart + index] * b[bStart + index];
    odd += a[aStart + index + 1] * b[bStart + index + 1];
  }
  return index < length ? even + odd + a[aStart + index] * b[bStart + index] : even + odd;
}

/** y += factor · x, on `length` entries from the given offsets. */
export function addScaled(
  y: Float64Array,
  yStart: number,
  factor: number,
  x: Float64Array,
  xStart: number,
  length: number,
): void {
  for (let index = 0; index < length; index++) y[yStart + index] += factor * x[xStart + index];
}

export interface OrthonormalBasis {
  /** One row for each kept index: the coefficients of a vector of unit length. */
  vectors: Float64Array;
  /** The indices that were kept, rising. */
  kept: number[];
}

/**
 * Gram–Schmidt on vectors known by their Gram matrix G, so that V G Vᵀ = I and Vᵀ V inverts G on what was kept.
 * A vector is left out if at most the share `threshold` of its squared length is new.
 */
export function orthonormalBasis(gram: Float64Array, size: number, threshold: number): OrthonormalBasis {
  const vectors = new Float64Array(size * size);
  const kept: number[] = [];
  for (let index = 0; index < size; index++) {
    const row = kept.length * size;
    let remainder = gram[index * size + index];
    vectors.fill(0, row, row + size);
    for (let earlier = 0; earlier < kept.length; earlier++) {
      const length = kept[earlier] + 1;
      const overlap = dot(vectors, earlier * size, gram, index * size, length);
      remainder -= overlap * overlap;
      addScaled(vectors, row, -overlap, vectors, earlier * size, length);
    }
    if (!(remainder > threshold * gram[index * size + index] && remainder > 0)) continue;
    vectors[row + index] = 1;
    const scale = 1 / Math.sqrt(remainder);
    for (let column = 0; column <= index; column++) vectors[row + column] *= scale;
    kept.push(index);
  }
  return { vectors: vectors.subarray(0, kept.length * size), kept };
}
