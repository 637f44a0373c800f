import type { SplineEnds } from './spline.js';
import type { Vec2 } from './vector.js';

/** Part of a circle or an ellipse. One that ends where it starts is a full turn. */
export interface ProfileArc {
  center: Vec2;
  /** An ellipse's half-axes along the two coordinates. Without them the arc is circular. */
  radii?: Vec2;
  /** With the first coordinate to the right and the second up. Without it the arc goes the shorter way round. */
  clockwise?: boolean;
}

export interface ProfileVertex {
  point: Vec2;
  /** How the outline comes here from the vertex before, or from the last vertex to the first. Straight if absent. */
  arc?: ProfileArc;
  /** In place of an arc: a spline, by the points between its ends. */
  spline?: SplineEnds<Vec2> & { through: Vec2[] };
  /** The radius that rounds the corner here. */
  fillet?: number;
  /** How much of each side is cut off with the corner here. */
  chamfer?: number;
}

/** A closed outline in a plane, in either direction. */
export type Profile = ProfileVertex[];
