import { knotsOf, nearestParameter } from '../geometry/curve.js';
import type { Ridge, Skeleton } from '../geometry/skeleton.js';
import { distance, dot, interpolate, normalize, subtract, type Vec3 } from '../geometry/vector.js';
import { scatter } from './delaunay.js';

/** Weights are below this share of the squared size. They only break ties, such as the diagonals of a rectangle. */
const WEIGHT = 1e-9;
/** Ridges that leave a corner at a smaller angle than this cosine's get first segments of one length. */
const ACUTE = Math.cos(Math.PI / 3);

/** An edge of the mesh on a ridge, from point a at the ridge's parameter `from` to point b at `to`. */
export interface Segment {
  ridge: number;
  a: number;
  b: number;
  from: number;
  to: number;
  /** Of the ball that has the segment as a diameter. */
  center: Vec3;
  radius: number;
}

/** The mesher could not go on at some place. Another size may succeed. */
export class Stuck extends Error {
  constructor(
    cause: string,
    readonly point: Vec3,
    readonly reach: number,
  ) {
    super(cause);
  }
}

/** The points on a model's corners, ridges and sheets, and the segments that they cut the ridges into. */
export class Skin {
  /** The corners come first, in their own order. */
  readonly points: Vec3[] = [];
  readonly weights: number[] = [];
  /** For each point, the sheets that it lies on. */
  readonly sheetsAt: number[][] = [];
  /** For each ridge, in order along it. */
  readonly segments: Segment[][];
  private readonly sheetsOfRidge: number[][];
  /** Repairs that would add points without end are stopped when this runs out. */
  private splitsLeft: number;

  constructor(
    readonly skeleton: Skeleton,
    readonly sizeAt: (p: Vec3) => number,
  ) {
    const { corners, ridges } = skeleton;
    for (const { point, sheets } of corners) this.addPoint(point, sheets, sizeAt(point));
    this.sheetsOfRidge = ridges.map((ridge) => ridge.flanks.map((flank) => flank.sheet));
    const shells = this.shellRadii();
    this.segments = ridges.map((ridge, index) => {
      const parameters = this.divide(ridge, shells[ridge.start], shells[ridge.end]);
      const inner = parameters.slice(1, -1).map(ridge.curve.at);
      const ids = [ridge.start, ...inner.map((p) => this.addPoint(p, this.sheetsOfRidge[index], sizeAt(p))), ridge.end];
      return ids.slice(1).map((b, i) => this.segment(index, ids[i], b, parameters[i], parameters[i + 1]));
    });
    this.splitsLeft = 3000 + 2 * this.points.length;
  }

  addPoint(point: Vec3, sheets: number[], size: number): number {
    this.weights.push(this.nextWeight(size));
    this.sheetsAt.push(sheets);
    return this.points.push(point) - 1;
  }

  nextWeight(size: number): number {
    return WEIGHT * size * size * scatter(this.points.length);
  }

  /**
   * Splits a segment, unless it has been split since it was looked up. Where a point is to blame, the cut is made
   * level with it, or as far from the corner as it is: ridges that run close together then stop disturbing each other.
   */
  split(segment: Segment, intruder?: Vec3): void {
    const { ridge, a, b, from, to, radius } = segment;
    const index = this.segments[ridge].indexOf(segment);
    if (index < 0) return;
    if (--this.splitsLeft < 0 || radius < 1e-5 * this.sizeAt(segment.center)) {
      throw new Stuck('an edge could not be followed', segment.center, radius);
    }
    const { curve } = this.skeleton.ridges[ridge];
    let t = (from + to) / 2;
    if (intruder) {
      const corner = [a, b].find(
        (end) => end < this.skeleton.corners.length && distance(this.points[end], intruder) < 1.6 * radius,
      );
      const level =
        corner === undefined
          ? nearestParameter({ curve, from, to }, intruder)
          : parameterAtDistance(
              curve.at,
              corner === a ? from : to,
              corner === a ? to : from,
              distance(this.points[corner], intruder),
            );
      if ([a, b].every((end) => distance(this.points[end], curve.at(level)) > 0.4 * radius)) t = level;
    }
    const middle = this.addPoint(curve.at(t), this.sheetsOfRidge[ridge], radius);
    this.segments[ridge].splice(
      index,
      1,
      this.segment(ridge, a, middle, from, t),
      this.segment(ridge, middle, b, t, to),
    );
  }

