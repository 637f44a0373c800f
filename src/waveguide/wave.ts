import { addScaled, dot } from '../linalg/dense.js';
import type { SparsePattern } from '../linalg/sparse.js';

/**
 * A mode as a solver finds it, in the section's units. Its vector holds the transverse unknowns e of E, and then the
 * axial unknowns of p = −γ Ez. Both are real unless β² is complex, and neither vanishes at cutoff.
 */
export interface Wave {
  k: number;
  /** The real and the imaginary part of β² = −γ². */
  betaSquared: [number, number];
  /** The real part, and the imaginary one if there is any. */
  vector: Float64Array[];
  residual: number;
  converged: boolean;
}

export type Product = (x: Float64Array) => Float64Array;

/** x ↦ A x, where A acts on the rows from `first` on. The other rows of the product are zero. */
export function productWith(
  { rows, rowStarts, columnIndices }: SparsePattern,
  values: Float64Array,
  first: number,
): Product {
  const filled = new Int32Array(rows)
    .map((_, row) => row)
    .filter((row) => values.subarray(rowStarts[row], rowStarts[row + 1]).some(Boolean));
  return (x) => {
    const y = new Float64Array(x.length);
    for (let index = 0; index < filled.length; index++) {
      const row = filled[index];
      let sum = 0;
      for (let at = rowStarts[row], end = rowStarts[row + 1]; at < end; at++)
        sum += values[at] * x[first + columnIndices[at]];
      y[first + row] = sum;
    }
    return y;
  };
}

export function inner(x: Float64Array, y: Float64Array): number {
  return dot(x, 0, y, 0, x.length);
}

/** Σ factors[i] · vectors[i] */
export function combination(vectors: Float64Array[], factors: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(vectors[0].length);
  vectors.forEach((vector, index) => {
    addScaled(sum, 0, factors[index], vector, 0, sum.length);
  });
  return sum;
}

/** The product of a complex vector, given by its parts, and a complex number. */
export function times(vector: Float64Array[], [real, imaginary]: [number, number]): Float64Array[] {
  if (vector.length === 1 && imaginary === 0) return [combination(vector, [real])];
  return [combination(vector, [real, -imaginary]), combination(vector, [imaginary, real])];
}

/** γ = √(−β²), with a decay that is not negative. */
export function gammaOf({ betaSquared: [real, imaginary] }: Wave): { decay: number; beta: number } {
  const size = Math.hypot(real, imaginary);
  return { decay: Math.sqrt((size - real) / 2), beta: Math.sqrt((size + real) / 2) * (imaginary > 0 ? -1 : 1) };
}
