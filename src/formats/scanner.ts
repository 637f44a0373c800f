import { InputError } from '../base/errors.js';
import { decimalValue } from './decimal.js';
import { counted, decodeText, quoted } from './text.js';

const LINE_FEED = 10;
const RETURN = 13;
const SPACE = 32;
const PLUS = 43;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const LONGEST_TEXT = 4096;

/** Reads words, numbers and binary values straight from a file's bytes, and says where the file is at fault. */
export class Scanner {
  position = 0;
  /** One past the last byte that may be read. */
  end: number;
  /** The character that starts a comment, in formats that have one. */
  comment = -1;
  /** Whether messages give a byte's offset in place of a line. */
  binary = false;
  littleEndian = true;
  readonly bytes: Uint8Array;
  private readonly view: DataView;

  constructor(
    bytes: Uint8Array,
    readonly name: string,
  ) {
    // One kind of array, never Node's Buffer, keeps the loops fast.
    this.bytes = new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
    this.end = bytes.length;
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  fail(cause: string): never {
    if (this.binary) throw new InputError(`${this.name}, byte ${this.position}: ${cause}`);
    let line = 1;
    for (let at = Math.min(this.position, this.bytes.length - 1) - 1; at >= 0; at--) {
      if (this.bytes[at] === LINE_FEED || (this.bytes[at] === RETURN && this.bytes[at + 1] !== LINE_FEED)) line++;
    }
    throw new InputError(`${this.name}:${line}: ${cause}`);
  }

  truncated(): never {
    this.position = this.bytes.length;
    this.fail('the file ends too early, so it is truncated. Copy or export it again.');
  }

  /** Fails on the word that comes next. */
  unexpected(wanted: string): never {
    if (this.atEnd() && this.end === this.bytes.length) this.truncated();
    const start = this.position;
    const found = this.word();
    if (this.position === this.bytes.length) this.truncated();
    this.position = start;
    const hint = /^[-+]?\d+,\d/.test(found) ? 'Write a point for a decimal comma.' : 'Mend it, or export it again.';
    this.fail(`expected ${wanted}, but found ${found ? quoted(found) : 'nothing'}. ${hint}`);
  }

  /** Skips blanks and comments, and tells whether nothing else is left. */
  atEnd(): boolean {
    const { bytes, end } = this;
    let at = this.position;
    while (at < end) {
      const byte = bytes[at];
      if (byte <= SPACE) at++;
      else if (byte === this.comment) at = this.lineEnd(at);
      else break;
    }
    this.position = at;
    return at >= end;
  }

  /** Skips blanks, and tells whether this line holds nothing more. */
  atLineEnd(): boolean {
    for (; this.position < this.end; this.position++) {
      const byte = this.bytes[this.position];
      if (byte === LINE_FEED || byte === RETURN || byte === this.comment) return true;
      if (byte > SPACE) return false;
    }
    return true;
  }

  /** Whether a number comes next. */
  atNumber(): boolean {
    if (this.atEnd()) return false;
    const byte = this.bytes[this.position];
    return (byte >= ZERO && byte <= ZERO + 9) || byte === MINUS || byte === PLUS || byte === POINT;
  }

  lineEnd(from: number): number {
    let at = from;
    while (at < this.end && this.bytes[at] !== LINE_FEED && this.bytes[at] !== RETURN) at++;
    return at;
  }

  skipLine(): void {
    const at = this.lineEnd(this.position);
    this.position = Math.min(this.end, at + (this.bytes[at] === RETURN && this.bytes[at + 1] === LINE_FEED ? 2 : 1));
  }

  /** The rest of this line, trimmed. */
  line(): string {
    const text = this.text(this.position, this.lineEnd(this.position));
    this.skipLine();
    return text.trim();
  }

  /** The next word, or '' at the end. */
  word(): string {
    this.atEnd();
    const start = this.position;
    while (this.position < this.end && this.bytes[this.position] > SPACE) this.position++;
    return this.text(start, this.position);
  }

  /** Takes the next word if it is this one, in any letter case. */
  accept(word: string): boolean {
    const start = this.position;
    if (this.word().toLowerCase() === word.toLowerCase()) return true;
    this.position = start;
    return false;
  }

  expect(word: string): void {
    if (!this.accept(word)) this.unexpected(word);
  }

  /** A name or keyword. Anything longer than those can be is cut. */
  text(start: number, end: number): string {
    const stop = Math.min(end, start + LONGEST_TEXT);
    let text = '';
    for (let at = start; at < stop; at++) {
      if (this.bytes[at] > 127) return decodeText(this.bytes.subarray(start, stop)).normalize();
      text += String.fromCharCode(this.bytes[at]);
    }
    return text;
  }

  /** Passes over words until one starts with a letter. */
  skipNumbers(): void {
    while (this.atNumber()) this.skipWord();
  }

  skipWord(): void {
    if (this.atEnd()) this.truncated();
    while (this.position < this.end && this.bytes[this.position] > SPACE) this.position++;
  }

  /** Where this ASCII text next occurs, or −1. */
  find(text: string): number {
    const first = text.charCodeAt(0);
    for (let at = this.bytes.indexOf(first, this.position); at >= 0; at = this.bytes.indexOf(first, at + 1)) {
      let matched = 1;
      while (matched < text.length && this.bytes[at + matched] === text.charCodeAt(matched)) matched++;
      if (matched === text.length) return at;
    }
    return -1;
  }

  integer(): number {
    const { bytes, end } = this;
    let at = this.position;
    while (at < end && bytes[at] <= SPACE) at++;
    const start = at;
    let value = 0;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >>> 0 > 9) break;
      value = (value * 10 + digit) | 0;
    }
    if (at === start || at - start > 9 || (at < end && bytes[at] > SPACE)) return this.unusualInteger();
    this.position = at;
    return value;
  }

  /** One that follows a comment, is signed or long, or is written like 3.0. */
  private unusualInteger(): number {
    this.atEnd();
    const start = this.position;
    const value = this.real('a whole number');
    if (Number.isSafeInteger(value) && !this.bytes.subarray(start, this.position).includes(COMMA)) return value;
    this.position = start;
    this.unexpected('a whole number');
  }

  /** A finite number. It may have a decimal comma, or a Fortran exponent as in 1.5D-3 and 1.5-3. */
  real(wanted = 'a number'): number {
    if (this.atEnd()) this.unexpected(wanted);
    const { bytes, end } = this;
    let at = this.position;
    const negative = bytes[at] === MINUS;
    if (negative || bytes[at] === PLUS) at++;
    const first = at;
    let head = 0;
    let tail = 0;
    let tailDigits = 0;
    let exponent = 0;
    let pointAt = -1;
    for (; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) {
        if (head < 1e14) head = head * 10 + digit;
        else if (tailDigits < 14) {
          tail = tail * 10 + digit;
          tailDigits++;
        } else exponent++;
      } else if (pointAt < 0 && (bytes[at] === POINT || (bytes[at] === COMMA && bytes[at + 1] >= ZERO))) pointAt = at;
      else break;
    }
    if (at - first === (pointAt < 0 ? 0 : 1)) this.unexpected(wanted);
    if (pointAt >= 0) exponent -= at - pointAt - 1;
    if (at < end && bytes[at] > SPACE && bytes[at] !== this.comment) {
      const letter = bytes[at] | 32;
      if (letter === 100 || letter === 101) at++;
      else if (pointAt < 0) this.unexpected(wanted);
      const sign = bytes[at] === MINUS ? -1 : 1;
      if (sign < 0 || bytes[at] === PLUS) at++;
      const digitsAt = at;
      let power = 0;
      for (; at < end && bytes[at] >= ZERO && bytes[at] <= ZERO + 9; at++) power = power * 10 + bytes[at] - ZERO;
      if (at === digitsAt || (at < end && bytes[at] > SPACE && bytes[at] !== this.comment)) this.unexpected(wanted);
      exponent += sign * power;
    }
    const value = decimalValue(head, tail, tailDigits, exponent);
    if (!Number.isFinite(value)) this.unexpected(wanted);
    this.position = at;
    return negative ? -value : value;
  }

  /** Limits the scanner to these bytes, such as one field of a line. */
  within(start: number, end: number): this {
    this.position = start;
    this.end = end;
    return this;
  }

  /** Refuses a count that the rest of the file is too short to hold, so that a false header allocates nothing. */
  checkCount(count: number, things: string, leastBytesEach: number): number {
    if (count < 0) this.fail(`the count of ${things} is ${count}. Mend the file, or export it again.`);
    const left = this.end - this.position;
    if (count * leastBytesEach > left + 1) {
      this.fail(
        `${counted(count, things, things)} are announced, but the file ends after ${counted(left, 'more byte')}. ` +
          'It is truncated, or the count is wrong: copy or export it again.',
      );
    }
    return count;
  }

  /** A count written as text, of things that take at least so many words each. */
  count(things: string, leastWordsEach: number): number {
    return this.checkCount(this.integer(), things, 2 * leastWordsEach);
  }

  /** Passes over binary data, and gives its offset. */
  take(byteCount: number): number {
    if (this.position + byteCount > this.end) this.truncated();
    this.position += byteCount;
    return this.position - byteCount;
  }

  int32(): number {
    return this.view.getInt32(this.take(4), this.littleEndian);
  }

  int64(): number {
    const at = this.take(8);
    const [low, high] = this.littleEndian ? [at, at + 4] : [at + 4, at];
    return this.view.getInt32(high, this.littleEndian) * 2 ** 32 + this.view.getUint32(low, this.littleEndian);
  }

  float32(): number {
    return this.view.getFloat32(this.take(4), this.littleEndian);
  }

  float64(): number {
    return this.view.getFloat64(this.take(8), this.littleEndian);
  }
}
