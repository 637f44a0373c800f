import type { Observer } from '../base/progress.js';
import { readStl } from '../formats/stl.js';
import { diagonal, evenPoint } from '../geometry/bounds.js';
import type { Shape } from '../geometry/model.js';
import { bodyOf, solidBounds } from '../geometry/shapes.js';
import { distance } from '../geometry/vector.js';
import { baseName, inputKind, type OpenStudy } from './open.js';
import { readShapeBytes } from './shape-bytes.js';
import type { SolidShapes } from './study.js';
import { located, type StudyPath } from './study-error.js';
import { lengthUnit } from './units.js';

export interface NamedShape {
  name?: string;
  /** For one of several solids, if neither the file nor the study names it. */
  spareName?: string;
  shape: Shape;
}

/** m. A STEP model below this size more likely has a wrong header than resonates above 300 GHz. */
const SUSPICIOUSLY_SMALL = 1e-3;
const INSIDE_SAMPLES = 300;

/** The solids of an STL or STEP file, in the study's unit. */
export async function readShapeFile(
  open: OpenStudy,
  { path, unit }: SolidShapes['file'],
  place: StudyPath,
  { onWarning }: Observer,
): Promise<NamedShape[]> {
  const kind = inputKind(path);
  const bytes = await readShapeBytes(open, path, place);
  if (kind !== 'stl' && kind !== 'step') {
    throw open.error(
      place,
      `${path} is not named .stl, .step or .stp. For a mesh, write "mesh: { file: ${path} }" and no geometry.`,
    );
  }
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
  const stem = baseName(path).replace(/\.\w+$/, '');
  return withInnerLast(
    solids.map(({ name, shape }, index) => ({
      shape,
      name,
      spareName: solids.length > 1 ? `${stem}${index + 1}` : undefined,
    })),
  );
}

/**
 * The order of a file's solids is accidental. One that lies wholly within a later one is listed again at the end, so
 * that it is not replaced and the regions keep their numbers.
 */
function withInnerLast(solids: NamedShape[]): NamedShape[] {
  if (solids.length < 2) return solids;
  const bodies = solids.map(({ name = '', shape }) => bodyOf({ name, shape }));
  const insides = bodies.map((body) =>
    Array.from({ length: INSIDE_SAMPLES }, (_, sample) => evenPoint(body.bounds, sample + 1)).filter(body.contains),
  );
  const sizeOf = (index: number): number => diagonal(bodies[index].bounds);
  const isWithin = (inner: number, outer: number): boolean =>
    sizeOf(inner) < sizeOf(outer) && insides[inner].length > 0 && insides[inner].every(bodies[outer].contains);
  const order = [...solids.keys()];
  for (const index of [...solids.keys()].sort((a, b) => sizeOf(b) - sizeOf(a))) {
    if (order.slice(index + 1).some((later) => isWithin(index, later))) order.push(index);
  }
  return order.map((index) => solids[index]);
}
