import { expect, test } from 'vitest';
import { missingEigenvalues } from '../../src/eigen/certificate.js';
import { analysed, brickCavity } from '../ldlt/pencils.js';

// A cube's modes come in sets of 3, 2, 6, 6, 3, …
const { pencil, eigenvalues, nullity } = brickCavity(8, 8, 8);

async function missing(values: number[], skipped = 0, isRestOfSpectrum = false) {
  const claim = { values, residual: 3e-5, preceding: nullity + skipped, isRestOfSpectrum };
  return missingEigenvalues(await analysed(pencil), claim);
}

test.each([1, 3, 4, 5, 8, 11, 30])('the lowest %i modes are certified, even where they cut a set', async (count) => {
  expect(await missing(eigenvalues.slice(0, count))).toBe(0);
});

test('values with the error that their residual allows are certified', async () => {
  expect(await missing(eigenvalues.slice(0, 8).map((value, index) => value * (1 + index * 1e-9)))).toBe(0);
});

test.each([0, 2, 4])('withholding mode %i fails the certificate, whether or not a set is cut', async (withheld) => {
  for (const count of [8, 11]) expect(await missing(eigenvalues.slice(0, count).toSpliced(withheld, 1))).toBe(1);
});

test('a false or doubled mode fails the certificate', async () => {
  expect(await missing([0.1, ...eigenvalues.slice(0, 5)])).toBe(-1);
  expect(await missing([eigenvalues[0], ...eigenvalues.slice(0, 8)])).toBe(-1);
});

test('a range within the spectrum must start with its first mode', async () => {
  expect(await missing(eigenvalues.slice(5, 15), 5)).toBe(0);
  expect(await missing(eigenvalues.slice(6, 15), 5)).toBe(1);
});

test('a short list is certified only if the spectrum ends with it', async () => {
  const skipped = eigenvalues.length - 4;
  expect(await missing(eigenvalues.slice(skipped), skipped, true)).toBe(0);
  expect(await missing(eigenvalues.slice(skipped, -1), skipped, true)).toBe(1);
});
