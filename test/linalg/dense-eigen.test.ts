import { expect, test } from 'vitest';
import { congruence, multiplyDense } from '../../src/linalg/dense.js';
import { generalizedEigen, symmetricEigen } from '../../src/linalg/dense-eigen.js';

const matrixOf = (size, entry) =>
  Float64Array.from({ length: size * size }, (_, at) => entry(Math.floor(at / size), at % size));
const largestDifference = (a, b) => Math.max(...a.map((value, at) => Math.abs(value - b[at])));

test.each([1, 2, 3, 40, 67])('the matrix min(i, j) of size %i has its closed-form eigenvalues', (size) => {
  const matrix = matrixOf(size, (i, j) => Math.min(i, j) + 1);
  const { values, vectors } = symmetricEigen(matrix, size);
  const exact = values.map((_, k) => 0.25 / Math.sin(((2 * (size - k) - 1) * Math.PI) / (4 * size + 2)) ** 2);
  expect(largestDifference(values, exact)).toBeLessThan(1e-11);
  expect(
    largestDifference(
      congruence(matrix, size, vectors),
      matrixOf(size, (i, j) => (i === j ? exact[i] : 0)),
    ),
  ).toBeLessThan(1e-11);
});

test('a many-fold eigenvalue gets orthonormal vectors', () => {
  const { values, vectors } = symmetricEigen(
    matrixOf(30, () => 1),
    30,
  );
  expect(largestDifference(values, [...Array(29).fill(0), 30])).toBeLessThan(1e-13);
  const identity = matrixOf(30, (i, j) => Number(i === j));
  expect(largestDifference(congruence(identity, 30, vectors), identity)).toBeLessThan(1e-13);
});

test('linear elements on a string have their closed-form eigenvalues', () => {
  const band = (middle, side) => matrixOf(12, (i, j) => [middle, side][Math.abs(i - j)] ?? 0);
  const { values } = generalizedEigen(band(2, -1), band(4, 1), 12);
  const cosines = values.map((_, k) => Math.cos(((k + 1) * Math.PI) / 13));
  expect(
    largestDifference(
      values,
      cosines.map((c) => (1 - c) / (2 + c)),
    ),
  ).toBeLessThan(1e-13);
});

test('a repeated basis vector is left out', () => {
  const { values } = generalizedEigen(
    Float64Array.of(2, 2, 0, 2, 2, 0, 0, 0, 5),
    Float64Array.of(1, 1, 0, 1, 1, 0, 0, 0, 1),
    3,
  );
  expect([...values]).toEqual([2, 5]);
});

test.each([
  [1, 1, 1],
  [3, 5, 9],
  [5, 4, 70],
  [2, 0, 4],
])('a product of %i × %i and a matrix of %i columns is that of a plain loop', (rows, inner, columns) => {
  const [a, b] = [rows, columns].map((count) =>
    Float64Array.from({ length: count * inner }, (_, at) => ((at * at) % 11) - 5),
  );
  const plain = new Float64Array(rows * columns).map((_, at) => {
    let sum = 0;
    for (let k = 0; k < inner; k++) sum += a[Math.floor(at / columns) * inner + k] * b[k * columns + (at % columns)];
    return sum;
  });
  expect(multiplyDense(a, b, rows, inner, columns)).toEqual(plain);
});
