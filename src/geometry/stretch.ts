import { type Bounds, boundsOf, diagonal, unite } from './bounds.js';
import { BoundsIndex } from './bounds-index.js';
import { type Curve, curveThrough, sampledCurve } from './curve.js';
import { encloses } from './outline.js';
import { type Polyline, withPolylines } from './polyline.js';
import { distanceToSegment, extremesOf, footOnSegment, pointOn, type Segment, stepsAlong } from './segment.js';
import type { Vec2, Vec3 } from './vector.js';

/** Radians that an edge turns between its points. */
export const EDGE_TURN = Math.PI / 24;
/** So few segments are no polyline, and are searched one by one. */
const FEW_SEGMENTS = 8;

/** As much of an outline as sweeps one face. */
export type Stretch = Segment | Polyline;

export function footOnStretch(stretch: Stretch, x: number, y: number): ReturnType<Polyline['foot']> {
  return stretch.kind === 'polyline' ? stretch.foot(x, y) : footOnSegment(stretch, x, y);
}

export function distanceToStretch(stretch: Stretch, x: number, y: number): number {
  return stretch.kind === 'polyline' ? stretch.distance(x, y) : distanceToSegment(stretch, x, y);
}

/** Points among which are the two that lie farthest along and against a direction. */
export function extremesOfStretch(stretch: Stretch, direction: Vec2): Vec2[] {
  return stretch.kind === 'polyline' ? stretch.points : extremesOf(stretch, direction);
}

/** Points from end to end, between which it turns by about `angle` radians or less. */
export function stopsOn(stretch: Stretch, angle: number): Vec2[] {
  if (stretch.kind === 'polyline') return stretch.stops(angle);
  const steps = stepsAlong(stretch, angle);
  return Array.from({ length: steps + 1 }, (_, step) => pointOn(stretch, step / steps));
}

export function curveOf(stretch: Stretch, place: (point: Vec2) => Vec3): Curve {
  const isClosed = stretch.from === stretch.to;
  if (stretch.kind === 'arc')
    return sampledCurve((s) => place(pointOn(stretch, s)), stepsAlong(stretch, EDGE_TURN), isClosed);
  const points = (stretch.kind === 'line' ? [stretch.from, stretch.to] : stretch.points).map(place);
  return curveThrough(isClosed ? points.with(-1, points[0]) : points);
}

/** The area within a closed outline. */
export class Enclosure {
  /** In the plane z = 0. */
  readonly bounds: Bounds;
  private readonly index?: BoundsIndex;

  constructor(private readonly outline: Segment[]) {
    const boxes = outline.map((segment) =>
      boundsOf([...extremesOf(segment, [1, 0]), ...extremesOf(segment, [0, 1])].map(([x, y]): Vec3 => [x, y, 0])),
    );
    this.bounds = unite(boxes);
    if (outline.length <= FEW_SEGMENTS) return;
    this.index = new BoundsIndex();
    for (const box of boxes) this.index.add(box, 1e-9 * diagonal(this.bounds));
  }

  contains(x: number, y: number): boolean {
    const onRay = this.index?.overlapping({ min: [x, y, 0], max: [Infinity, y, 0] }).map((at) => this.outline[at]);
    return encloses(onRay ?? this.outline, x, y);
  }

  isNearRim(x: number, y: number, tolerance: number): boolean {
    const near = this.index?.near([x, y, 0], tolerance).map((at) => this.outline[at]) ?? this.outline;
    return near.some((segment) => distanceToSegment(segment, x, y) <= tolerance);
  }

  stretches(): Stretch[] {
    const { min, max } = this.bounds;
    return this.index ? withPolylines(this.outline, [max[0] - min[0], max[1] - min[1]]) : this.outline;
  }
}
