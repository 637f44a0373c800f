import type { Vec3 } from '../../geometry/vector.js';

// What the page asks the field worker to draw, and what comes back. Lengths are in the mesh's own unit.

export type Quantity = 'E' | 'H' | 'energy';

/** A plane by the direction of its normal, in degrees, and its place across the model, from 0 to 1. */
export interface PlaneSetting {
  /** From +z. */
  tilt: number;
  /** About z, from +x. */
  turn: number;
  position: number;
}

/** The points p with normal · p = offset. */
export interface Plane {
  normal: Vec3;
  offset: number;
}

export interface Bounds {
  min: Vec3;
  max: Vec3;
}

/** A region or a surface, by its place in the mesh's list. */
export interface GroupChoice {
  kind: 'region' | 'surface';
  index: number;
}

export interface View {
  mode: number;
  quantity: Quantity;
  /** Without one, a plane that shows the mode well is chosen. */
  plane: PlaneSetting | null;
  cut: boolean;
  arrows: boolean;
  lines: boolean;
  isosurface: boolean;
  currents: boolean;
  /** Of the isosurface, as a share of the colour range. */
  level: number;
  highlight: GroupChoice | null;
}

export interface Triangles {
  positions: Float32Array;
  normals: Float32Array;
  indices: Uint32Array;
}

/** A field at points: inPhase · cos φ + quadrature · sin φ, three numbers each, with 1 at the top of the colour range. */
export interface Phasors {
  inPhase: Float32Array;
  quadrature: Float32Array;
}

export interface Sheet extends Triangles, Phasors {}

export interface Cut extends Sheet {
  /** Pairs of points where the plane meets walls and interfaces. */
  outline: Float32Array;
  /** Pairs of points where it meets the faces of cells. */
  meshLines: Float32Array;
}

export interface Arrows extends Phasors {
  positions: Float32Array;
  /** Of the sheet that each arrow lies on, or zero in the volume. */
  normals: Float32Array;
  length: number;
}

/** Magnetic walls count as planes of symmetry. */
type WallKind = 'metal' | 'symmetry' | 'interface';

/** The walls and interfaces of a model. Normals point into the field, or out of the denser material. */
export interface Shell {
  pieces: (Triangles & { kind: WallKind; part: number })[];
  /** Pairs of points along sharp edges. */
  edges: Float32Array;
  meshLines: Float32Array;
}

export interface Layers {
  shell: Shell;
  highlight: Triangles;
  cut: Cut;
  arrows: Arrows;
  lines: Sheet;
  isosurface: Sheet;
  currents: Sheet;
  currentArrows: Arrows;
}

/** All that a legend and a caption need to know. */
export interface Scale {
  mode: number;
  quantity: Quantity;
  /** The amplitude at the top of the colour range: V/m or A/m, or the mean energy density in J/m³. */
  top: number;
  /** A/m, if wall currents are drawn. */
  currentTop?: number;
  /** The field that arrows and lines follow. */
  arrowField: 'E' | 'H';
  /** The phase in radians at which arrows stand while the amplitude is shown. */
  restPhase: number;
}

export interface Picture {
  dimension: 2 | 3;
  /** The symbol of the length unit. */
  unit: string;
  bounds: Bounds;
  plane: PlaneSetting;
  /** Absent while there is a mesh and no mode. */
  scale?: Scale;
  /** Only those that differ from the last picture; null removes one. */
  layers: { [Name in keyof Layers]?: Layers[Name] | null };
}
