// Small dense matrices in f64, stored row by row.

/**
 * A Bᵀ, for `rows` and `columns` rows of length `inner`. With `lowerOnly`, entries well above the diagonal stay zero.
 * Tiles of 2 × 4 sums take a third of the loads of single dot products.
 */
function rowProducts(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
  lowerOnly: boolean,
): Float64Array {
  const product = new Float64Array(rows * columns);
  for (let row = 0; row < rows; row += 2) {
    const next = Math.min(row + 1, rows - 1);
    const end = lowerOnly ? next + 1 : columns;
    let column = 0;
    for (; column + 4 <= end; column += 4) {
      let upper0 = 0;
      let upper1 = 0;
      let upper2 = 0;
      let upper3 = 0;
      let lower0 = 0;
      let lower1 = 0;
      let lower2 = 0;
      let lower3 = 0;
      for (let k = 0, at = column * inner; k < inner; k++, at++) {
        const x = a[row * inner + k];
        const y = a[next * inner + k];
        const b0 = b[at];
        upper0 += x * b0;
        lower0 += y * b0;
        const b1 = b[at + inner];
        upper1 += x * b1;
        lower1 += y * b1;
        const b2 = b[at + 2 * inner];
        upper2 += x * b2;
        lower2 += y * b2;
        const b3 = b[at + 3 * inner];
        upper3 += x * b3;
        lower3 += y * b3;
      }
      product[row * columns + column] = upper0;
      product[row * columns + column + 1] = upper1;
      product[row * columns + column + 2] = upper2;
      product[row * columns + column + 3] = upper3;
      product[next * columns + column] = lower0;
      product[next * columns + column + 1] = lower1;
      product[next * columns + column + 2] = lower2;
      product[next * columns + column + 3] = lower3;
    }
    for (; column < end; column++) {
      product[row * columns + column] = dot(a, row * inner, b, column * inner, inner);
      product[next * columns + column] = dot(a, next * inner, b, column * inner, inner);
    }
  }
  return product;
}

/** A B, for A of `rows` × `inner` and B of `inner` × `columns`. */
export function multiplyDense(
  a: Float64Array,
  b: Float64Array,
  rows: number,
  inner: number,
  columns: number,
): Float64Array {
  return rowProducts(a, transposeDense(b, inner, columns), rows, inner, columns, false);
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
  const product = rowProducts(rowProducts(basis, a, count, size, size, false), basis, count, size, count, true);
  for (let row = 0; row < count; row++) {
    for (let column = 0; column < row; column++) product[column * count + row] = product[row * count + column];
  }
  return product;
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
 * A vector is left out if its new part is so short that cancellation rules it: if that part's square is at most the share
 * `threshold` of the sum of its terms' squares.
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
    vectors[row + index] = 1;
    let terms = 0;
    for (let column = 0; column <= index; column++) terms += vectors[row + column] ** 2 * gram[column * size + column];
    if (!(remainder > threshold * terms && remainder > 0)) continue;
    const scale = 1 / Math.sqrt(remainder);
    for (let column = 0; column <= index; column++) vectors[row + column] *= scale;
    kept.push(index);
  }
  return { vectors: vectors.subarray(0, kept.length * size), kept };
}
