import type { MeshFace } from '../mesh/mesh.js';
import type { Curve } from './curve.js';
import type { Layout } from './layout.js';
import type { Sides } from './scene.js';
import type { Vec2, Vec3 } from './vector.js';

/** A point of a surface S(u, v), with ∂S/∂u and ∂S/∂v. Their cross product points to the surface's front. */
export interface Jet {
  point: Vec3;
  du: Vec3;
  dv: Vec3;
}

export interface BrepEdge {
  /** Vertices. They are the same for a closed edge. */
  start: number;
  end: number;
  curve: Curve;
}

/** An edge as one face sees it. A seam is used twice by its face. */
export interface EdgeUse {
  edge: number;
  /** Whether the face lies on both sides of it. */
  isInternal: boolean;
  /** Whether the face lies to the left in its parameter plane, as the curve's parameter rises. */
  isForward: boolean;
  /** From the curve's parameter to the face's. */
  at(t: number): Vec2;
}

/** A line of the parameter plane that is a single point in space, such as the tip of a cone. */
export interface Pole {
  /** The parameter that is constant on it: 0 for u and 1 for v. */
  axis: number;
  value: number;
}

export interface BrepFace {
  kind: MeshFace['kind'];
  jet(u: number, v: number): Jet;
  /** The least and the greatest parameters of the face. */
  low: Vec2;
  high: Vec2;
  uses: EdgeUse[];
  /** Vertices within it, where another face touches it in one point. */
  contacts: number[];
  poles: Pole[];
  sides: Sides;
}

/** The walls and interfaces of a model as a boundary representation. Faces meet only in their edges and vertices. */
export interface Brep extends Layout {
  vertices: Vec3[];
  edges: BrepEdge[];
  faces: BrepFace[];
  /** Of each region. */
  volumes: number[];
  /** The bodies from this one on stand for the model's cuts. */
  firstCut: number;
  /** How far edges and vertices may lie from their faces. */
  slack: number;
}
