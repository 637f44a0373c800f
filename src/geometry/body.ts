import type { MeshFace } from '../mesh/mesh.js';
import type { Bounds } from './bounds.js';
import type { Curve } from './curve.js';
import type { Segment } from './segment.js';
import type { RigidTransform } from './transform.js';
import { addScaled, distance, interpolate, type Vec3 } from './vector.js';

/** The point of a surface that is nearest to some other. */
export interface Foot {
  point: Vec3;
  /** Unit, out of the solid. */
  normal: Vec3;
  /** How far the other point lies along the normal. */
  height: number;
}

/** Four corners in order round it. A triangle repeats its last. */
export type Tile = readonly [Vec3, Vec3, Vec3, Vec3];

/** A smooth part of a solid's boundary. */
export interface Face {
  /** A `curved` face is known in closed form, and a `faceted` one only as narrow strips or flat triangles. */
  form: 'flat' | 'curved' | 'faceted';
  kind: MeshFace['kind'];
  bounds: Bounds;
  /** Nearly flat pieces that cover the face, and may reach beyond it. */
  tiles: Tile[];
  /** If the face is part of a sphere. */
  center?: Vec3;
  /** On the face's surface, which goes on past its edges. */
  foot(p: Vec3): Foot;
  contains(p: Vec3, tolerance: number): boolean;
  /** The larger principal curvature at a point of the face. */
  curvature(p: Vec3): number;
}

/** A solid as the mesher asks about it. */
export interface Body {
  bounds: Bounds;
  faces: Face[];
  /** Where its faces meet. */
  edges: Curve[];
  /** Curves within a face that the mesh must follow, such as those that lead to the tip of a cone. */
  creases: Curve[];
  /** How far from their true places its points may lie, beyond the rounding of doubles. */
  uncertainty: number;
  contains(p: Vec3): boolean;
  /** If it is built of several bodies, which may touch or overlap. Each is added in turn, or taken away if hollow. */
  parts?: Body[];
  isHollow?: boolean;
  /** If some of its faces span gentle folds: the same solid with an edge at each. */
  withAllEdges?: () => Body;
  /** If it is a counter-clockwise outline of (x, y), swept along the z axis of `frame` from 0 to `height`. */
  prism?: { outline: Segment[]; frame: RigidTransform; height: number };
}

/**
 * Shows `visit` the middle of each tile, on the surface, and how far the tile reaches from there. A tile for which
 * it returns true is halved, and the halves are shown in turn.
 */
export function visitTiles(face: Face, visit: (point: Vec3, reach: number, area: number) => boolean): void {
  const stack = [...face.tiles];
  for (let tile = stack.pop(); tile; tile = stack.pop()) {
    const [a, b, c, d] = tile;
    const middle = face.foot(interpolate(interpolate(a, b, 0.5), interpolate(c, d, 0.5), 0.5)).point;
    const reach = Math.max(distance(middle, a), distance(middle, b), distance(middle, c), distance(middle, d));
    const along = distance(a, b) + distance(d, c);
    const across = distance(a, d) + distance(b, c);
    if (!visit(middle, reach, (along * across) / 4)) continue;
    const [p, q, r, s] = along >= across ? tile : [b, c, d, a];
    const [first, second] = [interpolate(p, q, 0.5), interpolate(s, r, 0.5)].map((point) => face.foot(point).point);
    stack.push([p, first, second, s], [first, q, r, second]);
  }
}

/** The foot of p on the plane through `origin`. */
export function footOnPlane(origin: Vec3, normal: Vec3, p: Vec3): Foot {
  const height = (p[0] - origin[0]) * normal[0] + (p[1] - origin[1]) * normal[1] + (p[2] - origin[2]) * normal[2];
  return { point: addScaled(p, normal, -height), normal, height };
}
