import jsep from 'jsep';
import { SPEED_OF_LIGHT } from '../base/constants.js';
import { InputError } from '../base/errors.js';
import { listed, matchName, suggestion } from './spelling.js';
import { decimalCommaHint, findUnit, NUMERAL, plainSigns, UNIT_NAME, unitSymbols } from './units.js';

/**
 * A number times powers of the hertz and the radian. Lengths are plain numbers in the study's unit, as a study may
 * write them without one.
 */
export interface Quantity {
  value: number;
  hertz: number;
  radians: number;
}

export interface Scope {
  /** Metres in the study's length unit. */
  unit: number;
  parameters: ReadonlyMap<string, Quantity>;
}

/** Characters. It also bounds the depth of recursion. */
const LONGEST_EXPRESSION = 1000;
const NUMBER_WITH_UNIT = new RegExp(String.raw`(?<![\p{L}\d_.])(${NUMERAL})(?:\s*(${UNIT_NAME}))?`, 'gu');
/** Marks units and brackets in the text that jsep sees. It keeps no trace of brackets, and knows no units. */
const MARK = '$';

export const plain = (value: number): Quantity => ({ value, hertz: 0, radians: 0 });

function alike(values: Quantity[], value: number): Quantity {
  const [{ hertz, radians }] = values;
  if (values.some((other) => other.hertz !== hertz)) {
    throw new InputError('it mixes a frequency with another kind of number. Give each frequency its unit');
  }
  if (values.some((other) => other.radians !== radians)) {
    throw new InputError('it mixes an angle with a plain number. Give each angle its unit, as in 30 deg');
  }
  return { value, hertz, radians };
}

function product(a: Quantity, b: Quantity, value: number, sign: 1 | -1): Quantity {
  return { value, hertz: a.hertz + sign * b.hertz, radians: a.radians + sign * b.radians };
}

function power(base: Quantity, exponent: number): Quantity {
  return { value: base.value ** exponent, hertz: base.hertz * exponent, radians: base.radians * exponent };
}

function pure({ value, hertz }: Quantity): number {
  if (hertz !== 0) throw new InputError('it uses a frequency where a plain number belongs');
  return value;
}

const angle = (value: number): Quantity => ({ value, hertz: 0, radians: 1 });

const OPERATORS = new Map<string, (a: Quantity, b: Quantity) => Quantity>([
  ['+', (a, b) => alike([a, b], a.value + b.value)],
  ['-', (a, b) => alike([a, b], a.value - b.value)],
  ['*', (a, b) => product(a, b, a.value * b.value, 1)],
  ['/', (a, b) => product(a, b, a.value / b.value, -1)],
  ['**', (a, b) => power(a, pure(b))],
]);

/** A function's `length` is its number of arguments; 0 stands for one or more. */
const FUNCTIONS = new Map<string, (...values: Quantity[]) => Quantity>([
  ['sqrt', (x) => power(x, 0.5)],
  ['abs', (x) => ({ ...x, value: Math.abs(x.value) })],
  ...(['sin', 'cos', 'tan', 'exp', 'log', 'floor', 'ceil', 'round'] as const).map(
    (name) => [name, (x: Quantity) => plain(Math[name](pure(x)))] as const,
  ),
  ...(['asin', 'acos', 'atan'] as const).map((name) => [name, (x: Quantity) => angle(Math[name](pure(x)))] as const),
  ['atan2', (y, x) => angle(Math.atan2(pure(y), pure(x)))],
  ...(['min', 'max', 'hypot'] as const).map(
    (name) => [name, (...all: Quantity[]) => alike(all, Math[name](...all.map((x) => x.value)))] as const,
  ),
]);

function unitValue(name: string, scope: Scope): Quantity {
  const unit = findUnit(name);
  if (!unit) {
    if (scope.parameters.has(name) || name === 'pi') throw new InputError(`a * is missing before ${name}`);
    const symbols = (['length', 'frequency', 'angle'] as const).flatMap(unitSymbols);
    throw new InputError(`"${name}" is not a unit. Use ${listed(symbols, 'or')}, as in 5 GHz or 2 mm`);
  }
  if (unit.kind === 'length') return plain(unit.size / scope.unit);
  return unit.kind === 'angle' ? angle(unit.size) : { value: unit.size, hertz: 1, radians: 0 };
}

