import { InputError } from '../base/errors.js';
import { quoted } from './text.js';

// The grammar is that of "BRep Format" in Open CASCADE's specifications.

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const CONTINUITY = /^(C[0-3N]|G[12])$/;
/** The count of numbers in a line, circle, ellipse, parabola and hyperbola, by dimension. */
const CONIC_SIZES = { 2: [4, 7, 8, 7, 8], 3: [6, 13, 14, 13, 14] };
/** In a plane, cylinder, cone, sphere and torus. */
const QUADRIC_SIZES = [12, 13, 14, 13, 14];
const MOST_DEGREE = 25;

class Words {
  private readonly pattern = /\d+(?=[CG][0-3N])|\S+/g;
  private ahead: RegExpExecArray | null;

  constructor(
    private readonly text: string,
    private readonly file: string,
    start: number,
  ) {
    this.pattern.lastIndex = start;
    this.ahead = this.pattern.exec(text);
  }

  peek(): string {
    if (this.ahead) return this.ahead[0];
    throw new InputError(`${this.file} is cut short. Copy or export it again.`);
  }

  take(isRight: (word: string) => boolean, what: string): string {
    const word = this.peek();
    if (!isRight(word)) {
      const line = this.text.slice(0, this.ahead?.index).split('\n').length;
      throw new InputError(
        `${this.file}:${line}: ${quoted(word)} stands where ${what} should be. The file is damaged: export it again.`,
      );
    }
    this.ahead = this.pattern.exec(this.text);
    return word;
  }

  match(pattern: RegExp, what: string): string {
    return this.take((word) => pattern.test(word), what);
  }

  numbers(count: number): void {
    for (let i = 0; i < count; i++) this.take((word) => NUMBER.test(word) && Number.isFinite(+word), 'a number');
  }

  whole(least: number, most = 1e9): number {
    const what = most === 1e9 ? 'a count' : `a whole number from ${least} to ${most}`;
    return Number(this.take((word) => /^\d+$/.test(word) && +word >= least && +word <= most, what));
  }

  /** Reads a section's records, which are numbered from 1, and returns their count. */
  section(title: string, record: (number: number, count: number) => void): number {
    this.take((word) => word === title, `"${title}"`);
    const count = this.whole(0);
    for (let number = 1; number <= count; number++) record(number, count);
    return count;
  }

  /** Passes a section of meshes for display, and returns the count of its records. */
  skip(title: string): number {
    this.take((word) => word === title, `"${title}"`);
    const count = this.whole(0);
    while (!/^[A-Z]/.test(this.peek())) this.take((word) => word === 'p' || NUMBER.test(word), 'a number');
    return count;
  }
}

/** The poles and knots of a Bézier or B-spline curve or surface, which has one or two parameters. */
function spline(words: Words, dimension: number, parameters: number, hasKnots: boolean): void {
  const each = (least: number, most?: number): number[] =>
    Array.from({ length: parameters }, () => words.whole(least, most));
  const weights = Math.max(...each(0, 1));
  if (hasKnots) each(0, 1);
  const degrees = each(1, MOST_DEGREE);
  const poles = hasKnots ? each(2) : degrees.map((degree) => degree + 1);
  const knots = hasKnots ? each(2).reduce((sum, count) => sum + count) : 0;
  words.numbers(poles.reduce((all, count) => all * count, dimension + weights));
  for (let knot = 0; knot < knots; knot++) {
    words.numbers(1);
    words.whole(1, MOST_DEGREE + 1);
  }
}

function curve(words: Words, dimension: 2 | 3): void {
  let kind = words.whole(1, 9);
  // A trimmed or offset curve is followed by its basis.
  for (; kind > 7; kind = words.whole(1, 9)) words.numbers(kind === 8 ? 2 : dimension === 2 ? 1 : 4);
  if (kind <= 5) words.numbers(CONIC_SIZES[dimension][kind - 1]);
  else spline(words, dimension, 1, kind === 7);
}

