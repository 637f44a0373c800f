import { serialCpuPool } from '../backends/cpu/cpu-pool.js';
import { TooLargeError } from '../base/errors.js';
import { machineMemory } from '../base/platform.js';
import { blockSize } from '../eigen/lobpcg.js';
import type { EdgeSpace } from '../fem/edge-space.js';
import { cellCount } from '../mesh/mesh.js';
import { HEAP_LIMIT } from '../wasm/heap.js';
import type { CavityOptions, CavityProblem } from './problem.js';
import { cavitySpace } from './space.js';

export interface CavitySize {
  unknowns: number;
  /** Peak memory of an iterative solve. */
  bytes: number;
  /** The most that `bytes` may be, on this machine. */
  limit: number;
}

type SizeOptions = Pick<CavityOptions, 'order' | 'complete' | 'modes'>;

/** Entries in a row of K and M on a large mesh, by the number of functions in a cell. */
const ROW_LENGTHS: Record<number, number> = { 6: 16.5, 12: 33, 20: 44, 30: 70, 45: 90 };

/** The factors are fitted to measured peaks, and lie about a tenth above them. */
function sizeOf({ unknowns, element, ordered }: EdgeSpace, modes: number): CavitySize {
  const block = blockSize(modes);
  const cells = ordered.meshCells.length;
  const matrices = cells * (130 + 4 * element.size) + unknowns * (27 * ROW_LENGTHS[element.size] + 380);
  const panels = unknowns * 4 * Math.min(16, block) * (5 * Math.ceil(block / 16) + 5) * 1.15;
  const outsideHeap = cells * (100 + 4 * element.size) + unknowns * 4 * modes + 60e6;
  return {
    unknowns,
    bytes: Math.round(matrices + panels + outsideHeap),
    limit: Math.min(machineMemory(), HEAP_LIMIT + outsideHeap),
  };
}

/** Checks the problem, and tells its size without solving it. */
export function estimateCavity(problem: CavityProblem, options: SizeOptions): CavitySize {
  return serialCpuPool().useOnce((pool) => sizeOf(cavitySpace(pool, problem, options), options.modes));
}

export function requireRoom(space: EdgeSpace, modes: number): void {
  const { unknowns, bytes, limit } = sizeOf(space, modes);
  if (bytes <= limit) return;
  const gib = (count: number): string => `${(count / 2 ** 30).toFixed(1)} GiB`;
  throw new TooLargeError(
    `${modes} modes of ${unknowns.toLocaleString('en-US')} unknowns need about ${gib(bytes)} of memory, and ${gib(limit)} can be used. Use a coarser mesh, a lower order or fewer modes.`,
  );
}

/** A little less than the heap that a solve will fill, told from the number of cells alone. */
export function leastHeapBytes({ mesh }: CavityProblem, { order, modes }: SizeOptions): number {
  return Math.min(2 ** 30, cellCount(mesh) * [1, 8, 40][order - 1] * (800 + 28 * Math.min(16, blockSize(modes))));
}
