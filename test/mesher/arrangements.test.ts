import { expect, test } from 'vitest';
import { meshModel } from '../../src/mesher/mesh-model.js';
import { arrangement, auditArrangement } from './arrangements.js';

// The full run: ARRANGEMENTS=300 npx vitest run test/mesher/arrangements.test.ts
const seeds = Array.from({ length: Number(process.env.ARRANGEMENTS ?? 16) }, (_, seed) => seed);

test.each(seeds)('random arrangement %i conforms to its shapes', async (seed) => {
  const model = arrangement(seed);
  const mesh = await meshModel(model, { degree: seed % 5 === 4 ? 3 : 2, size: 2.5 });
  expect(() => auditArrangement(model, mesh)).not.toThrow();
});
