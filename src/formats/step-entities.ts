import { InputError } from '../base/errors.js';

/** A string ends at a lone quote before a comma or bracket: some programs do not double the quotes within one. */
const STRING_OR_COMMENT = /'(?:[^']*(?:''|'(?!\s*(?:[,)]|\/\*))))*[^']*'|\/\*[\s\S]*?(?:\*\/|$)/g;

export interface Entity {
  id: number;
  /** From 1, in the order of the file, as Open CASCADE counts. */
  position: number;
  /** Empty if it has several. */
  type: string;
  /** What follows the "=", with no spaces, and with each string as its number within quotes. */
  body: string;
  at: number;
}

/** The entities of a STEP file (ISO 10303-21). */
export class StepEntities {
  readonly all: Entity[] = [];
  readonly byId = new Map<number, Entity>();
  private readonly strings: string[] = [];
  private readonly bare: string;

  constructor(
    text: string,
    readonly file: string,
  ) {
    // Line ends are kept, for the messages.
    this.bare = text.replace(STRING_OR_COMMENT, (skipped) => {
      const ends = skipped.includes('\n') ? skipped.replace(/[^\n]+/g, '') : '';
      return skipped[0] === "'" ? `'${this.strings.push(skipped) - 1}'${ends}` : ends;
    });
    for (const { 1: id, 2: written, index } of this.bare.matchAll(/#(\d+)\s*=([^;]*)/g)) {
      const body = written.replace(/\s+/g, '').toUpperCase();
      const type = /^\w*/.exec(body)?.[0] ?? '';
      const entity = { id: Number(id), position: this.all.length + 1, type, body, at: index };
      this.all.push(entity);
      if (!this.byId.has(entity.id)) this.byId.set(entity.id, entity);
    }
  }

  /** Those that have a type that the pattern matches whole, alone or among others. */
  ofType(pattern: string): Entity[] {
    const [alone, among] = [new RegExp(`^(${pattern})$`), new RegExp(`[()](${pattern})\\(`)];
    return this.all.filter(({ type, body }) => (type ? alone.test(type) : among.test(body)));
  }

  /** The entities that one refers to, in order. */
  referencesOf(entity?: Entity): Entity[] {
    return referredIds(entity).flatMap((id) => this.byId.get(id) ?? []);
  }

  stringsOf(entity?: Entity): string[] {
    return [...(entity?.body ?? '').matchAll(/'(\d+)'/g)].map(([, number]) =>
      decodeString(this.strings[+number] ?? ''),
    );
  }

  /** As in "can.step:12: #40". */
  placeOf({ id, at }: Entity): string {
    return `${this.file}:${this.bare.slice(0, at).split('\n').length}: #${id}`;
  }

  damage(entity: Entity, cause: string): InputError {
    return new InputError(`${this.placeOf(entity)} ${cause}. The file is damaged: export it again.`);
  }
}

export function referredIds(entity?: Entity): number[] {
  return (entity?.body.match(/#\d+/g) ?? []).map((reference) => Number(reference.slice(1)));
}

const ESCAPE = /\\X([24])\\([\dA-Fa-f]*)\\X0\\|\\X\\([\dA-Fa-f]{2})|\\S\\(.)|\\P[A-I]\\|\\\\/g;

function decodeString(literal: string): string {
  const text = literal.slice(1, -1).replaceAll('\n', '').replaceAll("''", "'");
  const character = (hex: string): string => String.fromCodePoint(Math.min(Number.parseInt(hex, 16), 0x10ffff));
  const decoded = text.replace(ESCAPE, (whole, bytes?: string, wide?: string, narrow?: string, high?: string) => {
    if (bytes) return (wide?.match(bytes === '2' ? /.{4}/g : /.{8}/g) ?? []).map(character).join('');
    if (narrow) return character(narrow);
    if (high) return String.fromCharCode(high.charCodeAt(0) + 128);
    return whole === '\\\\' ? '\\' : '';
  });
  return decoded.replace(/\p{Cc}/gu, ' ').trim();
}
