import { createGpuBackend, type GpuBackend } from '../../src/backends/gpu/gpu-backend.js';
import { blockCavity } from './cavity.js';
import { timeKernels } from './kernels.js';
import { climbLadder } from './ladder.js';
import type { Report } from './report.js';

export interface Update {
  report: Report;
  status: string;
  isLast?: boolean;
}

async function openGpu({ notes }: Report): Promise<GpuBackend | undefined> {
  try {
    const gpu = await createGpuBackend({ software: true });
    if (gpu.isSoftware)
      notes.push(`${gpu.adapter} imitates a graphics card on the processor. Its times say nothing about a card.`);
    return gpu;
  } catch (error) {
    notes.push(`Only the processor is measured. ${(error as Error).message}`);
    return undefined;
  }
}

/** Fills the report, and yields what it is about to do. */
async function* measure(report: Report, budget: number): AsyncGenerator<string> {
  if (!crossOriginIsolated)
    report.notes.push('This page is not cross-origin isolated, so the processor uses one thread.');
  const gpu = await openGpu(report);
  report.variants = gpu?.variants;
  yield 'Timing the kernels';
  try {
    // Panels of 26 MB do not fit a card's cache. A software adapter would take minutes over them.
    for await (const timing of timeKernels(blockCavity(gpu?.isSoftware ? 18 : 39), gpu)) {
      report.kernels.push(timing);
      yield 'Timing the kernels';
    }
  } finally {
    gpu?.dispose();
  }
  yield* climbLadder(report, gpu !== undefined, budget);
}

self.onmessage = async ({ data: budget }: MessageEvent<number>) => {
  const date = new Date().toISOString();
  const report: Report = { format: 1, date, browser: navigator.userAgent, notes: [], solves: [], kernels: [] };
  const post = (status: string, isLast = false) => postMessage({ report, status, isLast } satisfies Update);
  try {
    for await (const status of measure(report, budget)) post(`${status}…`);
    post('Done.', true);
  } catch (error) {
    post(`Failed: ${(error as Error).message}`, true);
  }
};
