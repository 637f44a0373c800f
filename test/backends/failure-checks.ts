// How the GPU backend fails. Each check opens a backend of its own, since a failure is final.

import { createGpuBackend, type GpuBackend } from '../../src/backends/gpu/gpu-backend.js';
import { gpuSetups } from './gpu-setups.js';
import { filledPanel } from './samples.js';

async function assertFails(work: Promise<unknown>, pattern: RegExp) {
  const outcome = await work.then(() => 'no error', String);
  if (!pattern.test(outcome)) throw new Error(`Expected ${pattern}, and got: ${outcome}`);
}

/** Spoils a backend that has work pending, and expects the same error from then on. */
function afterSpoiling(spoil: (backend: GpuBackend) => void, pattern: RegExp, { whileWaiting = false } = {}) {
  return async () => {
    const backend = await createGpuBackend(gpuSetups['a thread a row']);
    try {
      const x = filledPanel(backend, 1000, 16, () => 1).panel;
      const dots = backend.columnDots(x, x);
      if (!whileWaiting) spoil(backend);
      const finishing = backend.finish();
      if (whileWaiting) spoil(backend);
      await assertFails(finishing, pattern);
      if (dots.some((sum) => sum !== 0)) throw new Error('Sums were delivered in spite of the failure.');
      await assertFails(backend.read(filledPanel(backend, 10, 4, () => 1).panel), pattern);
      backend.columnDots(x, x);
      await assertFails(backend.finish(), pattern);
    } finally {
      backend.dispose();
    }
  };
}

const LOST = /^GpuError: The GPU device on .* was lost.*cpu backend/;
const loseDevice = (backend: GpuBackend) => backend.device.gpu.destroy();

export const failureChecks: Record<string, () => Promise<void>> = {
  'a lost device is a GpuError': afterSpoiling(loseDevice, LOST),
  'so is one that is lost while a result is awaited': afterSpoiling(loseDevice, LOST, { whileWaiting: true }),
  'a validation error is a GpuError, and no number comes back': afterSpoiling(
    (backend) => backend.device.write(backend.device.createBuffer('too short', 64), new Float32Array(100)),
    /^GpuError: WebGPU failed on .*too short/s,
  ),
  'disposing of the backend ends a wait': afterSpoiling((backend) => backend.dispose(), /^GpuError: .*disposed/, {
    whileWaiting: true,
  }),
};
