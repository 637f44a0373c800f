import type { Face, Foot } from './body.js';
import { diagonal, overlap, unite } from './bounds.js';
import { addScaled, distance, dot, interpolate, scale, tangentsOf, type Vec3 } from './vector.js';

/** Two faces overlap if they share a patch of this radius, as a share of the smaller one's diagonal. */
const PATCH = 0.01;

/**
 * One surface for two faceted faces that lie in each other over part of their area, as where two solids share some of
 * a spline. Neither's facets tell where the rest of the other runs. It faces as the first does.
 */
export function joinedSurface(first: Face, second: Face, tolerance: number): Face | undefined {
  if (first.form !== 'faceted' || second.form !== 'faceted' || !overlap(first.bounds, second.bounds, tolerance))
    return undefined;
  const radius = Math.max(30 * tolerance, PATCH * Math.min(diagonal(first.bounds), diagonal(second.bounds)));
  const isShared = (p: Vec3): boolean => first.contains(p, tolerance) && second.contains(p, tolerance);
  const middle = second.tiles
    .map(([a, b, c]) => second.foot(interpolate(interpolate(a, b, 0.5), c, 1 / 3)))
    .find(({ point, normal }) => {
      if (!isShared(point)) return false;
      const ways = tangentsOf(normal).flatMap((way) => [way, scale(way, -1)]);
      // Faces that only touch part as the square of the distance, so the patch must also be far wider than the blur.
      return ways.every((way) =>
        [1, 4].every((far) => isShared(second.foot(addScaled(point, way, far * radius)).point)),
      );
    });
  if (!middle) return undefined;

  const sign = Math.sign(dot(first.foot(middle.point).normal, middle.normal));
  const footOnSecond = (p: Vec3): Foot => {
    const { point, normal, height } = second.foot(p);
    return { point, normal: scale(normal, sign), height: sign * height };
  };
  const foot = (p: Vec3): Foot => {
    const own = first.foot(p);
    if (first.contains(own.point, 0)) return own;
    const other = footOnSecond(p);
    return second.contains(other.point, 0) || distance(other.point, p) < distance(own.point, p) ? other : own;
  };
  return {
    form: 'faceted',
    kind: first.kind,
    bounds: unite([first.bounds, second.bounds]),
    tiles: [...first.tiles, ...second.tiles],
    foot,
    contains: (p, margin) => first.contains(p, margin) || second.contains(p, margin),
    curvature: (p) => (first.contains(p, tolerance) ? first : second).curvature(p),
  };
}
