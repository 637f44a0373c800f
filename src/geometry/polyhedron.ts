import { InputError } from '../base/errors.js';
import { boundsOf, diagonal } from './bounds.js';
import { type Triangle, TriangleSet } from './triangle-set.js';
import {
  addScaled,
  areaVector,
  distance,
  formatPoint,
  interpolate,
  length,
  normalize,
  pointAt,
  type Vec3,
} from './vector.js';

/** Points of a file that are closer than this share of its diagonal are one. */
const WELD = 1e-7;

/** A closed surface of triangles that face outwards. Side 3t + i of triangle t runs from its corner i to the next. */
export interface Polyhedron {
  points: Vec3[];
  /** The point at which each side starts. */
  corners: number[];
  /** For each side, the same edge in the neighbouring triangle. */
  twins: number[];
  /** For each triangle, its number in the file. */
  sources: number[];
}

export function nextSide(side: number): number {
  return side % 3 === 2 ? side - 2 : side + 1;
}

export function triangleOf({ points, corners }: Polyhedron, index: number): Triangle {
  return [points[corners[3 * index]], points[corners[3 * index + 1]], points[corners[3 * index + 2]]];
}

/** Joins loose triangles, whichever way they face. Refuses a surface that is open or has no inside. */
export function polyhedronOf(coordinates: Float64Array, triangles: Int32Array, name: string): Polyhedron {
  if (!coordinates.every(Number.isFinite))
    throw new InputError(`${name} has a coordinate that is not a finite number.`);
  const { points, numbers } = weld(Array.from({ length: coordinates.length / 3 }, (_, i) => pointAt(coordinates, i)));
  const cornersOf = (t: number): number[] => [0, 1, 2].map((i) => numbers[triangles[3 * t + i]]);
  const sources = Array.from({ length: triangles.length / 3 }, (_, t) => t).filter(
    (t) => new Set(cornersOf(t)).size === 3,
  );
  if (sources.length === 0) throw new InputError(`${name} has no triangles. Export the solid again.`);
  const shell: Polyhedron = { points, corners: sources.flatMap(cornersOf), twins: [], sources };
  pairSides(shell, name);
  orient(shell, name);
  pairSides(shell, name);
  removeNeedles(shell);
  return shell;
}

function weld(loose: Vec3[]): { points: Vec3[]; numbers: number[] } {
  const bounds = boundsOf(loose);
  const tolerance = WELD * diagonal(bounds);
  // Sorted along a direction that no drawing favours, only points that nearly coincide are near in the list.
  const keys = loose.map(([x, y, z]) => 0.5377 * x + 0.6221 * y + 0.5691 * z);
  const points: Vec3[] = [];
  const pointKeys: number[] = [];
  const numbers = new Array<number>(loose.length);
  for (const index of [...loose.keys()].sort((a, b) => keys[a] - keys[b])) {
    let match = points.length - 1;
    while (
      match >= 0 &&
      keys[index] - pointKeys[match] <= tolerance &&
      distance(points[match], loose[index]) > tolerance
    )
      match--;
    if (match < 0 || keys[index] - pointKeys[match] > tolerance) {
      match = points.push(loose[index]) - 1;
      pointKeys.push(keys[index]);
    }
    numbers[index] = match;
  }
  return { points, numbers };
}

function pairSides(shell: Polyhedron, name: string): void {
  const { points, corners } = shell;
  const middleOf = (side: number): string =>
    formatPoint(interpolate(points[corners[side]], points[corners[nextSide(side)]], 0.5));
  const firstSides = new Map<number, number>();
  const twins = corners.map(() => -1);
  corners.forEach((from, side) => {
    const to = corners[nextSide(side)];
    const key = Math.min(from, to) * points.length + Math.max(from, to);
    const first = firstSides.get(key);
    if (first === undefined) firstSides.set(key, side);
    else if (twins[first] < 0) [twins[first], twins[side]] = [side, first];
    else {
      throw new InputError(
        `${name} has more than two triangles on the edge at ${middleOf(side)}, so it is not the surface of one solid. ` +
          'Unite the solids before exporting them, or give each its own file.',
      );
    }
  });
  const open = twins.filter((twin) => twin < 0).length;
  if (open > 0) {
    throw new InputError(
      `${name} is not closed: ${open} of its edges have a triangle on one side only, the first at ` +
        `${middleOf(twins.indexOf(-1))}. Export a solid, or fill the holes in a mesh editor.`,
    );
  }
  shell.twins = twins;
}

/** Turns the triangles of each connected piece alike, and so that the solid is behind them. */
function orient(shell: Polyhedron, name: string): void {
  const { corners, twins, sources } = shell;
  const set = new TriangleSet(sources.map((_, t) => triangleOf(shell, t)));
  const areas = set.triangles.map((triangle) => length(areaVector(...triangle)));
  const signs = new Int8Array(sources.length);
  for (const seed of [...sources.keys()].sort((a, b) => areas[b] - areas[a])) {
    if (signs[seed] !== 0) continue;
    const [a, b, c] = set.triangles[seed];
    const [ahead, behind] = [1, -1].map((sign) =>
      set.encloses(
        addScaled(
          interpolate(interpolate(a, b, 0.45), c, 0.3),
          normalize(areaVector(a, b, c)),
          sign * WELD * diagonal(set.bounds),
        ),
      ),
    );
    if (ahead === behind)
      throw new InputError(`${name} encloses no volume near ${formatPoint(a)}. Export a solid, not a sheet.`);
    signs[seed] = behind ? 1 : -1;
    const queue = [seed];
    for (const triangle of queue) {
      for (let side = 3 * triangle; side < 3 * triangle + 3; side++) {
        const other = Math.floor(twins[side] / 3);
        if (signs[other] !== 0) continue;
        signs[other] = corners[side] === corners[twins[side]] ? -signs[triangle] : signs[triangle];
        queue.push(other);
      }
    }
  }
  signs.forEach((sign, t) => {
    if (sign < 0) [corners[3 * t], corners[3 * t + 1]] = [corners[3 * t + 1], corners[3 * t]];
  });
}

/** A triangle whose corners are in line has no normal. Turning its long side splits the neighbour there instead. */
function removeNeedles(shell: Polyhedron): void {
  const { points, corners, twins, sources } = shell;
  const tolerance = WELD * diagonal(boundsOf(points));
  const sideLength = (side: number): number => distance(points[corners[side]], points[corners[nextSide(side)]]);
  const link = (side: number, twin: number): void => {
    [twins[side], twins[twin]] = [twin, side];
  };
  for (let pass = 0, isChanged = true; isChanged && pass < 20; pass++) {
    isChanged = false;
    for (const t of sources.keys()) {
      const side = [3 * t, 3 * t + 1, 3 * t + 2].reduce((a, b) => (sideLength(b) > sideLength(a) ? b : a));
      if (length(areaVector(...triangleOf(shell, t))) > tolerance * sideLength(side)) continue;
      const twin = twins[side];
      const [next, twinNext] = [nextSide(side), nextSide(twin)];
      const [outer, twinOuter] = [twins[next], twins[twinNext]];
      if (corners[nextSide(next)] === corners[nextSide(twinNext)]) continue;
      [corners[next], corners[twinNext]] = [corners[nextSide(twinNext)], corners[nextSide(next)]];
      link(side, twinOuter);
      link(twin, outer);
      link(next, twinNext);
      sources[t] = sources[Math.floor(twin / 3)];
      isChanged = true;
    }
  }
}
