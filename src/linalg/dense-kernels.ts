import { KernelPool } from '../wasm/pool.js';
import builds from './dense-eigen.as.ts?wasm';

let pool: KernelPool | undefined;

/** Runs `work` with the dense kernels. It gets zeroed arrays of these lengths, which are freed after it. */
export function withDenseKernels<T>(lengths: number[], work: (pool: KernelPool, ...arrays: Float64Array[]) => T): T {
  pool ??= KernelPool.serial(builds);
  const { heap } = pool;
  const arrays = lengths.map((length) => heap.allocate(Float64Array, length));
  try {
    return work(pool, ...arrays);
  } finally {
    heap.free(...arrays);
  }
}
