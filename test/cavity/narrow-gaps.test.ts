import { expect, test } from 'vitest';
import { solve } from '../../src/index.js';

// The puck's modes converge in a few iterations, and share no field with the post's, which lies below them all.
const postBesidePuck = (halfWidth, gap, settings) => ({
  geometry: [
    { name: 'air', box: { min: [-8, -8, 0], max: [50, 8, 14] } },
    { name: 'puck', box: { min: [30, -5, 3], max: [44, 5, 11] } },
    { name: 'post', metal: true, box: { min: [-halfWidth, -halfWidth, 0], max: [halfWidth, halfWidth, 14 - gap] } },
  ],
  materials: { puck: { eps: 90 } },
  solve: { modes: 1, backend: 'cpu', figures: true, ...settings },
});

test.each([
  [3, 0.3, { order: 1 }],
  [1, 0.02, { order: 1 }],
  [3, 0.3, { order: 2 }],
])('the mode in the gap of a post (half-width %d, gap %d, %j) is not missed', async (halfWidth, gap, settings) => {
  const { modes, method, converged } = await solve(postBesidePuck(halfWidth, gap, settings));
  expect([method, converged]).toEqual(['lobpcg', true]);
  expect(modes[0].participation.air).toBeGreaterThan(0.99);
});

test('nor does Lanczos miss it', async () => {
  const { modes } = await solve({ ...postBesidePuck(3, 0.3, { order: 1, method: 'lanczos' }), mesh: { size: 3 } });
  expect(modes[0].participation.air).toBeGreaterThan(0.99);
});
