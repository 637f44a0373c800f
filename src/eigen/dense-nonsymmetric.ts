import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

/** A real eigenvalue with its vector, or a conjugate pair with the real and imaginary parts of the upper one's. */
export interface RealEigenspace {
  real: number;
  /** Not negative. */
  imaginary: number;
  vectors: Float64Array[];
}

/** All eigenpairs of a real matrix, stored row by row, by falling modulus. */
export function nonsymmetricEigen(matrix: Float64Array, size: number): RealEigenspace[] {
  const { realEigenvalues, imaginaryEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    Matrix.from1DArray(size, size, matrix),
  );
  const spaces = realEigenvalues.flatMap((real, index) => {
    const imaginary = imaginaryEigenvalues[index];
    const columns = imaginary > 0 ? [index, index + 1] : [index];
    const vectors = columns.map((column) => Float64Array.from(eigenvectorMatrix.getColumn(column)));
    return imaginary < 0 ? [] : [{ real, imaginary, vectors }];
  });
  return spaces.sort((a, b) => Math.hypot(b.real, b.imaginary) - Math.hypot(a.real, a.imaginary));
}
