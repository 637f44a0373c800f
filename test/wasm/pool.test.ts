import { expect, test } from 'vitest';
import { TooLargeError } from '../../src/base/errors.js';
import { Heap } from '../../src/wasm/heap.js';
import { KernelPool } from '../../src/wasm/pool.js';
import builds from './squares.as.ts?wasm';

test('every item of every job is done exactly once', async () => {
  const pool = await KernelPool.create(builds, 3);
  const values = pool.heap.allocate(Float64Array, 10_007);
  for (let job = 0; job < 4000; job++) pool.run('addSquares', values.length, 1000, values, 0.5);
  pool.dispose();
  expect(values.every((value, index) => value === 2000 * index * index)).toBe(true);
});

test('a trap on any thread reaches the caller', async () => {
  const pool = await KernelPool.create(builds, 2);
  expect(() => pool.run('trap', 100, 1)).toThrow('trapped');
  pool.dispose();
});

test('freed neighbours merge, and come back zeroed', () => {
  const heap = new Heap();
  const [a, b, c] = [1, 2, 3].map((value) => heap.allocate(Int32Array, 1000).fill(value));
  heap.free(b, a);
  const merged = heap.allocate(Int32Array, 2000);
  expect(merged.byteOffset).toBe(a.byteOffset);
  expect(merged.some(Boolean)).toBe(false);
  expect(c.every((value) => value === 3)).toBe(true);
});

test('more than 4 GiB is refused', () => {
  expect(() => new Heap().allocate(Float64Array, 2 ** 29)).toThrow(TooLargeError);
});
