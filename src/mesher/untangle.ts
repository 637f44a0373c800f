import { add, addScaled, cross, interpolate, length, scale, subtract, type Vec3 } from '../geometry/vector.js';
import { Bends } from './bends.js';
import type { Draft } from './draft.js';
import { edgeKey } from './skin.js';
import { type Fan, fanOf, fansOf } from './swaps.js';
import { DEAD, EDGE_CORNERS } from './tetrahedra.js';
import { splitEdge } from './vertex-edits.js';

/** Ratios of a curved cell's least Jacobian to the straight cell's: below one it is worked on, and the other is kept. */
const STRAINED = 0.25;
const SOUND = 0.01;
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
    const tangled = slideNodes(bends, bendInnerEdges(bends));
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

/** Bends an inner edge so as to ease the cells round it. */
function bendEdge(bends: Bends, a: number, b: number, cells: number[], ring: number[]): void {
  const strainWith = (offset: Vec3): number => {
    bends.setBend(a, b, { offsets: [offset], isBound: false });
    return cells.reduce((sum, cell) => sum + Math.max(0, 2 * STRAINED - bends.soundness(cell)) ** 2, 0);
  };
  const ways = sideWays(bends, a, b, ring);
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

/**
 * Where two surfaces are tangent, a cell that follows both has no angle left between them. Sliding an edge's nodes
 * along the surface tilts the edge at its end, and opens that angle. Returns the cells that are still tangled.
 */
function slideNodes(bends: Bends, cells: number[]): number[] {
  const { draft } = bends;
  let tangled = cells;
  for (let pass = 0; pass < 8 && tangled.length > 0; pass++) {
    const touched = new Set(tangled);
    const tried = new Set<number>();
    for (const cell of tangled) {
      for (const [a, b, c, d] of edgesOf(draft, cell)) {
        if (draft.ridgeEdges.has(edgeKey(a, b)) || tried.has(edgeKey(a, b))) continue;
        if (bends.soundness(cell) >= SOUND) break;
        tried.add(edgeKey(a, b));
        const fans = fansOf(draft.mesh, cell, c, d);
        slideEdge(bends, Math.min(a, b), Math.max(a, b), fans, pass % 2 === 0 ? 0.04 : 0.012);
        for (const fan of fans) for (const other of fan.cells) touched.add(other);
      }
    }
    tangled = [...touched].filter((cell) => bends.soundness(cell) < SOUND);
  }
  return tangled;
}

/** One round of a search that moves each node of the edge ab, a < b, by a share of the edge's length. */
function slideEdge(bends: Bends, a: number, b: number, fans: Fan[], share: number): void {
  const { mesh } = bends.draft;
  const cells = fans.flatMap((fan) => fan.cells);
  const walls = cells
    .flatMap((cell) => [0, 1, 2, 3].map((corner) => 4 * cell + corner))
    .filter((face) => mesh.isBoundary(face) && mesh.corners[face] !== a && mesh.corners[face] !== b);
  const surface = walls.length > 0 ? bends.draft.patchOf(mesh.faceCorners(walls[0])).surface : undefined;
  const strainWith = (offsets: Vec3[]): number => {
    bends.setBend(a, b, { offsets, isBound: surface !== undefined });
    for (const face of walls) bends.settleFace(face);
    return cells.reduce((sum, cell) => sum + Math.max(0, 4 * SOUND - bends.soundness(cell)) ** 2, 0);
  };
  const [p, q] = [mesh.point(a), mesh.point(b)];
  const along = scale(subtract(q, p), share);
  // An inner edge of a thin cell must move across the thin way by far less than along itself.
  const ways = surface
    ? [along, cross(along, surface.foot(p).normal)]
    : [along, ...sideWays(bends, a, b, fans[0].ring).map((way) => scale(way, 5 * share))];
  let best = [bends.offset(a, b), bends.offset(b, a)].slice(0, bends.degree - 1);
  let least = strainWith(best);
  for (const node of best.keys()) {
    const straight = interpolate(p, q, (node + 1) / bends.degree);
    for (const way of ways) {
      for (const sign of least > 0 ? [1, -1] : []) {
        const moved = addScaled(best[node], way, sign);
        const trial = best.with(node, surface ? subtract(surface.foot(add(straight, moved)).point, straight) : moved);
        const strain = strainWith(trial);
        if (strain >= least) continue;
        [best, least] = [trial, strain];
        break;
      }
    }
  }
  strainWith(best);
}

/** The largest bends of the edges beside an inner one, which are the ways that it may need to follow. */
function sideWays(bends: Bends, a: number, b: number, ring: number[]): Vec3[] {
  return ring
    .slice(1)
    .flatMap((vertex, i) => [bends.offset(a, vertex), bends.offset(b, vertex), bends.offset(ring[i], vertex)])
    .filter((way) => length(way) > 0)
    .sort((first, second) => length(second) - length(first))
    .slice(0, 3);
}

/** Splits an edge of each cell, if one can be split without much harm. Returns whether any was. */
function splitCells(draft: Draft, cells: number[]): boolean {
  const { mesh } = draft;
  const listed = cells.map((cell) => ({ cell, corners: String(mesh.cellCorners(cell)) }));
  const tolerable = (worst: number): number => Math.max(0.7 * worst, Math.min(worst, 0.12));
  let isChanged = false;
  for (const { cell, corners } of listed) {
    if (mesh.labels[cell] === DEAD || String(mesh.cellCorners(cell)) !== corners) continue;
    const edges = edgesOf(draft, cell);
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
    if (bends.soundness(cell) >= SOUND) continue;
    for (const [a, b] of edgesOf(bends.draft, cell)) {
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
