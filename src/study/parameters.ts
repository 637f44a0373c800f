import { InputError } from '../base/errors.js';
import { evaluate, namesIn, plain, type Quantity, type Scope } from './expression.js';
import { listed, matchName, suggestion } from './spelling.js';
import type { Overrides, Parameter } from './study.js';
import { located, type StudyPath } from './study-error.js';
import { findUnit, splitLiteral } from './units.js';

type Definitions = Map<string, number | string>;

function literalOf(definition: number | string): { value: number; unit?: string } | undefined {
  return typeof definition === 'number' ? { value: definition } : splitLiteral(definition);
}

function override(definitions: Definitions, changes: Overrides['parameters'] = {}): Set<string> {
  const names = [...definitions.keys()];
  const changed = new Set<string>();
  for (const [given, value] of Object.entries(changes)) {
    const name = matchName(given, names);
    if (name === undefined) {
      const known = names.length > 0 ? `It has ${listed(names)}.` : 'It has none: declare it under "parameters".';
      throw new InputError(`the study has no parameter called "${given}".${suggestion(given, names)} ${known}`);
    }
    const unit = literalOf(definitions.get(name) ?? 0)?.unit;
    const literal = literalOf(value);
    if (literal && !Number.isFinite(literal.value)) throw new InputError(`the parameter ${name} is set to ${value}.`);
    definitions.set(name, unit && literal && !literal.unit ? `${literal.value} ${unit}` : value);
    changed.add(name);
  }
  return changed;
}

/**
 * Computes parameters, which may refer to each other in any order.
 * `unit` is the metres in the study's length unit, and `fail` makes the error for a place in the study.
 */
export function resolveParameters(
  declared: Record<string, number | string>,
  changes: Overrides['parameters'],
  unit: number,
  fail: (path: StudyPath, cause: string) => InputError,
): { scope: Scope; parameters: Parameter[] } {
  const definitions: Definitions = new Map(Object.entries(declared));
  const changed = located(
    (cause) => fail([], cause),
    () => override(definitions, changes),
  );
  const names = [...definitions.keys()];
  // Every name is there from the start, so that a misspelling is compared with all of them.
  const values = new Map<string, Quantity>(names.map((name) => [name, plain(Number.NaN)]));
  const scope = { unit, parameters: values };
  const done = new Map<string, Parameter>();

  function resolve(name: string, waiting: string[]): Parameter {
    const known = done.get(name);
    if (known) return known;
    const failHere = (cause: string) => fail(changed.has(name) ? [] : ['parameters', name], cause);
    if (waiting.includes(name)) {
      const circle = [...waiting.slice(waiting.indexOf(name)), name].join(' → ');
      throw failHere(`the parameter ${name} depends on itself: ${circle}. Give one of them a number.`);
    }
    const text = String(definitions.get(name));
    const needed = namesIn(text).flatMap((word) => matchName(word, names) ?? []);
    for (const other of needed) resolve(other, [...waiting, name]);
    const quantity = located(failHere, () => evaluate(text, scope));
    values.set(name, quantity);

    const literal = splitLiteral(text);
    const impliedUnit = (quantity.hertz === 1 && 'Hz') || (quantity.radians === 1 && 'rad') || undefined;
    const shownUnit = literal ? findUnit(literal.unit ?? '')?.symbol : impliedUnit;
    const parameter = { name, value: (literal ?? quantity).value, unit: shownUnit, derived: needed.length > 0 };
    done.set(name, parameter);
    return parameter;
  }

  return { scope, parameters: names.map((name) => resolve(name, [])) };
}
