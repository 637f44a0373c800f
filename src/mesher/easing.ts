import { add, addScaled, cross, interpolate, length, scale, subtract, type Vec3 } from '../geometry/vector.js';
import type { Bends } from './bends.js';
import { edgeKey } from './skin.js';
import { type Fan, fanOf, fansOf } from './swaps.js';
import { DEAD } from './tetrahedra.js';

/** Ratios of a curved cell's least Jacobian to the straight cell's: below one it is worked on, and the other is kept. */
const STRAINED = 0.25;
export const SOUND = 0.01;

/** Bends the inner edges of strained cells to match their boundary. Returns the cells that are still tangled. */
export function bendInnerEdges(bends: Bends): number[] {
  const { mesh } = bends.draft;
  let strained: number[] = [];
  for (let cell = 0; cell < mesh.cellEnd; cell++) {
    if (mesh.labels[cell] !== DEAD && bends.soundness(cell) < STRAINED) strained.push(cell);
  }
  for (let pass = 0; pass < 6 && strained.length > 0; pass++) {
    const touched = new Set(strained);
    const tried = new Set<number>();
    for (const cell of strained) {
      for (const [a, b, c, d] of mesh.cellEdges(cell)) {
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
export function slideNodes(bends: Bends, cells: number[]): number[] {
  const { draft } = bends;
  let tangled = cells;
  for (let pass = 0; pass < 8 && tangled.length > 0; pass++) {
    const touched = new Set(tangled);
    const tried = new Set<number>();
    for (const cell of tangled) {
      for (const [a, b, c, d] of draft.mesh.cellEdges(cell)) {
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
