import { InputError } from '../base/errors.js';
import { quoted } from './text.js';

const SOLID = /\b(MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS|FACETED_BREP|ADVANCED_BREP_SHAPE_REPRESENTATION)\s*\(/;
/** A word that starts like a number and is none. */
const BAD_NUMBER = /[(,]\s*(?![-+]?\d+\.?\d*(?:[eE][-+]?\d+)?\s*[,)])([-+]?\d[^,)]*)/;

/**
 * Refuses a file that is cut short, or in which a solid needs an entity that is missing or garbled. Open CASCADE would
 * leave that solid out without a word, or never return. Faults in colours and the like do no harm, and pass.
 */
export function checkStepIntegrity(text: string, name: string): void {
  if (!text.includes('ISO-10303-21')) return;
  // Strings and comments may hold anything. Their line ends are kept, for the messages.
  const bare = text.replace(/'[^']*'|\/\*[\s\S]*?\*\//g, (skipped) => skipped.replace(/[^\n]+/g, ''));
  if (!text.includes('END-ISO-10303-21'))
    throw new InputError(`${name} is cut short: it lacks the last line of a STEP file. Copy or export it again.`);

  const entities = new Map<string, { body: string; at: number }>();
  for (const { 1: id, 2: body, index } of bare.matchAll(/(#\d+)\s*=([^;]*);/g))
    entities.set(id, { body: body.replace(/\r?\n/g, ''), at: index });
  const needed = new Set([...entities].flatMap(([id, { body }]) => (SOLID.test(body) ? [id] : [])));
  for (const id of needed) {
    const { body = '', at = 0 } = entities.get(id) ?? {};
    const refuse = (cause: string): InputError =>
      new InputError(
        `${name}:${bare.slice(0, at).split('\n').length}: ${id} ${cause}. The file is damaged: export it again.`,
      );
    const garbled = BAD_NUMBER.exec(body)?.[1];
    if (garbled) throw refuse(`has ${quoted(garbled)} where a number should be`);
    for (const [reference] of body.matchAll(/#\d+/g)) {
      if (!entities.has(reference)) throw refuse(`needs ${reference}, which is missing`);
      needed.add(reference);
    }
  }
}
