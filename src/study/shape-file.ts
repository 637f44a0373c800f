import type { Observer } from '../base/progress.js';
import { readStl } from '../formats/stl.js';
import type { Shape } from '../geometry/model.js';
import { solidBounds } from '../geometry/shapes.js';
import { distance } from '../geometry/vector.js';
import { baseName, inputKind, type OpenStudy, readNamedFile } from './open.js';
import type { SolidShapes } from './study.js';
import { located, type StudyPath } from './study-error.js';
import { lengthUnit } from './units.js';

export interface NamedShape {
  name?: string;
  shape: Shape;
}

/** m. A STEP model below this size more likely has a wrong header than resonates above 300 GHz. */
const SUSPICIOUSLY_SMALL = 1e-3;

/** The solids of an STL or STEP file, in the study's unit. */
export async function readShapeFile(
  open: OpenStudy,
  { path, unit }: SolidShapes['file'],
  place: StudyPath,
  { onWarning }: Observer,
): Promise<NamedShape[]> {
  const kind = inputKind(path);
  if (kind !== 'stl' && kind !== 'step') {
    throw open.error(
      place,
      `${path} is not named .stl, .step or .stp. For a mesh, write "mesh: { file: ${path} }" and no geometry.`,
    );
  }
  const bytes = await readNamedFile(open, path, place);
  const studyUnit = lengthUnit(open.study.unit).size;
  const fileUnit = unit === undefined ? undefined : lengthUnit(unit).size;
  if (kind === 'stl') {
    const shape = located(
      (cause) => open.error(place, cause),
      () => readStl(bytes, path),
    );
    const factor = (fileUnit ?? studyUnit) / studyUnit;
    const name = baseName(path).replace(/\.stl$/i, '');
    return [{ name, shape: 'points' in shape ? { ...shape, points: shape.points.map((x) => x * factor) } : shape }];
  }
  const { readStep } = await import('../formats/step.js');
  const solids = await readStep(bytes, path, studyUnit, fileUnit);
  const span = studyUnit * Math.max(...solids.map(solidBounds).map(({ min, max }) => distance(min, max)));
  if (!unit && span < SUSPICIOUSLY_SMALL) {
    onWarning?.(
      `By the unit in its header, ${path} is only ${(span * 1e3).toPrecision(2)} mm across. If its numbers are metres, say so: "file: { path: ${path}, unit: m }" in a study, or --unit m for the file alone.`,
    );
  }
  return solids;
}
