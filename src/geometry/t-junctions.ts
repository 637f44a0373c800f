import { boundsOf } from './bounds.js';
import { BoundsIndex } from './bounds-index.js';
import { edgeOf, nextSide, type Soup, sidesByEdge } from './polyhedron.js';
import { distance, dot, interpolate, subtract } from './vector.js';

/**
 * Splits the triangles along which others have corners in the middle of a side, so that they meet corner to corner.
 * The pieces keep their triangle's place in the list.
 */
export function withoutTJunctions(soup: Soup, tolerance: number): Soup {
  const { points, corners } = soup;
  const unmatched = [...sidesByEdge(soup).values()].filter((sides) => sides.length % 2 === 1).map(([side]) => side);
  if (unmatched.length === 0) return soup;
  const ends = [...new Set(unmatched.flatMap((side) => [corners[side], corners[nextSide(side)]]))];
  const index = new BoundsIndex(ends.map((end) => boundsOf([points[end]])));
  const stopsOn = new Map<number, number[]>();
  for (const side of unmatched) {
    const [a, b] = [points[corners[side]], points[corners[nextSide(side)]]];
    const along = subtract(b, a);
    const stops = index
      .overlapping(boundsOf([a, b]), tolerance)
      .map((at) => ends[at])
      .filter((end) => {
        const t = dot(subtract(points[end], a), along) / dot(along, along);
        return t > 0 && t < 1 && points[end] !== b && distance(points[end], interpolate(a, b, t)) <= tolerance;
      });
    stopsOn.set(edgeOf(soup, side), stops);
  }

  const split: Soup = { points, corners: [], sources: [] };
  soup.sources.forEach((source, t) => {
    const own = corners.slice(3 * t, 3 * t + 3);
    const sides = own.map((from, i) => {
      const away = (stop: number): number => distance(points[from], points[stop]);
      const stops = (stopsOn.get(edgeOf(soup, 3 * t + i)) ?? []).filter((stop) => !own.includes(stop));
      return [from, ...stops.sort((a, b) => away(a) - away(b))];
    });
    for (const piece of fansOf(sides)) {
      split.corners.push(...piece);
      split.sources.push(source);
    }
  });
  return split;
}

/** Each of a triangle's sides is given by its first corner and the points along it. */
function fansOf(sides: number[][]): number[][] {
  const first = sides.findIndex((side) => side.length > 1);
  if (first < 0) return [sides.flat()];
  const [base, right, left] = [0, 1, 2].map((i) => sides[(first + i) % 3]);
  const apex = [left[0]];
  return base.flatMap((point, i) =>
    i + 1 < base.length ? fansOf([[point], [base[i + 1]], i === 0 ? left : apex]) : fansOf([[point], right, apex]),
  );
}
