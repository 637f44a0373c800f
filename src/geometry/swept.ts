import { type Body, type Face, type Foot, footOnPlane, type Tile } from './body.js';
import { type Bounds, boundsOf, isNear, unite } from './bounds.js';
import { type Curve, curveThrough, sampledCurve } from './curve.js';
import { encloses } from './outline.js';
import { distanceToSegment, footOnSegment, pointOn, type Segment, stepsAlong } from './segment.js';
import { type RigidTransform, toLocal, transformDirection, transformPoint } from './transform.js';
import type { Vec2, Vec3 } from './vector.js';

/** Radians that an edge turns between its points, and that a tile spans. */
const EDGE_TURN = Math.PI / 24;
const TILE_TURN = Math.PI / 10;
/** Curves that lead to a tip. They give the triangles round it equal sides, however sharp it is. */
const TIP_CREASES = 6;

/** A counter-clockwise outline of (r, z), turned about the z axis of `frame`. */
export function revolvedBody(outline: Segment[], frame: RigidTransform): Body {
  const place = ([r, z]: Vec2, turns: number): Vec3 =>
    transformPoint(frame, [r * Math.cos(2 * Math.PI * turns), r * Math.sin(2 * Math.PI * turns), z]);
  const segments = outline.filter(({ kind, from, to }) => kind === 'arc' || from[0] > 0 || to[0] > 0);
  const faces = segments.map((segment): Face => {
    const flat = segment.kind === 'line' && segment.from[1] === segment.to[1];
    const tiles = tileGrid(stepsAlong(segment, TILE_TURN), (2 * Math.PI) / TILE_TURN, (s, turns) =>
      place(pointOn(segment, s), turns),
    );
    const bounds = revolvedBounds(segment, frame);
    return {
      form: flat ? 'flat' : 'curved',
      bounds,
      tiles,
      ...revolvedSurface(segment, frame),
      contains: (p, tolerance) =>
        isNear(bounds, p, tolerance) && distanceToSegment(segment, ...meridian(frame, p)) <= tolerance,
    };
  });
  const bounds = unite(faces.map((face) => face.bounds));
  return {
    bounds,
    faces,
    edges: jointsOf(outline)
      .filter(([r]) => r > 0)
      .map((joint) => sampledCurve((turns) => place(joint, turns), Math.round((2 * Math.PI) / EDGE_TURN), true)),
    creases: segments
      .filter(isTipped)
      .flatMap((segment) =>
        Array.from({ length: TIP_CREASES }, (_, i) => curveOf(segment, (point) => place(point, i / TIP_CREASES))),
      ),
    uncertainty: 0,
    contains: (p) => isNear(bounds, p, 0) && encloses(outline, ...meridian(frame, p)),
  };
}

/** The surface that a segment's whole line or ellipse sweeps about the z axis of `frame`. */
export function revolvedSurface(
  segment: Segment,
  frame: RigidTransform,
): Pick<Face, 'kind' | 'foot' | 'curvature' | 'center'> {
  const isSphere =
    segment.kind === 'arc' &&
    Math.abs(segment.center[0]) + Math.abs(segment.radii[0] - segment.radii[1]) < 1e-6 * segment.radii[0];
  // A tip's curvature is infinite, and is not followed to the end.
  const leastRadius = isTipped(segment) ? 0.4 * Math.max(...[0, 0.5, 1].map((s) => pointOn(segment, s)[0])) : 1e-300;
  return {
    kind: isSphere ? 'sphere' : revolvedKind(segment),
    center: isSphere ? transformPoint(frame, [0, 0, segment.center[1]]) : undefined,
    foot(p: Vec3): Foot {
      const [x, y, z] = toLocal(frame, p);
      const r = Math.sqrt(x * x + y * y);
      const cos = r > 0 ? x / r : 1;
      const sin = r > 0 ? y / r : 0;
      const { point, normal } = footOnSegment(segment, r, z);
      return {
        point: transformPoint(frame, [point[0] * cos, point[0] * sin, point[1]]),
        normal: transformDirection(frame, [normal[0] * cos, normal[0] * sin, normal[1]]),
        height: (r - point[0]) * normal[0] + (z - point[1]) * normal[1],
      };
    },
    curvature(p: Vec3): number {
      const { point, normal, curvature } = footOnSegment(segment, ...meridian(frame, p));
      return point[0] > 0 ? Math.max(curvature, Math.abs(normal[0]) / Math.max(point[0], leastRadius)) : curvature;
    },
  };
}