  private segment(ridge: number, a: number, b: number, from: number, to: number): Segment {
    const [p, q] = [this.points[a], this.points[b]];
    return { ridge, a, b, from, to, center: interpolate(p, q, 0.5), radius: distance(p, q) / 2 };
  }

  /** For each corner with an acute angle, the length of all the segments that start there; for others 0. */
  private shellRadii(): number[] {
    const { corners, ridges } = this.skeleton;
    const leaving = corners.map((): { way: Vec3; room: number }[] => []);
    for (const { curve, from, to, start, end } of ridges) {
      for (const [corner, near, far] of [
        [start, from, to],
        [end, to, from],
      ]) {
        const [origin, next, middle] = [0, 0.01, 0.5].map((fraction) => curve.at(near + fraction * (far - near)));
        leaving[corner].push({ way: normalize(subtract(next, origin)), room: distance(origin, middle) });
      }
    }
    return leaving.map((ends, corner) => {
      const isAcute = ends.some((first, i) => ends.slice(0, i).some((second) => dot(first.way, second.way) > ACUTE));
      return isAcute ? Math.min(this.sizeAt(corners[corner].point), ...ends.map(({ room }) => 0.7 * room)) : 0;
    });
  }

  /** Parameters that cut a ridge into segments of about the size wanted. */
  private divide(ridge: Ridge, startShell: number, endShell: number): number[] {
    const { curve } = ridge;
    const middle = (ridge.from + ridge.to) / 2;
    const from = startShell > 0 ? parameterAtDistance(curve.at, ridge.from, middle, startShell) : ridge.from;
    const to = endShell > 0 ? parameterAtDistance(curve.at, ridge.to, middle, endShell) : ridge.to;
    const marks = [{ t: from, edges: 0 }];
    const measure = (low: number, high: number): void => {
      const edges = distance(curve.at(low), curve.at(high)) / this.sizeAt(curve.at((low + high) / 2));
      if (edges > 0.4) {
        measure(low, (low + high) / 2);
        measure((low + high) / 2, high);
      } else marks.push({ t: high, edges: marks[marks.length - 1].edges + edges });
    };
    knotsOf({ curve, from, to }).reduce((low, high) => {
      measure(low, high);
      return high;
    });
    const total = marks[marks.length - 1].edges;
    const count = Math.max(ridge.start === ridge.end ? 4 : 1, Math.ceil(total - 0.2));
    const inner: number[] = [];
    for (let step = 1, mark = 1; step < count; step++) {
      const edges = (step * total) / count;
      while (marks[mark].edges < edges) mark++;
      const [low, high] = [marks[mark - 1], marks[mark]];
      inner.push(low.t + ((high.t - low.t) * (edges - low.edges)) / (high.edges - low.edges));
    }
    return [...new Set([ridge.from, from, ...inner, to, ridge.to])];
  }
}

/** The parameter between `near` and `far` at which a curve is a given distance from where it is at `near`. */
function parameterAtDistance(at: (t: number) => Vec3, near: number, far: number, wanted: number): number {
  const origin = at(near);
  for (let step = 0; step < 40; step++) {
    const middle = (near + far) / 2;
    if (distance(origin, at(middle)) < wanted) near = middle;
    else far = middle;
  }
  return near;
}

/** One number for an ordered pair of vertices. */
export function pairKey(a: number, b: number): number {
  return a * 2 ** 26 + b;
}

export function edgeKey(a: number, b: number): number {
  return a < b ? pairKey(a, b) : pairKey(b, a);
}
