import type { Counts } from '../../src/backends/gpu/device.js';
import { createGpuBackend, type GpuBackend, type GpuOptions } from '../../src/backends/gpu/gpu-backend.js';
import type { CavityOptions, CavityProblem } from '../../src/cavity/problem.js';
import { solveCavity } from '../../src/cavity/solve.js';

/** A solve on the GPU backend, with the device's counts after each iteration and at the end. */
export async function tracedSolve(problem: CavityProblem, options: CavityOptions, limits: Partial<GpuOptions> = {}) {
  let backend: GpuBackend | undefined;
  let deviceSeconds = 0;
  let largestReadBack = 0;
  const afterIteration: (Counts & { largestReadBack: number; pipelines: number })[] = [];
  const started = performance.now();
  const solution = await solveCavity(problem, {
    ...options,
    backend: 'gpu',
    async openGpu(wanted) {
      backend = await createGpuBackend({ ...wanted, ...limits });
      const { device, recorder } = backend;
      const [submit, readBack] = [recorder.submit.bind(recorder), device.readBack.bind(device)];
      // llvmpipe does its work within the submission, and other adapters while they are waited for.
      recorder.submit = () => {
        const start = performance.now();
        submit();
        deviceSeconds += (performance.now() - start) / 1e3;
      };
      device.readBack = async (buffer, bytes, use) => {
        const start = performance.now();
        largestReadBack = Math.max(largestReadBack, bytes);
        await readBack(buffer, bytes, use);
        deviceSeconds += (performance.now() - start) / 1e3;
      };
      return backend;
    },
    onProgress(progress) {
      if (backend && progress.iteration)
        afterIteration.push({
          ...structuredClone(backend.device.counts),
          largestReadBack,
          pipelines: backend.device.pipelines.count,
        });
      options.onProgress?.(progress);
    },
  });
  const { counts } = (backend as GpuBackend).device;
  const hostSeconds = (performance.now() - started) / 1e3 - deviceSeconds;
  return {
    solution,
    afterIteration,
    counts,
    traffic: { ...totalsOf(counts), readBacks: counts.readBacks, hostSeconds },
  };
}

export function totalsOf({ kernels }: Counts): { bytes: number; dispatches: number } {
  const sumOf = (key: 'bytes' | 'dispatches') => Object.values(kernels).reduce((sum, kernel) => sum + kernel[key], 0);
  return { bytes: sumOf('bytes'), dispatches: sumOf('dispatches') };
}