/** A counter-clockwise outline of (x, y), swept along the z axis of `frame` from 0 to `height`. */
export function extrudedBody(outline: Segment[], frame: RigidTransform, height: number): Body {
  const place = ([x, y]: Vec2, z: number): Vec3 => transformPoint(frame, [x, y, z]);
  const rimBounds = (segment: Segment, z: number): Bounds =>
    boundsOf(
      [0, 1, 2].flatMap((axis) =>
        extremesOf(segment, [frame.axes[0][axis], frame.axes[1][axis]]).map((point) => place(point, z)),
      ),
    );
  const walls = outline.map((segment): Face => {
    const bounds = unite([rimBounds(segment, 0), rimBounds(segment, height)]);
    return {
      form: segment.kind === 'line' ? 'flat' : 'curved',
      kind: segment.kind === 'line' ? 'plane' : segment.radii[0] === segment.radii[1] ? 'cylinder' : 'extruded',
      bounds,
      tiles: tileGrid(stepsAlong(segment, TILE_TURN), 1, (s, up) => place(pointOn(segment, s), up * height)),
      foot(p: Vec3): Foot {
        const [x, y, z] = toLocal(frame, p);
        const { point, normal } = footOnSegment(segment, x, y);
        return {
          point: place(point, z),
          normal: transformDirection(frame, [normal[0], normal[1], 0]),
          height: (x - point[0]) * normal[0] + (y - point[1]) * normal[1],
        };
      },
      contains(p: Vec3, tolerance: number): boolean {
        if (!isNear(bounds, p, tolerance)) return false;
        const [x, y, z] = toLocal(frame, p);
        return z >= -tolerance && z <= height + tolerance && distanceToSegment(segment, x, y) <= tolerance;
      },
      curvature(p: Vec3): number {
        const [x, y] = toLocal(frame, p);
        return footOnSegment(segment, x, y).curvature;
      },
    };
  });
  const { min, max } = boundsOf(
    outline
      .flatMap((segment) => [...extremesOf(segment, [1, 0]), ...extremesOf(segment, [0, 1])])
      .map(([x, y]): Vec3 => [x, y, 0]),
  );
  const caps = [0, height].map((level): Face => {
    const origin = place([0, 0], level);
    const normal = transformDirection(frame, [0, 0, level > 0 ? 1 : -1]);
    const bounds = unite(outline.map((segment) => rimBounds(segment, level)));
    return {
      form: 'flat',
      kind: 'plane',
      bounds,
      tiles: tileGrid(1, 1, (u, v) => place([min[0] + u * (max[0] - min[0]), min[1] + v * (max[1] - min[1])], level)),
      foot: (p) => footOnPlane(origin, normal, p),
      contains(p: Vec3, tolerance: number): boolean {
        if (!isNear(bounds, p, tolerance)) return false;
        const [x, y, z] = toLocal(frame, p);
        if (Math.abs(z - level) > tolerance) return false;
        return encloses(outline, x, y) || outline.some((segment) => distanceToSegment(segment, x, y) <= tolerance);
      },
      curvature: () => 0,
    };
  });
  const bounds = unite(caps.map((cap) => cap.bounds));
  return {
    bounds,
    faces: [...caps, ...walls],
    edges: [
      ...[0, height].flatMap((z) => outline.map((segment) => curveOf(segment, (point) => place(point, z)))),
      ...jointsOf(outline).map((joint) => curveThrough([place(joint, 0), place(joint, height)])),
    ],
    creases: [],
    uncertainty: 0,
    contains(p: Vec3): boolean {
      if (!isNear(bounds, p, 0)) return false;
      const [x, y, z] = toLocal(frame, p);
      return z > 0 && z < height && encloses(outline, x, y);
    },
  };
}

/** A counter-clockwise outline of (x, y) in the plane z = 0 of `frame`. It has one face, and no inside. */
export function foilBody(outline: Segment[], frame: RigidTransform): Body {
  const prism = extrudedBody(outline, frame, 0);
  return { ...prism, faces: prism.faces.slice(0, 1), edges: prism.edges.slice(0, outline.length) };
}

/** A point's distance from the z axis of `frame`, and along it. */
export function meridian(frame: RigidTransform, p: Vec3): [number, number] {
  const [x, y, z] = toLocal(frame, p);
  return [Math.sqrt(x * x + y * y), z];
}

function revolvedKind(segment: Segment): Face['kind'] {
  if (segment.kind === 'arc') return segment.radii[0] === segment.radii[1] ? 'torus' : 'revolved';
  if (segment.from[1] === segment.to[1]) return 'plane';
  return segment.from[0] === segment.to[0] ? 'cylinder' : 'cone';
}

function jointsOf(outline: Segment[]): Vec2[] {
  return outline.length > 1 ? outline.map((segment) => segment.from) : [];
}

/** Whether a segment meets the axis of revolution at a slant. */
function isTipped(segment: Segment): boolean {
  return [segment.from, segment.to].some(
    ([r, z]) => r === 0 && Math.abs(footOnSegment(segment, r, z).normal[0]) > 0.02,
  );
}

function curveOf(segment: Segment, place: (point: Vec2) => Vec3): Curve {
  if (segment.kind === 'line') return curveThrough([place(segment.from), place(segment.to)]);
  return sampledCurve((s) => place(pointOn(segment, s)), stepsAlong(segment, EDGE_TURN), segment.from === segment.to);
}

function tileGrid(rows: number, columns: number, place: (u: number, v: number) => Vec3): Tile[] {
  return Array.from({ length: rows * columns }, (_, index): Tile => {
    const [i, j] = [index % rows, Math.floor(index / rows)];
    const corner = (di: number, dj: number): Vec3 => place((i + di) / rows, (j + dj) / columns);
    return [corner(0, 0), corner(1, 0), corner(1, 1), corner(0, 1)];
  });
}

/** Points of a segment among which are the two that lie farthest along and against a direction. */
export function extremesOf(segment: Segment, direction: Vec2): Vec2[] {
  if (segment.kind === 'line') return [segment.from, segment.to];
  const { radii, start, sweep } = segment;
  const angle = Math.atan2(radii[1] * direction[1], radii[0] * direction[0]);
  const turning = [-4, -3, -2, -1, 0, 1, 2, 3, 4].map((k) => (angle + k * Math.PI - start) / sweep);
  return [0, 1, ...turning.filter((t) => t > 0 && t < 1)].map((t) => pointOn(segment, t));
}

function revolvedBounds(segment: Segment, { axes, origin }: RigidTransform): Bounds {
  const [min, max] = [-1, 1].map((sign): Vec3 => {
    const [x, y, z] = [0, 1, 2].map((axis) => {
      const direction: Vec2 = [Math.hypot(axes[0][axis], axes[1][axis]), sign * axes[2][axis]];
      const reaches = extremesOf(segment, direction).map((point) => point[0] * direction[0] + point[1] * direction[1]);
      return origin[axis] + sign * Math.max(...reaches);
    });
    return [x, y, z];
  });
  return { min, max };
}
