import { KernelPool } from '../../wasm/pool.js';
import builds from './kernels.as.ts?wasm';

/** Threads and a heap for assembly, multigrid set-up and the CPU backend. The caller disposes of it. */
export function createCpuPool(threads?: number): Promise<KernelPool> {
  return KernelPool.create(builds, threads);
}
