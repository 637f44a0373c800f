import { InputError } from '../base/errors.js';

type WideEncoding = 'utf-16le' | 'utf-16be' | 'utf-32';

/** By the byte-order mark or, without one, by the zero bytes that ASCII characters have in UTF-16. */
function wideEncoding(bytes: Uint8Array): WideEncoding | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return bytes[2] === 0 && bytes[3] === 0 ? 'utf-32' : 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  if (bytes[0] === 0 && bytes[1] === 0 && bytes[2] === 0xfe && bytes[3] === 0xff) return 'utf-32';
  const pairs = Math.min(bytes.length >> 1, 256);
  let little = 0;
  let big = 0;
  for (let pair = 0; pair < pairs; pair++) {
    const [first, second] = [bytes[2 * pair], bytes[2 * pair + 1]];
    if (first === 0 && second === 0) return undefined;
    if (second === 0) little++;
    if (first === 0) big++;
  }
  if (2 * little > pairs) return 'utf-16le';
  return 2 * big > pairs ? 'utf-16be' : undefined;
}

function decodeUtf32(bytes: Uint8Array): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let at = 4; at + 4 <= bytes.length; at += 4) {
    const code = view.getUint32(at, bytes[0] === 0xff);
    text += String.fromCodePoint(code > 0x10ffff ? 0xfffd : code);
  }
  return text;
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

/** Text in UTF-8, UTF-16 or UTF-32, or failing those in Latin-1, with no byte-order mark and with \n line ends. */
export function decodeText(bytes: Uint8Array): string {
  // Browsers refuse to decode shared memory.
  const own = bytes.buffer instanceof ArrayBuffer ? bytes : new Uint8Array(bytes);
  const wide = wideEncoding(own);
  let text: string;
  if (wide) text = wide === 'utf-32' ? decodeUtf32(own) : new TextDecoder(wide).decode(own);
  else {
    try {
      text = strictUtf8.decode(own);
    } catch {
      text = new TextDecoder('windows-1252').decode(withoutUtf8Mark(own));
    }
  }
  return text.replace(/\r+\n?/g, (ends) => (ends.endsWith('\n') ? '\n' : '\n'.repeat(ends.length)));
}

function withoutUtf8Mark(bytes: Uint8Array): Uint8Array {
  return bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf ? bytes.subarray(3) : bytes;
}

/** JavaScript's longest string has 2²⁹ − 24 characters. */
const LONGEST_WIDE_TEXT = 2 ** 29;

/** The same content with ASCII characters as single bytes and no byte-order mark. Binary files pass unchanged. */
export function narrowText(bytes: Uint8Array, name: string): Uint8Array {
  if (!wideEncoding(bytes)) return withoutUtf8Mark(bytes);
  if (bytes.length > LONGEST_WIDE_TEXT) throw new InputError(`${name} is too long for UTF-16. Save it as UTF-8.`);
  return new TextEncoder().encode(decodeText(bytes));
}

/** 1204 as "1,204". `toLocaleString` would take 10 ms to load its tables. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** 1204 as "1,204 triangles". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${grouped(count)} ${count === 1 ? one : many}`;
}

/** Text from a file, made short and safe to show in a message. */
export function quoted(text: string): string {
  return `"${(text.length > 40 ? `${text.slice(0, 40)}…` : text).replace(/\p{C}/gu, '?')}"`;
}

/** A point as "(0.1, 0.25, 3)". */
export function placeText(coordinates: Iterable<number>): string {
  return `(${[...coordinates].map((x) => Number(x.toPrecision(6))).join(', ')})`;
}
