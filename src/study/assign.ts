import type { Observer } from '../base/progress.js';
import { type Mesh, partCount } from '../mesh/mesh.js';
import { assignMaterials, type LossyMaterial } from './materials.js';
import type { OpenStudy } from './open.js';
import type { Study } from './study.js';
import { lengthUnit } from './units.js';
import { assignWalls, type Wall, type WallLoss } from './walls.js';

/** A mesh of either dimension with all that a study says about it. Plain data. */
export interface AssignedMesh {
  /** With every override applied, and regions and surfaces under their own names. */
  study: Study;
  mesh: Mesh;
  /** Metres in one length unit of the mesh. */
  unit: number;
  /** One for each part of the mesh. */
  materials: LossyMaterial[];
  walls: Wall[];
  /** The metal of the outer facets that lie in no wall. */
  defaultWall: WallLoss;
}

export function assignSettings(open: OpenStudy, mesh: Mesh, { onWarning = () => {} }: Observer = {}): AssignedMesh {
  const { materials, settings } = assignMaterials(open, mesh.regions, partCount(mesh));
  const { walls, defaultWall, settings: boundaries } = assignWalls(open, mesh, onWarning);
  const study = { ...open.study, materials: settings, boundaries };
  return { study, mesh, unit: lengthUnit(study.unit).size, materials, walls, defaultWall };
}