function surface(words: Words): void {
  let kind = words.whole(1, 11);
  for (; kind > 9; kind = words.whole(1, 11)) words.numbers(kind === 10 ? 4 : 1);
  if (kind <= 5) words.numbers(QUADRIC_SIZES[kind - 1]);
  else if (kind >= 8) spline(words, 3, 2, kind === 9);
  else {
    words.numbers(kind === 6 ? 3 : 6);
    curve(words, 3);
  }
}

/**
 * What follows each kind of record of a vertex or an edge. A letter is the number of a Location, Curve, curve in the
 * Plane, Surface, polYgon, polygon On triangles or Triangulation; or a number, the ends in the plane, or a continuity.
 */
const VERTEX_RECORDS = ['', 'CL', 'PSL', 'nSL'];
const EDGE_RECORDS = ['', 'CLnn', 'PSLnne', 'PPcSLnne', 'cSLSL', 'YL', 'OTL', 'OOTL'];
const PARTS: Record<string, string[]> = { Ed: ['Ve'], Wi: ['Ed'], Fa: ['Wi', 'Ed', 'Ve'], Sh: ['Fa'], Ve: [] };

/**
 * The text from its header on, if it keeps to the BREP format. Open CASCADE's reader checks nothing, and on a word that
 * it does not expect may never return.
 */
export function checkedBrep(text: string, file: string): string {
  const header = /^(Open )?CASCADE Topology V([1-3]).*/m.exec(text);
  if (!header || header[1]) throw new InputError(`${file} is no BREP file in text. Export it as text, or as STEP.`);
  const words = new Words(text, file, header.index + header[0].length);
  const counts: Record<string, number> = {
    L: words.section('Locations', (number) => {
      if (words.whole(1, 2) === 1) words.numbers(12);
      else while (words.whole(0, number - 1) > 0) words.match(/^-?\d{1,3}$/, 'a power');
    }),
    P: words.section('Curve2ds', () => curve(words, 2)),
    C: words.section('Curves', () => curve(words, 3)),
    Y: words.skip('Polygon3D'),
    O: words.skip('PolygonOnTriangulations'),
    S: words.section('Surfaces', () => surface(words)),
    T: words.skip('Triangulations'),
  };
  const read = (letters: string): boolean => {
    for (const letter of letters) {
      if (letter === 'c') words.match(CONTINUITY, 'a continuity');
      else if (letter === 'e') words.numbers(header[2] === '2' ? 4 : 0);
      else if (letter === 'n') words.numbers(1);
      else words.whole(letter === 'L' ? 0 : 1, counts[letter]);
    }
    return letters !== '';
  };
  // Shapes are numbered from the last, and refer only to those before them.
  const kinds = new Map<number, string>();
  const reference = (allowed?: string[]): void => {
    const isKnown = (kind?: string): boolean => kind !== undefined && (allowed?.includes(kind) ?? true);
    words.take((word) => /^[-+ie]\d+$/.test(word) && isKnown(kinds.get(+word.slice(1))), 'the number of a shape');
    read('L');
  };
  words.section('TShapes', (number, count) => {
    const kind = words.match(/^(Ve|Ed|Wi|Fa|Sh|So|CS|Co)$/, 'a kind of shape');
    if (kind === 'Ve' || kind === 'Ed') words.numbers(4);
    if (kind === 'Ve') while (read('n') && read(VERTEX_RECORDS[words.whole(0, 3)]));
    if (kind === 'Ed') while (read(EDGE_RECORDS[words.whole(0, 7)]));
    if (kind === 'Fa') read('nnSL');
    if (kind === 'Fa' && words.peek() === '2') read('nT');
    words.match(/^[01]{7}$/, 'seven flags');
    while (words.peek() !== '*') reference(PARTS[kind]);
    words.match(/\*/, '"*"');
    kinds.set(count + 1 - number, kind);
  });
  reference();
  // The kernel reads nothing unless the first line is exactly its own.
  const maker = header[2] === '3' ? 'Open Cascade' : 'Matra-Datavision';
  return `CASCADE Topology V${header[2]}, (c) ${maker}${text.slice(header.index + header[0].length)}`;
}
