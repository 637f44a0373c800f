import { length, scale, type Vec3 } from '../geometry/vector.js';
import { Bends } from './bends.js';
import type { Draft } from './draft.js';
import { ease, SOUND } from './easing.js';
import { edgeKey } from './skin.js';
import { fanOf } from './swaps.js';
import { DEAD } from './tetrahedra.js';
import { splitEdge } from './vertex-edits.js';

const MOST_SPLIT_ROUNDS = 3;

export interface Curving {
  bends: Bends;
  /** Places where an edge was drawn back from the true surface, because no cell there could follow it. */
  flattened: Vec3[];
}

/**
 * Curves a draft so that no cell is turned inside out anywhere. A strained cell has its inner edges bent to match.
 * If that is not enough, its nodes slide along the surface; then it is split; and as a last resort its boundary edges are made straighter.
 */
export function curve(draft: Draft, degree: 2 | 3): Curving {
  for (let round = 0; ; round++) {
    const bends = new Bends(draft, degree);
    const tangled = ease(bends);
    if (globalThis.process?.env.DEBUG) console.log('tangled', tangled.length, performance.now().toFixed(0));
    if (round < MOST_SPLIT_ROUNDS && splitCells(draft, tangled)) continue;
    return { bends, flattened: flatten(bends, tangled) };
  }
}

/** Splits an edge of each cell, if one can be split without much harm. Returns whether any was. */
function splitCells(draft: Draft, cells: number[]): boolean {
  const { mesh } = draft;
  const listed = cells.map((cell) => ({ cell, corners: String(mesh.cellCorners(cell)) }));
  const tolerable = (worst: number): number => Math.max(0.7 * worst, Math.min(worst, 0.12));
  let isChanged = false;
  for (const { cell, corners } of listed) {
    if (mesh.labels[cell] === DEAD || String(mesh.cellCorners(cell)) !== corners) continue;
    const edges = mesh.cellEdges(cell);
    const inner = edges.filter((edge) => fanOf(mesh, cell, edge[2], edge[3]).exit < 0);
    isChanged =
      [inner, edges].some((choice) => choice.some((edge) => splitEdge(draft, cell, edge, tolerable))) || isChanged;
  }
  return isChanged;
}

/** Ends, since a straight cell is sound. */
function flatten(bends: Bends, tangled: number[]): Vec3[] {
  const { mesh } = bends.draft;
  const places = new Map<number, Vec3>();
  const queue = [...tangled];
  for (const cell of queue) {
    if (bends.scaledJacobian(cell) >= SOUND) continue;
    for (const [a, b] of mesh.cellEdges(cell)) {
      const bend = bends.edges.get(edgeKey(a, b));
      if (!bend || length(bends.offset(a, b)) === 0) continue;
      bend.offsets = bend.offsets.map((offset) => scale(offset, 0.93));
      if (bend.isBound) places.set(edgeKey(a, b), bends.edgeNode(a, b));
      for (const end of [a, b])
        queue.push(...mesh.star(end).filter((other) => mesh.faceOpposite(other, a + b - end) >= 0));
    }
    for (let face = 4 * cell; face < 4 * cell + 4; face++) {
      const bulge = bends.bulges.get(face);
      for (const side of [face, mesh.across[face]]) {
        if (!bulge || side < 0) continue;
        bends.bulges.set(side, scale(bulge, 0.93));
        queue.push(side >> 2);
      }
    }
    queue.push(cell);
  }
  return [...places.values()];
}
