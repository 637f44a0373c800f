import type { Entity, StepEntities } from './step-entities.js';

const PREFIXES: Record<string, number> = {
  $: 1,
  '.KILO.': 1e3,
  '.DECI.': 0.1,
  '.CENTI.': 1e-2,
  '.MILLI.': 1e-3,
  '.MICRO.': 1e-6,
  '.NANO.': 1e-9,
};

/** An inch is a measure of an SI unit. */
function metresIn(step: StepEntities, unit: Entity | undefined, depth = 0): number {
  const prefix = /SI_UNIT\((?:\*,)?([^,]+),\.METRE\./.exec(unit?.body ?? '')?.[1];
  if (prefix || depth > 4) return PREFIXES[prefix ?? ''] ?? Number.NaN;
  const measure = step.referencesOf(unit).find(({ body }) => body.includes('MEASURE_WITH_UNIT'));
  const factor = Number(/\(([-+.\dE]+)[,)]/.exec(measure?.body ?? '')?.[1]);
  return factor * metresIn(step, step.referencesOf(measure)[0], depth + 1);
}

/** The length units, in metres, of the parts that have shapes. Most files have one, and a few state none. */
export function lengthUnitsOf(step: StepEntities): number[] {
  const withShapes = step.ofType('(ADVANCED_BREP|FACETED_BREP|MANIFOLD_SURFACE)_SHAPE_REPRESENTATION');
  const contexts =
    withShapes.length > 0
      ? withShapes.flatMap((representation) => step.referencesOf(representation).slice(-1))
      : step.ofType('GLOBAL_UNIT_ASSIGNED_CONTEXT');
  const units = contexts
    .flatMap((context) => step.referencesOf(context))
    .filter(({ body }) => /\bLENGTH_UNIT\(/.test(body));
  const sizes = [...new Set(units)].map((unit) => {
    const metres = metresIn(step, unit);
    if (!(metres > 0)) throw step.damage(unit, 'is no unit of length');
    return Number(metres.toPrecision(12));
  });
  return [...new Set(sizes)];
}

/** Roughly the size of the model in the file's numbers, from its vertices and radii. */
export function roughSize(step: StepEntities): number {
  const [low, high] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (const point of step.ofType('VERTEX_POINT|POLY_LOOP').flatMap((entity) => step.referencesOf(entity))) {
    for (const [axis, number] of (/,\(([^)]*)\)/.exec(point.body)?.[1].split(',', 3) ?? []).entries()) {
      low[axis] = Math.min(low[axis], Number(number));
      high[axis] = Math.max(high[axis], Number(number));
    }
  }
  const span = Math.max(...high.map((value, axis) => value - low[axis]));
  const radii = step.ofType('CIRCLE|SPHERICAL_SURFACE').map(({ body }) => Number(/,([^,]*)\)$/.exec(body)?.[1]));
  // A shallow arc has a radius far beyond the model.
  const median = radii.sort((a, b) => a - b)[radii.length >> 1] ?? 0;
  return span > 1e-3 * median ? span : median;
}
