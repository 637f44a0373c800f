import type { Scanner } from '../scanner.js';
import type { Includes } from '../source.js';

const [TAB, SPACE, DOLLAR, STAR, PLUS, COMMA] = [9, 32, 36, 42, 43, 44];

/** One entry of bulk data, with its continuation lines. Field 0 is the first after the name. */
export class Card {
  name = '';
  /** The start and end of each field. */
  readonly bounds: number[] = [];
  start = 0;

  constructor(readonly scanner: Scanner) {}

  get length(): number {
    return this.bounds.length / 2;
  }

  isBlank(field: number): boolean {
    return field >= this.length || this.at(field).atEnd();
  }

  text(field: number): string {
    return this.isBlank(field) ? '' : this.at(field).word();
  }

  integer(field: number, blank?: number): number {
    if (this.isBlank(field))
      return blank ?? this.fail(`field ${field + 2} of this ${this.name} is empty. Mend it, or export the mesh again.`);
    return this.whole(this.scanner.integer());
  }

  real(field: number): number {
    return this.isBlank(field) ? 0 : this.whole(this.scanner.real());
  }

  fail(cause: string): never {
    if (this.bounds.at(-1) === this.scanner.bytes.length) this.scanner.truncated();
    return this.scanner.within(this.start, this.scanner.bytes.length).fail(cause);
  }

  private at(field: number): Scanner {
    return this.scanner.within(this.bounds[2 * field], this.bounds[2 * field + 1]);
  }

  private whole(value: number): number {
    if (this.scanner.atEnd()) return value;
    this.fail(
      `a field of this ${this.name} holds two numbers. Keep to columns of 8 (16 after *), or separate fields by commas.`,
    );
  }
}

/** Cuts a line into its name field and its data fields: 8 of 8 columns each, or 4 of 16 if the name has a star. */
function splitLine(bytes: Uint8Array, start: number, end: number, fields: number[]): number {
  let nameEnd = start;
  while (nameEnd < end && nameEnd < start + 10 && bytes[nameEnd] !== COMMA && bytes[nameEnd] !== TAB) nameEnd++;
  const isFree = nameEnd < end && bytes[nameEnd] === COMMA;
  if (!isFree) nameEnd = Math.min(nameEnd, start + 8);
  let isLarge = false;
  for (let at = start; at < nameEnd; at++) isLarge ||= bytes[at] === STAR;
  const count = isLarge ? 4 : 8;

  let at = isFree || (nameEnd < start + 8 && bytes[nameEnd] === TAB) ? nameEnd + 1 : nameEnd;
  for (let field = 0; field < count || (isFree && at < end); field++) {
    const from = Math.min(at, end);
    if (isFree) {
      while (at < end && bytes[at] !== COMMA) at++;
      let first = from;
      while (first < at && bytes[first] <= SPACE) first++;
      // A free line may run on past its last field, unless a continuation mark stands there.
      const isMark = field === count && at >= end && !(bytes[first] >= 45 && bytes[first] <= 57);
      if (!isMark) fields.push(from, Math.min(at, end));
      at++;
      continue;
    }
    for (let column = 0; column < 64 / count && at < end; at++)
      column = bytes[at] === TAB ? (column | 7) + 1 : column + 1;
    fields.push(from, Math.min(at, end));
  }
  return nameEnd;
}

export interface DeckListener {
  onCard(card: Card): void;
  onComment(text: string): void;
}

function includedName(scanner: Scanner): string {
  // A quoted name may run over several lines.
  const text = scanner.text(scanner.position, scanner.end).slice('INCLUDE'.length);
  const [whole, single, double, bare] =
    /^\s*(?:'([^']*)'|"([^"]*)"|(\S+))/.exec(text) ?? scanner.fail('INCLUDE names no file.');
  for (let lines = whole.split(/\r\n?|\n/).length; lines > 1; lines--) scanner.skipLine();
  return (single ?? double ?? bare).replace(/\s*[\r\n]\s*/g, '').trim();
}

/** Hands over each card of a file and of those that it includes. Tells whether ENDDATA was met. */
export function readCards(scanner: Scanner, includes: Includes, listener: DeckListener): boolean {
  const { bytes } = scanner;
  const card = new Card(scanner);
  const fields: number[] = [];
  const flush = (): void => {
    if (card.name) listener.onCard(card);
    card.name = '';
    card.bounds.length = 0;
  };
  for (let start = scanner.position, next = start; start < bytes.length; start = next) {
    const lineEnd = scanner.within(start, bytes.length).lineEnd(start);
    next = lineEnd + 1;
    let end = start;
    while (end < lineEnd && bytes[end] !== DOLLAR) end++;
    if (scanner.within(start, end).atEnd()) {
      if (end < lineEnd) listener.onComment(scanner.text(end, lineEnd));
      continue;
    }
    fields.length = 0;
    const nameEnd = splitLine(bytes, start, end, fields);
    const name = scanner.text(start, nameEnd).trim().toUpperCase();
    if (name && bytes[scanner.position] !== PLUS && bytes[scanner.position] !== STAR) {
      flush();
      if (name.startsWith('ENDDATA')) return true;
      if (name.startsWith('INCLUDE')) {
        const fileName = includedName(scanner.within(start, bytes.length));
        next = scanner.lineEnd(scanner.position);
        if (includes.read(scanner, fileName, (included) => readCards(included, includes, listener))) return true;
        continue;
      }
      card.name = name.replace('*', '').trim();
      card.start = start;
    }
    // No card that is read has more fields than this.
    if (card.length < 32) for (const bound of fields.slice(0, 64)) card.bounds.push(bound);
  }
  flush();
  return false;
}
