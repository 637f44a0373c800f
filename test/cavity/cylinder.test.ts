import { expect, test } from 'vitest';
import { solve } from '../../src/index.js';
import { largestDifference } from './interior-problems.js';

test("on a fine curved mesh at order 3, the cylinder of Palace's tutorial is within 1e-6 of its closed form", async () => {
  const [radius, height, eps] = [0.0274, 0.0548, 2.08];
  const k0 = (besselZero, halfWaves) =>
    Math.hypot(besselZero / radius, (halfWaves * Math.PI) / height) / Math.sqrt(eps);
  const [tm01, te11, te21] = [2.404825557695773, 1.841183781340659, 3.05423692822714];
  const { modes } = await solve({
    geometry: [{ name: 'filling', cylinder: { base: [0, 0, 0], axis: [0, 0, height], radius } }],
    materials: { filling: { eps } },
    mesh: { size: 0.007 },
    solve: { order: 3, modes: 6, backend: 'cpu' },
  });
  expect(
    largestDifference(modes, [k0(tm01, 0), k0(te11, 1), k0(te11, 1), k0(tm01, 1), k0(te21, 1), k0(te21, 1)]),
  ).toBeLessThan(1e-6);
});
