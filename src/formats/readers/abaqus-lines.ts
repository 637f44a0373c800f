import type { Scanner } from '../scanner.js';
import type { Includes } from '../source.js';

const [STAR, COMMA] = [42, 44];

export interface Keyword {
  /** In lower case, without blanks: "solidsection". */
  name: string;
  /** By name in lower case. A parameter with no value has ''. */
  parameters: Map<string, string>;
}

function unquoted(text: string): string {
  return text
    .trim()
    .replace(/^"(.*)"$/s, '$1')
    .trim();
}

/** The fields of one data line, which the next line overwrites. */
export class DataLine {
  length = 0;
  /** Whether it ends with a comma, as a line that is continued does. */
  isOpen = false;
  private readonly bounds: number[] = [];

  constructor(readonly scanner: Scanner) {}

  split(start: number, end: number): void {
    const { bytes } = this.scanner;
    this.length = 0;
    for (let from = start, at = start; at <= end; at++) {
      if (at < end && bytes[at] !== COMMA) continue;
      this.bounds[2 * this.length] = from;
      this.bounds[2 * this.length++ + 1] = at;
      from = at + 1;
    }
    const fields = this.length;
    while (this.length > 0 && this.at(this.length - 1).atEnd()) this.length--;
    this.isOpen = this.length < fields;
  }

  text(field: number): string {
    return field < this.length ? unquoted(this.scanner.text(this.bounds[2 * field], this.bounds[2 * field + 1])) : '';
  }

  integer(field: number): number {
    return this.whole(this.at(field).integer());
  }

  /** An empty field is 0. */
  real(field: number): number {
    return field >= this.length || this.at(field).atEnd() ? 0 : this.whole(this.scanner.real());
  }

  private at(field: number): Scanner {
    return this.scanner.within(this.bounds[2 * field], this.bounds[2 * field + 1]);
  }

  private whole(value: number): number {
    return this.scanner.atEnd() ? value : this.scanner.unexpected('a comma');
  }
}

export interface InputListener {
  onKeyword(keyword: Keyword, scanner: Scanner): void;
  onData(line: DataLine): void;
}

function readKeyword(scanner: Scanner): Keyword {
  let text = scanner.line();
  while (
    text.endsWith(',') &&
    text.length < 4096 &&
    /^\s*[a-z][\w ]*=/i.test(scanner.text(scanner.position, scanner.lineEnd(scanner.position)))
  ) {
    text += scanner.line();
  }
  const [name = '', ...rest] = text.match(/(?:"[^"]*"|[^,])+/g) ?? [];
  const bare = (word: string): string => word.replace(/[\s*]/g, '').toLowerCase();
  const parameters = rest.map((parameter): [string, string] => {
    const [key, ...value] = parameter.split('=');
    return [bare(key), unquoted(value.join('='))];
  });
  return { name: bare(name), parameters: new Map(parameters) };
}

/** Hands over each keyword and data line of a file and of those that it includes. */
export function readLines(scanner: Scanner, includes: Includes, listener: InputListener): void {
  const { bytes } = scanner;
  const line = new DataLine(scanner);
  for (let next = 0; !scanner.within(next, bytes.length).atEnd(); ) {
    const start = scanner.position;
    next = scanner.lineEnd(start);
    if (bytes[start] !== STAR) {
      line.split(start, next);
      if (line.length > 0) listener.onData(line);
    } else if (bytes[start + 1] !== STAR) {
      const keyword = readKeyword(scanner);
      next = scanner.position;
      scanner.position = start;
      if (keyword.name !== 'include') listener.onKeyword(keyword, scanner);
      const input = keyword.parameters.get('input');
      if (input && /^(include|node|element)$/.test(keyword.name)) {
        includes.read(scanner, input, (included) => readLines(included, includes, listener));
      }
    }
  }
}
