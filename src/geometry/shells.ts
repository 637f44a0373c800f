import { DisjointSets } from '../base/disjoint-sets.js';
import { type Nested, nest } from './nesting.js';
import {
  edgeOf,
  joinTriangles,
  notClosed,
  noVolume,
  type Polyhedron,
  type Soup,
  sidesByEdge,
  soupOf,
  triangleOf,
} from './polyhedron.js';
import { withoutTJunctions } from './t-junctions.js';
import { areaVector, length } from './vector.js';

/** The seven digits of an STL file, with a margin, as a share of its largest coordinate. */
const STL_ROUNDING = 2e-6;

/** Triangles that hang together by edges which no third shares, and the edges at which they end. */
interface Patch {
  triangles: number[];
  area: number;
  rim: Set<number>;
  isUsed: boolean;
}

/**
 * The closed surfaces among loose triangles, which may touch or overlap. To make the solid, add each in turn, or take
 * it away if it is hollow. Their points may be off by `uncertainty`.
 */
export function shellsOf(
  coordinates: Float64Array,
  triangles: Int32Array,
  name: string,
): { shells: Nested[]; uncertainty: number } {
  const welded = soupOf(coordinates, triangles, name);
  const uncertainty = STL_ROUNDING * welded.points.reduce((largest, point) => Math.max(largest, length(point)), 0);
  const soup = withoutTJunctions(welded, uncertainty);
  const { runs, rest } = closedRuns(soup);
  const shellsAmong = (part: Soup, first: number): Polyhedron[] =>
    closedSurfaces(part, first, name).flatMap((surface) => joinTriangles(surface) ?? []);
  const shells = runs.flatMap((run) => {
    const found = shellsAmong(run, 0);
    if (found.length === 0) throw noVolume(run, name);
    return found;
  });
  // A wall that two bodies share may be written once, with the first of them.
  if (rest < soup.sources.length) shells.push(...shellsAmong(soup, rest));
  if (shells.length === 0) throw noVolume(soup, name);
  return { shells: nest(shells, uncertainty), uncertainty };
}

function toggle(set: Set<number>, item: number): void {
  if (!set.delete(item)) set.add(item);
}

/** Some of the triangles, with only their own points. */
function partOf({ points, corners, sources }: Soup, triangles: number[]): Soup {
  const numbers = new Map<number, number>();
  const renumber = (point: number): number => numbers.get(point) ?? numbers.set(point, numbers.size).size - 1;
  const own = triangles.flatMap((t) => corners.slice(3 * t, 3 * t + 3).map(renumber));
  return {
    points: [...numbers.keys()].map((point) => points[point]),
    corners: own,
    sources: triangles.map((t) => sources[t]),
  };
}

/**
 * Cuts the list wherever the triangles so far leave no edge open. Programs write one body after another, and where
 * bodies share edges or faces nothing else tells as surely which triangle is whose. Those from `rest` on
 * do not close by themselves.
 */
function closedRuns(soup: Soup): { runs: Soup[]; rest: number } {
  const runs: number[][] = [];
  const open = new Set<number>();
  for (const t of soup.sources.keys()) {
    if (open.size === 0) runs.push([]);
    runs[runs.length - 1].push(t);
    for (let side = 3 * t; side < 3 * t + 3; side++) toggle(open, edgeOf(soup, side));
  }
  const rest = (open.size > 0 ? runs.pop()?.[0] : undefined) ?? soup.sources.length;
  return { runs: runs.map((run) => partOf(soup, run)), rest };
}

/** The largest first. */
function patchesOf(soup: Soup, edges: Map<number, number[]>): Patch[] {
  const sets = new DisjointSets(soup.sources.length);
  for (const sides of edges.values())
    if (sides.length === 2) sets.join(Math.floor(sides[0] / 3), Math.floor(sides[1] / 3));
  const { labels, count } = sets.label();
  const patches = Array.from(
    { length: count },
    (): Patch => ({ triangles: [], area: 0, rim: new Set(), isUsed: false }),
  );
  labels.forEach((patch, t) => {
    patches[patch].triangles.push(t);
    patches[patch].area += length(areaVector(...triangleOf(soup, t))) / 2;
  });
  for (const [edge, sides] of edges)
    if (sides.length > 2) for (const side of sides) toggle(patches[labels[Math.floor(side / 3)]].rim, edge);
  return patches.sort((a, b) => b.area - a.area);
}

/** Closes each patch from triangle `first` on with the smallest beside it. One is taken twice if no other is left. */
function closedSurfaces(soup: Soup, first: number, name: string): Soup[] {
  const edges = sidesByEdge(soup);
  const open = [...edges.values()].filter((sides) => sides.length === 1).flat();
  if (open.length > 0) throw notClosed(soup, open, name);
  const patches = patchesOf(soup, edges);
  if (patches.length === 1 && patches[0].rim.size === 0) return [soup];
  for (const patch of patches) patch.isUsed = patch.triangles[0] < first;
  const patchesAt = new Map<number, Patch[]>();
  for (const patch of patches)
    for (const edge of patch.rim) patchesAt.set(edge, [patch, ...(patchesAt.get(edge) ?? [])]);
  return patches.flatMap((seed) => {
    if (seed.isUsed) return [];
    const taken = new Set([seed]);
    const rim = new Set(seed.rim);
    // A set's iterator goes on to what is added meanwhile.
    for (const edge of rim) {
      const others = (patchesAt.get(edge) ?? []).filter((patch) => !taken.has(patch));
      const next = others.find((patch) => !patch.isUsed) ?? others.at(0);
      if (!next) throw notClosed(soup, edges.get(edge)?.slice(0, 1) ?? [], name);
      taken.add(next);
      for (const other of next.rim) toggle(rim, other);
    }
    for (const patch of taken) patch.isUsed = true;
    return [
      partOf(
        soup,
        [...taken].flatMap(({ triangles }) => triangles),
      ),
    ];
  });
}
