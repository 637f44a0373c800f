import { TooLargeError } from '../base/errors.js';
import { machineMemory } from '../base/platform.js';
import { cellCount } from '../mesh/mesh.js';
import { HEAP_LIMIT } from '../wasm/heap.js';
import type { Formulation, GuideProblem } from './problem.js';

export interface GuideSize {
  /** Those on walls are not left out, so there are a few per cent too many. */
  unknowns: number;
  /** An estimate of the memory that solving needs. */
  bytes: number;
  /** The most that `bytes` may be, on this machine. About half of them lie in WebAssembly's heap. */
  limit: number;
}

/** For each order. A large mesh has half a vertex and one and a half edges for each triangle. */
const AXIAL_PER_CELL = [0, 0.5, 2, 4.5];
const TRANSVERSE_PER_CELL = [0, 1.5, 5, 10.5];

export function guideSize(
  { mesh }: GuideProblem,
  order: number,
  modes: number,
  kind: Formulation | 'travelling',
): GuideSize {
  const [axial, transverse] = [AXIAL_PER_CELL, TRANSVERSE_PER_CELL].map((counts) => counts[order] * cellCount(mesh));
  const blocks = {
    scalar: [axial, axial],
    edge: [transverse, transverse],
    'three-component': [transverse, axial],
    travelling: [transverse + axial],
  }[kind];
  // Fitted to peak memory: the matrices and their factor, and then the Krylov basis and the fields.
  const perRow = kind === 'travelling' ? 5000 + 100 * modes : 2500 + 70 * modes;
  return {
    unknowns: Math.round(blocks.reduce((sum, rows) => sum + rows)),
    bytes: Math.round(blocks[0] * perRow),
    limit: Math.min(2 * HEAP_LIMIT, machineMemory()),
  };
}

/** Refuses what cannot fit, before any long work. The factorisation checks its own exact needs later. */
export function checkGuideSize({ unknowns, bytes, limit }: GuideSize): void {
  if (bytes <= limit) return;
  const [needed, offered] = [bytes, limit].map((size) => (size / 2 ** 30).toFixed(1));
  throw new TooLargeError(
    `${unknowns.toLocaleString('en-US')} unknowns need about ${needed} GiB, and ${offered} GiB can be used. Use a coarser mesh, a lower order or fewer modes.`,
  );
}
