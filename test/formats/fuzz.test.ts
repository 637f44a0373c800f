import { expect, test } from 'vitest';
import { isAccepted, mutatedFile, PARSERS } from './fuzzer.js';

// scripts/fuzz.ts runs many more cases, and bounds their time and memory.
test.each(Object.keys(PARSERS))('mutated %s are read or refused, and never crash', async (kind) => {
  const outcomes = new Set();
  for (let seed = 1; seed <= Math.max(300, 20 * PARSERS[kind].files.length); seed++) {
    const fail = (error) => Promise.reject(new Error(`seed ${seed} of ${kind}`, { cause: error }));
    outcomes.add(await isAccepted(PARSERS[kind], mutatedFile(PARSERS[kind], seed)).catch(fail));
  }
  expect(outcomes).toEqual(new Set([true, false]));
});
