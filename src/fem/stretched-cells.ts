// A cell's stretch is the ratio of its longest edge to its shortest.
import type { EdgeSpace } from './edge-space.js';

/** Above this a point smoother slows down. */
export const STRETCHED = 4;
/** Above this further smoothing no longer makes up for it, and f32 begins to lose the cell's lowest energies. */
export const VERY_STRETCHED = 14;
/** Graded meshes of round cells have a few stretched ones, which do no harm. They count if this share is above this stretch. */
const COMMON = { share: 0.01, stretch: 6 };
/** Or if any is above this. */
const EXTREME_STRETCH = 30;

export function edgeLengths({ ordered: { points }, topology: { edges }, extent }: EdgeSpace): Float32Array {
  const lengths = new Float32Array(edges.length / 2);
  for (let edge = 0; edge < lengths.length; edge++) {
    const a = 3 * edges[2 * edge];
    const b = 3 * edges[2 * edge + 1];
    const x = points[a] - points[b];
    const y = points[a + 1] - points[b + 1];
    const z = points[a + 2] - points[b + 2];
    lengths[edge] = Math.sqrt(x * x + y * y + z * z) / extent;
  }
  return lengths;
}

/** The stretch of each cell, or undefined where stretched cells are too few and too mild to slow an iteration. */
export function cellStretches(space: EdgeSpace): Float32Array | undefined {
  const { cellEdges } = space.topology;
  const lengths = edgeLengths(space);
  const stretches = new Float32Array(cellEdges.length / 6);
  let common = 0;
  let isExtreme = false;
  for (let cell = 0; cell < stretches.length; cell++) {
    let least = Infinity;
    let most = 0;
    for (let at = 6 * cell; at < 6 * cell + 6; at++) {
      const length = lengths[cellEdges[at]];
      if (length < least) least = length;
      if (length > most) most = length;
    }
    stretches[cell] = most / least;
    if (most > COMMON.stretch * least) common++;
    if (most > EXTREME_STRETCH * least) isExtreme = true;
  }
  return isExtreme || common >= COMMON.share * stretches.length ? stretches : undefined;
}

/** 1 for each unknown of a cell whose stretch is above `least`. */
export function markUnknowns(
  { element: { size }, unknowns, cellUnknowns }: EdgeSpace,
  stretches: Float32Array,
  least: number,
): Uint8Array {
  const marks = new Uint8Array(unknowns);
  for (let cell = 0; cell < stretches.length; cell++) {
    if (stretches[cell] <= least) continue;
    for (let at = cell * size; at < (cell + 1) * size; at++) if (cellUnknowns[at] >= 0) marks[cellUnknowns[at]] = 1;
  }
  return marks;
}
