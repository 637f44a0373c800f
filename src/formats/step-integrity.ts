import { InputError } from '../base/errors.js';
import { type Entity, referredIds, StepEntities } from './step-entities.js';
import { counted, quoted } from './text.js';

export const SOLID_TYPES = 'MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP';
export const BODY_TYPES = `${SOLID_TYPES}|SHELL_BASED_SURFACE_MODEL`;
const STRUCTURE_TYPES = [
  'ADVANCED_BREP_SHAPE_REPRESENTATION',
  'NEXT_ASSEMBLY_USAGE_OCCURRENCE',
  'CONTEXT_DEPENDENT_SHAPE_REPRESENTATION',
  'SHAPE_DEFINITION_REPRESENTATION',
  'SHAPE_REPRESENTATION_RELATIONSHIP',
].join('|');
/** Nothing that these refer to bears on the shapes, and many programs write it loosely. */
const CLERICAL = /^(PRODUCT$|PRODUCT_DEFINITION_CONTEXT|DESIGN_CONTEXT|PROPERTY_DEFINITION$|SHAPE_ASPECT)/;
/** A word that starts like a number and is none. */
const BAD_NUMBER = /[(,](?![-+]?\d+(?:\.\d*)?(?:E[-+]?\d+)?[,)])([-+]?\d[^,)]*)/;
/** Its square would overflow. */
const HUGE_NUMBER = /[(,]([-+]?[\d.]+E\+?0*([2-9]\d\d|1[5-9]\d))/;
/** How the entities that hold a body together are written, without their names, and the types that they refer to. */
const FORMS: Record<string, [form: RegExp, ...references: RegExp[]]> = {
  MANIFOLD_SOLID_BREP: [/^#$/, /SHELL$/],
  CLOSED_SHELL: [/^\(#(,#)*\)$/, /FACE/],
  ADVANCED_FACE: [/^\((#(,#)*)?\),#,\.[TF]\.$/, /BOUND$|SURFACE|PLANE/],
  FACE_BOUND: [/^#,\.[TF]\.$/, /LOOP$/],
  FACE_OUTER_BOUND: [/^#,\.[TF]\.$/, /LOOP$/],
  EDGE_LOOP: [/^\((#(,#)*)?\)$/, /EDGE$/],
  ORIENTED_EDGE: [/^[*$#],[*$#],#,\.[TF]\.$/, /EDGE|VERTEX/],
  EDGE_CURVE: [/^#,#,[#$],\.[TF]\.$/, /VERTEX/, /VERTEX/, /CURVE|LINE|CIRCLE|ELLIPSE|BOLA$/],
  VERTEX_POINT: [/^#$/, /POINT/],
};
/** Real files nest about 20 deep. */
const DEEPEST = 200;

/**
 * Refuses a file that is cut short, or in which a body or its place needs an entity that is missing or garbled. Open
 * CASCADE would leave that body out without a word, or never return. Faults in colours and the like do no harm, and pass.
 */
export function checkedEntities(text: string, file: string): StepEntities {
  if (!text.includes('END-ISO-10303-21'))
    throw new InputError(`${file} is cut short: it lacks the last line of a STEP file. Copy or export it again.`);
  const step = new StepEntities(text, file);
  refusePartFiles(step);

  const isDone = new Map<Entity, boolean>();
  const check = (entity: Entity, depth: number): void => {
    if (isDone.get(entity) || CLERICAL.test(entity.type)) return;
    if (isDone.has(entity) || depth > DEEPEST) throw step.damage(entity, 'is defined in terms of itself');
    isDone.set(entity, false);
    const { body } = entity;
    if (body.includes('=')) throw step.damage(entity, 'lacks the ";" at its end');
    const garbled = (BAD_NUMBER.exec(body) ?? HUGE_NUMBER.exec(body))?.[1];
    if (garbled) throw step.damage(entity, `has ${quoted(garbled.toLowerCase())} where a number should be`);
    if (body.split('(').length !== body.split(')').length) throw step.damage(entity, 'has brackets that do not match');
    const [form, ...types] = FORMS[entity.type] ?? [];
    if (form?.test(body.slice(body.indexOf(',') + 1, -1).replace(/#\d+/g, '#')) === false)
      throw step.damage(entity, `has values that no ${entity.type} has`);
    for (const [index, id] of referredIds(entity).entries()) {
      const needed = step.byId.get(id);
      if (!needed) throw step.damage(entity, `needs #${id}, which is missing`);
      if (needed.type && (types[index] ?? types.at(-1))?.test(needed.type) === false)
        throw step.damage(entity, `cannot be made of #${id}, which is a ${quoted(needed.type)}`);
      check(needed, depth + 1);
    }
    isDone.set(entity, true);
  };
  for (const entity of step.ofType(`${BODY_TYPES}|${STRUCTURE_TYPES}`)) check(entity, 0);
  for (const entity of step.all) {
    const first = step.byId.get(entity.id) ?? entity;
    if (isDone.has(first) && first.body !== entity.body) throw step.damage(entity, 'is defined twice');
  }
  return step;
}

function refusePartFiles(step: StepEntities): void {
  const documents = step.ofType('DOCUMENT_FILE|APPLIED_EXTERNAL_IDENTIFICATION_ASSIGNMENT');
  const named = documents.flatMap((entity) => step.stringsOf(entity).slice(0, 1));
  const parts = [...new Set(named.filter((name) => /\.(ste?p|stpz|p21|jt|catpart|sldprt|prt|ipt)$/i.test(name)))];
  if (parts.length === 0) return;
  throw new InputError(
    `${step.file} is an assembly that refers to ${counted(parts.length, 'part file')}, such as ${quoted(parts[0])}, and lacks their shapes. Export it as one file, with external references turned off.`,
  );
}
