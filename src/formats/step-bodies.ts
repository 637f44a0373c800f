import type { TopLoc_Location, TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../base/errors.js';
import type { KernelScope } from '../cad/kernel.js';
import { bodiesOf, ShapeMap } from '../cad/primitives.js';
import { type Occurrence, occurrencesOf } from './step-assembly.js';
import type { Entity, StepEntities } from './step-entities.js';
import { BODY_TYPES, SOLID_TYPES } from './step-integrity.js';
import { type BodyNames, namesOf } from './step-names.js';

export interface FoundBody {
  shape: TopoDS_Shape;
  names: BodyNames;
  /** By the file's word. The kernel makes shells of a solid that does not close. */
  isMeantSolid?: boolean;
}

const SCRATCH_FILE = '/model.step';

/**
 * The solids, shells and faces of a STEP file in their places, in a unit of `unit` metres.
 *
 * The kernel gives no names. But asked again for one entity, it returns the very shape that it made of it, which ties
 * each body to the names in the text.
 */
export function stepBodies(
  scope: KernelScope,
  text: string,
  step: StepEntities,
  unit: number,
  warn: (message: string) => void,
): FoundBody[] {
  const { oc } = scope;
  const occurrences = occurrencesOf(step);
  const reader = scope.own(new oc.STEPControl_Reader());
  oc.FS.writeFile(SCRATCH_FILE, text);
  const status = reader.ReadFile(SCRATCH_FILE);
  oc.FS.unlink(SCRATCH_FILE);
  if (status !== oc.IFSelect_ReturnStatus.IFSelect_RetDone)
    throw new InputError(`${step.file} could not be read as a STEP file. Export it again, as AP203 or AP214.`);
  reader.SetSystemLengthUnit(1000 * unit);
  reader.TransferRoots();
  const bodies = bodiesOf(scope, scope.own(reader.OneShape()));

  const model = scope.own(reader.StepModel());
  const shapeOf = ({ id, position }: Entity): TopoDS_Shape => {
    const isInStep = position <= model.NbEntities() && model.IdentLabel(scope.own(model.Value(position))) === id;
    const number = isInStep ? position : model.NextNumberForLabel(`#${id}`, 0, true);
    reader.ClearShapes();
    if (number > 0) reader.TransferOne(number);
    return scope.own(reader.OneShape());
  };

  const nowhere = scope.own(new oc.TopLoc_Location());
  const unplaced = (shape: TopoDS_Shape): TopoDS_Shape => scope.own(shape.Located(nowhere, false));
  const entities = new ShapeMap<Entity>(scope);
  const isUsed = new ShapeMap<boolean>(scope);
  for (const body of bodies) isUsed.set(unplaced(body), true);
  const solids = new Set<Entity | undefined>(step.ofType(SOLID_TYPES));
  for (const entity of step.ofType(BODY_TYPES)) {
    const shape = shapeOf(entity);
    checkWhole(scope, step, entity, shape, solids.has(entity));
    const pieces = bodiesOf(scope, shape).map(unplaced);
    for (const piece of pieces) entities.set(piece, entity);
    if (solids.has(entity) && !pieces.some((piece) => isUsed.get(piece)))
      warn(`${step.placeOf(entity)} is a solid that no part or assembly holds, and is left out.`);
  }

  const places = new Map<Occurrence | undefined, TopLoc_Location>();
  const homes = new ShapeMap<Occurrence>(scope);
  for (const occurrence of occurrences) {
    const shape = shapeOf(occurrence.usage ?? occurrence.definition);
    if (shape.IsNull() && occurrence.usage && bodiesOf(scope, shapeOf(occurrence.definition)).length > 0)
      throw step.damage(occurrence.usage, 'gives its part no place');
    if (shape.IsNull()) continue;
    const placed = scope.own(shape.Moved(places.get(occurrence.parent) ?? nowhere, false));
    places.set(occurrence, scope.own(placed.Location()));
    for (const body of bodiesOf(scope, placed)) homes.set(body, occurrence);
  }
  const sources = bodies.map((body) => entities.get(unplaced(body)));
  const names = namesOf(
    bodies.map((body, i) => ({ own: step.stringsOf(sources[i])[0] ?? '', occurrence: homes.get(body) })),
  );
  return bodies.map((shape, i) => ({ shape, names: names[i], isMeantSolid: solids.has(sources[i]) }));
}

/** The kernel drops a face that it cannot build, and makes a shell of a solid that is then open. */
function checkWhole(scope: KernelScope, step: StepEntities, body: Entity, shape: TopoDS_Shape, isSolid: boolean): void {
  const shells = step
    .referencesOf(body)
    .flatMap((shell) => (shell.type.startsWith('ORIENTED') ? step.referencesOf(shell) : shell));
  const faces = new Set(shells.flatMap((shell) => step.referencesOf(shell))).size;
  const built = shape.IsNull() ? 0 : scope.subShapes(shape, 'FACE').length;
  const isClosed = (): boolean => scope.subShapes(shape, 'SHELL').every((shell) => scope.oc.BRep_Tool.IsClosed(shell));
  // Healing may remove a face of no area, and close the gap.
  if (built > 0 && (built >= faces || (isSolid && isClosed()))) return;
  throw step.damage(
    body,
    `is a ${isSolid ? 'solid' : 'surface'} of which only ${built} of ${faces} faces can be built`,
  );
}
