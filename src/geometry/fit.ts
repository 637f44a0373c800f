import { Matrix, solve } from 'ml-matrix';
import { type Face, footOnPlane } from './body.js';
import { diagonal } from './bounds.js';
import type { Segment } from './segment.js';
import { meridian, revolvedSurface } from './swept.js';
import { frameAlong, type RigidTransform } from './transform.js';
import type { TriangleSet } from './triangle-set.js';
import {
  add,
  addScaled,
  areaVector,
  cross,
  distance,
  dot,
  interpolate,
  length,
  normalize,
  scale,
  subtract,
  type Vec2,
  type Vec3,
} from './vector.js';

/** How many of a face's points are fitted. All are checked. */
const FITTED_POINTS = 100;

export type ExactSurface = Pick<Face, 'form' | 'kind' | 'foot' | 'curvature' | 'center'>;

export interface Circle {
  center: Vec3;
  normal: Vec3;
  radius: number;
}

/** The plane that holds all of some triangles, if one does. */
export function fitPlane({ triangles }: TriangleSet, tolerance: number): ExactSurface | undefined {
  const normal = normalize(triangles.reduce((sum: Vec3, triangle) => add(sum, areaVector(...triangle)), [0, 0, 0]));
  const origin = meanOf(triangles.flat());
  const plane: ExactSurface = {
    form: 'flat',
    kind: 'plane',
    foot: (p) => footOnPlane(origin, normal, p),
    curvature: () => 0,
  };
  return triangles.flat().every((p) => Math.abs(plane.foot(p).height) <= tolerance) ? plane : undefined;
}

/** The circle through all of four or more points, if there is one. */
export function fitCircle(points: Vec3[], tolerance: number): Circle | undefined {
  if (points.length < 4) return undefined;
  const [a, b, c] = [0, 1, 2].map((third) => points[Math.floor((third * points.length) / 3)]);
  const [u, v] = [subtract(b, a), subtract(c, a)];
  const area = cross(u, v);
  if (length(area) < 10 * tolerance * length(v)) return undefined;
  const center = addScaled(a, cross(addScaled(scale(v, dot(u, u)), u, -dot(v, v)), area), 0.5 / dot(area, area));
  const circle = { center, normal: normalize(area), radius: distance(center, a) };
  return points.every((p) => distance(p, ontoCircle(circle, p)) <= tolerance) ? circle : undefined;
}

export function ontoCircle({ center, normal, radius }: Circle, p: Vec3): Vec3 {
  return addScaled(center, normalize(subtract(footOnPlane(center, normal, p).point, center)), radius);
}

/**
 * The cylinder, cone, sphere or torus (round or elliptic) that a CAD face's points were taken from, if it is one.
 * The axes to try are those of the solid's circular edges. The triangles must lie within `sag` of the result.
 */
export function fitRevolution(
  set: TriangleSet,
  circles: Circle[],
  tolerance: number,
  sag: number,
): ExactSurface | undefined {
  const points = [...new Set(set.triangles.flat())];
  const stride = Math.ceil(points.length / FITTED_POINTS);
  const sample = points.filter((_, i) => i % stride === 0);
  const middles = set.triangles.map(([a, b, c]) => interpolate(interpolate(a, b, 0.5), c, 1 / 3));
  const unit = diagonal(set.bounds);
  const centers = [fitRound(sample, unit)?.center ?? [], [...meanOf(points)]].filter((center) => center.length > 0);
  const frames = [
    ...circles.map(({ center, normal }) => frameAlong(center, normal)),
    ...centers.flatMap(([x, y, z]) =>
      [0, 1, 2].map((axis) => frameAlong([x, y, z], [+(axis === 2), +(axis === 1), +(axis === 0)])),
    ),
  ];
  for (const frame of frames) {
    // The point nearest to the axis may be a tip, which the surface must know of.
    const innermost = points.reduce((a, b) => (meridian(frame, b)[0] < meridian(frame, a)[0] ? b : a));
    for (const segment of meridiansThrough(
      [...sample, innermost].map((p) => meridian(frame, p)),
      unit,
    )) {
      const { foot } = revolvedSurface(segment, frame);
      const within = (limit: number) => (p: Vec3) => Math.abs(foot(p).height) <= limit;
      if (points.every(within(tolerance)) && middles.every(within(sag)))
        return facingLike(set, middles[0], segment, frame);
    }
  }
  return undefined;
}

function facingLike({ triangles }: TriangleSet, middle: Vec3, segment: Segment, frame: RigidTransform): ExactSurface {
  const { kind, foot, curvature, center } = revolvedSurface(segment, frame);
  const sign = Math.sign(dot(foot(middle).normal, areaVector(...triangles[0])));
  return {
    form: 'curved',
    kind,
    curvature,
    center,
    foot(p) {
      const { point, normal, height } = foot(p);
      return { point, normal: scale(normal, sign), height: height * sign };
    },
  };
}

/** The line, the circle and the upright ellipse that come nearest to some points. */
function* meridiansThrough(points: Vec2[], unit: number): Generator<Segment> {
  const farthestFrom = (p: Vec2): Vec2 =>
    points.reduce((a, b) => (Math.hypot(b[0] - p[0], b[1] - p[1]) > Math.hypot(a[0] - p[0], a[1] - p[1]) ? b : a));
  const [from, to] = [farthestFrom(points[0]), farthestFrom(farthestFrom(points[0]))].map(
    ([r, z]): Vec2 => [r < 2e-8 * unit ? 0 : r, z],
  );
  yield { kind: 'line', from, to };
  for (const isElliptic of [false, true]) {
    const fit = fitRound(points, unit, isElliptic);
    if (!fit) continue;
    const [center, radii]: Vec2[] = [fit.center, fit.radii].map(([r, z]) => [r, z]);
    const end: Vec2 = [center[0] + radii[0], center[1]];
    yield { kind: 'arc', from: end, to: end, center, radii, start: 0, sweep: 2 * Math.PI };
  }
}

/** Least squares for |x|² + e·x₁² + b·x + c = 0 in two or three dimensions, with e = 0 unless it is elliptic. */
function fitRound(
  points: (Vec2 | Vec3)[],
  unit: number,
  isElliptic = false,
): { center: number[]; radii: number[] } | undefined {
  const [origin] = points;
  const local = points.map((point) => point.map((value, axis) => (value - origin[axis]) / unit));
  const rows = local.map((x) => [...x, 1, ...(isElliptic ? [x[1] ** 2] : [])]);
  if (rows.length < rows[0].length) return undefined;
  const solution = solve(
    new Matrix(rows),
    Matrix.columnVector(local.map((x) => -(Math.hypot(...x) ** 2))),
    true,
  ).to1DArray();
  const weights = origin.map((_, axis) => (isElliptic && axis === 1 ? 1 + solution[origin.length + 1] : 1));
  const center = weights.map((weight, axis) => -solution[axis] / (2 * weight));
  const squared = center.reduce((sum, value, axis) => sum + weights[axis] * value ** 2, -solution[origin.length]);
  const radii = weights.map((weight) => unit * Math.sqrt(squared / weight));
  return radii.every((radius) => radius > 0)
    ? { center: center.map((value, axis) => origin[axis] + unit * value), radii }
    : undefined;
}

function meanOf(points: Vec3[]): Vec3 {
  const [first] = points;
  return addScaled(
    first,
    points.reduce((sum: Vec3, point) => add(sum, subtract(point, first)), [0, 0, 0]),
    1 / points.length,
  );
}