function nameValue(name: string, scope: Scope): Quantity {
  if (name.startsWith(MARK)) return unitValue(name.slice(1), scope);
  const names = [...scope.parameters.keys()];
  const parameter = scope.parameters.get(matchName(name, names) ?? name);
  if (parameter) return parameter;
  if (matchName(name, ['pi', 'π'])) return plain(Math.PI);
  if (matchName(name, ['c0'])) return { value: SPEED_OF_LIGHT / scope.unit, hertz: 1, radians: 0 };
  const known = names.length > 0 ? `The parameters are ${listed(names)}` : 'The study has no parameters';
  throw new InputError(`no parameter is called "${name}".${suggestion(name, names)} ${known}`);
}

function call({ callee, arguments: values }: jsep.CallExpression, scope: Scope): Quantity {
  const name = callee.type === 'Identifier' ? (callee as jsep.Identifier).name : undefined;
  if (name === undefined || (name === MARK && values.length !== 1)) throw new InputError('it is not arithmetic');
  if (name === MARK) return nodeValue(values[0], scope);
  const compute = FUNCTIONS.get(name.toLowerCase());
  const names = [...FUNCTIONS.keys()];
  if (!compute) {
    throw new InputError(`no function is called "${name}".${suggestion(name, names)} There are ${listed(names)}`);
  }
  if (compute.length ? values.length !== compute.length : values.length === 0) {
    throw new InputError(`${name} takes ${['at least one value', 'one value', 'two values'][compute.length]}`);
  }
  return compute(...values.map((value) => nodeValue(value, scope)));
}

function nodeValue(expression: jsep.Expression, scope: Scope): Quantity {
  const node = expression as jsep.CoreExpression;
  if (node.type === 'Literal' && typeof node.value === 'number') return plain(node.value);
  if (node.type === 'Identifier') return nameValue(node.name, scope);
  if (node.type === 'CallExpression') return call(node, scope);
  if (node.type === 'UnaryExpression' && (node.operator === '-' || node.operator === '+')) {
    const operand = nodeValue(node.argument, scope);
    return node.operator === '-' ? { ...operand, value: 0 - operand.value } : operand;
  }
  if (node.type === 'BinaryExpression') {
    const left = node.left as jsep.CoreExpression;
    // jsep binds a sign more tightly than a power, but −a² is −(a²).
    if (node.operator === '**' && left.type === 'UnaryExpression') {
      return nodeValue({ ...left, argument: { ...node, left: left.argument } }, scope);
    }
    const operate = OPERATORS.get(node.operator);
    if (operate) return operate(nodeValue(left, scope), nodeValue(node.right, scope));
  }
  throw new InputError('it is not arithmetic. Use numbers, parameters, + - * / ^ and brackets');
}

function parse(text: string): jsep.Expression {
  if (text.includes(MARK)) throw new InputError(`it has a ${MARK}. Write a parameter by its bare name`);
  if (text.split('(').length !== text.split(')').length) {
    throw new InputError('its brackets do not match. Inside [ ] or { }, put an expression that has a comma in quotes');
  }
  const marked = plainSigns(text)
    .replaceAll('^', '**')
    .replace(/(?<=(?:^|[-+*/,(])\s*)\(/g, () => `${MARK}(`)
    .replace(NUMBER_WITH_UNIT, (_, numeral: string, unit?: string) => {
      const value = numeral.replace(/d/i, 'e');
      return unit ? `${MARK}(${value}*${MARK}${unit})` : `${value}`;
    });
  try {
    return jsep(marked);
  } catch {
    throw new InputError('it is not a complete expression');
  }
}

/** The words of an expression that may name a parameter. */
export function namesIn(text: string): string[] {
  return text.replace(NUMBER_WITH_UNIT, ' ').match(/[\p{L}_][\p{L}\d_]*(?![\p{L}\d_]|\s*\()/gu) ?? [];
}

/** Computes arithmetic by walking its syntax tree. No text is ever run as code. */
export function evaluate(text: string, scope: Scope): Quantity {
  if (text.length > LONGEST_EXPRESSION) {
    throw new InputError(`an expression may have ${LONGEST_EXPRESSION} characters. Split it into parameters.`);
  }
  try {
    const quantity = nodeValue(parse(text), scope);
    if (Number.isFinite(quantity.value)) return quantity;
    throw new InputError(`it gives ${Number.isNaN(quantity.value) ? 'no real number' : 'infinity'}`);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const comma = /^[^(]*$/.test(text) ? decimalCommaHint(text) : '';
    throw new InputError(`cannot compute "${text}": ${error.message}.${comma}`);
  }
}
