import { add, length, scale, type Vec3 } from '../geometry/vector.js';
import { Bends } from './bends.js';
import type { Draft } from './draft.js';
import { edgeKey } from './skin.js';
import { fanOf } from './swaps.js';
import { DEAD, EDGE_CORNERS } from './tetrahedra.js';
import { splitEdge } from './vertex-edits.js';

/** Ratios of a curved cell's least Jacobian to the straight cell's: below one it is worked on, and the other is kept. */
const STRAINED = 0.25;
const SOUND = 0.02;
const MOST_SPLIT_ROUNDS = 3;

export interface Curving {
  bends: Bends;
  /** Places where an edge was drawn back from the true surface, because no cell there could follow it. */
  flattened: Vec3[];
}

/**
 * Curves a draft so that no cell is turned inside out anywhere. A strained cell has its inner edges bent to match.
 * If that is not enough it is split, and as a last resort its boundary edges are made straighter.
 */
export function curve(draft: Draft, degree: 2 | 3): Curving {
  for (let round = 0; ; round++) {
    const bends = new Bends(draft, degree);
    const tangled = bendInnerEdges(bends);
    if (round < MOST_SPLIT_ROUNDS && splitCells(draft, tangled)) continue;
    return { bends, flattened: flatten(bends, tangled) };
  }
}

/** The six edges of a cell, each followed by the other two corners. */
function edgesOf(draft: Draft, cell: number): [number, number, number, number][] {
  const corners = draft.mesh.cellCorners(cell);
  const at = (index: number): number => corners[EDGE_CORNERS[index]];
  return [0, 4, 8, 12, 16, 20].map((first) => [at(first), at(first + 1), at(first + 2), at(first + 3)]);
}

/** Returns the cells that are still tangled. */
function bendInnerEdges(bends: Bends): number[] {
  const { mesh } = bends.draft;
  let strained: number[] = [];
  for (let cell = 0; cell < mesh.cellEnd; cell++) {
    if (mesh.labels[cell] !== DEAD && bends.soundness(cell) < STRAINED) strained.push(cell);
  }
  for (let pass = 0; pass < 6 && strained.length > 0; pass++) {
    const touched = new Set(strained);
    const tried = new Set<number>();
    for (const cell of strained) {
      for (const [a, b, c, d] of edgesOf(bends.draft, cell)) {
        if (bends.edges.get(edgeKey(a, b))?.isBound || tried.has(edgeKey(a, b))) continue;
        if (bends.soundness(cell) >= STRAINED) break;
        tried.add(edgeKey(a, b));
        const { cells, ring } = fanOf(mesh, cell, c, d);
        bendEdge(bends, a, b, cells, ring);
        for (const other of cells) touched.add(other);
      }
    }
    strained = [...touched].filter((cell) => bends.soundness(cell) < STRAINED);
  }
  return strained.filter((cell) => bends.soundness(cell) < SOUND);
}

/** Bends an inner edge so as to ease the cells round it. The bends of the edges beside it are the ways to try. */
function bendEdge(bends: Bends, a: number, b: number, cells: number[], ring: number[]): void {
  const strainWith = (offset: Vec3): number => {
    bends.setBend(a, b, { offsets: [offset], isBound: false });
    return cells.reduce((sum, cell) => sum + Math.max(0, 2 * STRAINED - bends.soundness(cell)) ** 2, 0);
  };
  const ways = ring
    .slice(1)
    .flatMap((vertex, i) => [bends.offset(a, vertex), bends.offset(b, vertex), bends.offset(ring[i], vertex)])
    .filter((way) => length(way) > 0)
    .sort((first, second) => length(second) - length(first))
    .slice(0, 3);
  let best = bends.offset(a, b);
  let least = strainWith(best);
  for (const way of ways) {
    for (const factor of [0.6, 0.2, -0.2]) {
      const trial = add(best, scale(way, factor));
      const strain = strainWith(trial);
      if (strain < least) [best, least] = [trial, strain];
    }
  }
  bends.setBend(a, b, { offsets: [best], isBound: false });
}

/** Splits an edge of each cell, if one can be split without much harm. Returns whether any was. */
function splitCells(draft: Draft, cells: number[]): boolean {
  const { mesh } = draft;
  const listed = cells.map((cell) => ({ cell, corners: String(mesh.cellCorners(cell)) }));
  let isChanged = false;
  for (const { cell, corners } of listed) {
    if (mesh.labels[cell] === DEAD || String(mesh.cellCorners(cell)) !== corners) continue;
    const edges = edgesOf(draft, cell);
    const inner = edges.filter((edge) => fanOf(mesh, cell, edge[2], edge[3]).exit < 0);
    isChanged = [inner, edges].some((choice) => choice.some((edge) => splitEdge(draft, cell, edge, 0.7))) || isChanged;
  }
  return isChanged;
}

/** Ends, since a straight cell is sound. */
function flatten(bends: Bends, tangled: number[]): Vec3[] {
  const { mesh } = bends.draft;
  const places = new Map<number, Vec3>();
  const queue = [...tangled];
  for (const cell of queue) {
    if (bends.soundness(cell) >= SOUND) continue;
    for (const [a, b] of edgesOf(bends.draft, cell)) {
      const bend = bends.edges.get(edgeKey(a, b));
      if (!bend || length(bends.offset(a, b)) === 0) continue;
      bend.offsets = bend.offsets.map((offset) => scale(offset, 0.85));
      if (bend.isBound) places.set(edgeKey(a, b), bends.edgeNode(a, b));
      for (const end of [a, b])
        queue.push(...mesh.star(end).filter((other) => mesh.faceOpposite(other, a + b - end) >= 0));
    }
    for (let face = 4 * cell; face < 4 * cell + 4; face++) {
      const bulge = bends.bulges.get(face);
      for (const side of [face, mesh.across[face]]) {
        if (!bulge || side < 0) continue;
        bends.bulges.set(side, scale(bulge, 0.85));
        queue.push(side >> 2);
      }
    }
    queue.push(cell);
  }
  return [...places.values()];
}
