import { afterAll, beforeAll, describe, test } from 'vitest';
import type { Backend } from '../../src/backends/backend.js';
import { CpuBackend } from '../../src/backends/cpu/cpu-backend.js';
import { createCpuPool } from '../../src/backends/cpu/cpu-pool.js';
import { createGpuBackend } from '../../src/backends/gpu/gpu-backend.js';
import type { KernelPool } from '../../src/wasm/pool.js';
import { failureChecks } from './failure-checks.js';
import { gpuSetups } from './gpu-setups.js';
import { operationChecks } from './operation-checks.js';
import { smootherChecks } from './smoother-checks.js';

function checkBackend(create: () => Promise<Backend>) {
  let backend: Backend;
  beforeAll(async () => {
    backend = await create();
  });
  afterAll(() => backend?.dispose());
  for (const [name, check] of Object.entries({ ...operationChecks, ...smootherChecks }))
    test(name, () => check(backend));
}

describe.each([1, 3])('WebAssembly on %i threads', (threads) => {
  let pool: KernelPool;
  afterAll(() => pool?.dispose());
  checkBackend(async () => {
    pool = await createCpuPool(threads);
    return new CpuBackend(pool);
  });
});

describe.each(Object.entries(gpuSetups))('WebGPU in Node, %s', (_, options) =>
  checkBackend(() => createGpuBackend(options)),
);

describe('WebGPU in Node', () => {
  for (const [name, check] of Object.entries(failureChecks)) test(name, check);
});
