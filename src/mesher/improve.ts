import type { Draft } from './draft.js';
import { polish, relax, shellOf } from './smoothing.js';
import { swapAround } from './swaps.js';
import { DEAD } from './tetrahedra.js';
import { collapseAround, insertAround } from './vertex-edits.js';

const SWEEPS = 4;
/** Qualities below which a cell is offered swaps, and below which it gets every remedy. */
const SWAP_BELOW = 0.62;
const POOR = 0.35;
/** A new vertex among long cells is level with none of theirs, and makes them hard to curve. */
const POOR_AND_LONG = 0.14;
const MOST_REPAIR_ROUNDS = 12;

/** Raises the quality of all cells by swaps and smoothing, and then works on the poorest. Yields its progress. */
export function* improve(draft: Draft): Generator<number> {
  const { mesh } = draft;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (let cell = 0; cell < mesh.cellEnd; cell++) {
      if (mesh.labels[cell] !== DEAD && draft.quality(cell) < (sweep > 0 ? SWAP_BELOW : POOR)) swapAround(draft, cell);
      if (cell % 50_000 === 0) yield sweep / (SWEEPS + 1);
    }
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) {
      if (!draft.isAnchored(vertex)) relax(mesh, vertex);
      else if (draft.anchors[vertex]?.kind === 'sheet' && !draft.copied.has(vertex))
        polish(draft, vertex, shellOf(mesh, vertex, mesh.star(vertex)), 1, 1);
      if (vertex % 10_000 === 0) yield (sweep + 0.5) / (SWEEPS + 1);
    }
  }
  for (let round = 0, before = Infinity; round < MOST_REPAIR_ROUNDS; round++) {
    const poor = cellsBelow(draft, POOR);
    const shortfall = poor.reduce((sum, { quality }) => sum + Math.log(POOR / Math.max(quality, 1e-15)), 0);
    if (poor.length === 0 || shortfall > 0.97 * before) break;
    before = shortfall;
    const polished = new Set<number>();
    for (const [rank, { cell }] of poor.entries()) {
      if (rank % 500 === 0) yield SWEEPS / (SWEEPS + 1);
      if (mesh.labels[cell] === DEAD || draft.quality(cell) >= POOR || swapAround(draft, cell)) continue;
      for (const vertex of mesh.cellCorners(cell)) {
        if (draft.isHeld([vertex], draft.quality(cell))) continue;
        if (!polished.has(vertex)) polish(draft, vertex, shellOf(mesh, vertex, mesh.star(vertex)), 2, 4);
        polished.add(vertex);
      }
      if (draft.isHeld(mesh.cellCorners(cell), draft.quality(cell))) continue;
      // A wide, thin layer is poor throughout, and past help: only the worst cells get the costly remedies.
      const isLong = mesh.cellCorners(cell).every((vertex) => mesh.isStretched[vertex]);
      if (rank < 400 && draft.quality(cell) < (isLong ? POOR_AND_LONG : POOR) && !collapseAround(draft, cell))
        insertAround(draft, cell);
    }
  }
  // Curving may need any remedy to keep a cell valid.
  draft.copied.clear();
}

/** The worst come first. */
export function cellsBelow(draft: Draft, limit: number): { cell: number; quality: number }[] {
  const poor: { cell: number; quality: number }[] = [];
  for (let cell = 0; cell < draft.mesh.cellEnd; cell++) {
    const quality = draft.mesh.labels[cell] === DEAD ? 1 : draft.quality(cell);
    if (quality < limit) poor.push({ cell, quality });
  }
  return poor.sort((a, b) => a.quality - b.quality);
}
