import type { Observer } from '../base/progress.js';
import type { Shape } from '../geometry/model.js';
import type { OpenStudy } from './open.js';
import type { SolidShapes } from './study.js';
import type { StudyPath } from './study-error.js';

export interface NamedShape {
  name?: string;
  shape: Shape;
}

export async function readShapeFile(
  open: OpenStudy,
  { path }: SolidShapes['file'],
  place: StudyPath,
  _: Observer,
): Promise<NamedShape[]> {
  throw open.error(place, `this version cannot read ${path}. Give a mesh file.`);
}
