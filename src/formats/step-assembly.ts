import type { Entity, StepEntities } from './step-entities.js';

/** A part or an assembly, in one of its places. */
export interface Occurrence {
  /** Its PRODUCT_DEFINITION. */
  definition: Entity;
  product: string;
  /** The NEXT_ASSEMBLY_USAGE_OCCURRENCE that places it, and the name that this gives. */
  usage?: Entity;
  instance: string;
  parent?: Occurrence;
}

const MOST_OCCURRENCES = 100_000;

/** Every place of every part, each after the assembly that holds it. */
export function occurrencesOf(step: StepEntities): Occurrence[] {
  const usages = new Map<Entity, Entity[]>();
  const placed = new Set<Entity>();
  for (const usage of step.ofType('NEXT_ASSEMBLY_USAGE_OCCURRENCE')) {
    const [assembly, part] = step.referencesOf(usage);
    if (!part) throw step.damage(usage, 'places no part');
    if (!usages.get(assembly)?.push(usage)) usages.set(assembly, [usage]);
    placed.add(part);
  }
  const productOf = (definition: Entity): string => {
    const [formation] = step.referencesOf(definition);
    const [id = '', name] = step.stringsOf(step.referencesOf(formation)[0]);
    return name || id;
  };
  const occurrences = step
    .ofType('PRODUCT_DEFINITION(_WITH_ASSOCIATED_DOCUMENTS)?')
    .filter((definition) => !placed.has(definition))
    .map((definition): Occurrence => ({ definition, product: productOf(definition), instance: '' }));
  for (const parent of occurrences) {
    for (const usage of usages.get(parent.definition) ?? []) {
      const definition = step.referencesOf(usage)[1];
      for (let above: Occurrence | undefined = parent; above; above = above.parent)
        if (above.definition === definition) throw step.damage(usage, 'places an assembly within itself');
      if (occurrences.length > MOST_OCCURRENCES) throw step.damage(usage, 'places more parts than can be read');
      const [, instance = ''] = step.stringsOf(usage);
      occurrences.push({ definition, product: productOf(definition), usage, instance, parent });
    }
  }
  const reached = new Set(occurrences.map(({ definition }) => definition));
  for (const [assembly, [usage]] of usages)
    if (!reached.has(assembly)) throw step.damage(usage, 'places a part in an assembly that has no place itself');
  return occurrences;
}
