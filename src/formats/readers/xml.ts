import { FILE_LIMITS } from '../limits.js';
import type { Scanner } from '../scanner.js';
import { counted, quoted } from '../text.js';

export interface XmlElement {
  name: string;
  attributes: Map<string, string>;
  children: XmlElement[];
  /** The bytes of its longest run of text. */
  start: number;
  end: number;
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const MOST_ELEMENTS = 1_000_000;

function unescaped(text: string): string {
  return text.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (whole, code?: string, name = '') =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES.get(name) ?? whole),
  );
}

/** Where the tag that starts here has its ">". */
function tagEnd(scanner: Scanner): number {
  const [double, single, close] = [34, 39, 62];
  let quote = 0;
  for (let at = scanner.position; at < scanner.end; at++) {
    const byte = scanner.bytes[at];
    if (quote) quote = byte === quote ? 0 : quote;
    else if (byte === double || byte === single) quote = byte;
    else if (byte === close) return at;
  }
  return scanner.truncated();
}

/**
 * The elements of a VTK XML file, with their text left in place. XML libraries need the file as one string, and
 * refuse the raw bytes in <AppendedData>, at which this stops. No entity is ever defined or fetched.
 */
export function readXml(scanner: Scanner): XmlElement {
  const root: XmlElement = { name: '', attributes: new Map(), children: [], start: 0, end: 0 };
  const open = [root];
  for (let count = 0; open.length > 1 || root.children.length === 0; count++) {
    const parent = open[open.length - 1];
    const start = scanner.find('<');
    if (start < 0) scanner.truncated();
    if (start - scanner.position > parent.end - parent.start) [parent.start, parent.end] = [scanner.position, start];
    scanner.position = start;
    if (scanner.text(start, Math.min(start + 4, scanner.end)) === '<!--') {
      const end = scanner.find('-->');
      scanner.position = end < 0 ? scanner.truncated() : end + 3;
      continue;
    }
    const end = tagEnd(scanner);
    const tag = scanner.text(start + 1, end);
    const name = /^\/?([^\s/]*)/.exec(tag)?.[1] ?? '';
    if (tag.startsWith('/') && (open.length === 1 || open.pop()?.name !== name)) {
      scanner.fail(`the end tag ${quoted(name)} does not match its start. Export the mesh again.`);
    }
    if (open.length > FILE_LIMITS.nesting)
      scanner.fail(`XML elements are nested too deeply for a mesh: the limit is ${FILE_LIMITS.nesting}.`);
    if (count > MOST_ELEMENTS)
      scanner.fail(`there are more than ${counted(MOST_ELEMENTS, 'XML element')}, which is the limit.`);
    scanner.position = end + 1;
    if (/^[/?!]/.test(tag)) continue;
    const pairs = [...tag.matchAll(/\s([\w:.-]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/g)];
    const attributes = new Map(pairs.map(([, key, double, single]) => [key, unescaped(double ?? single)]));
    const element: XmlElement = { name, attributes, children: [], start: end + 1, end: end + 1 };
    parent.children.push(element);
    if (name === 'AppendedData') break;
    if (!tag.endsWith('/')) open.push(element);
  }
  return root.children[0];
}

export function childrenNamed(element: XmlElement | undefined, name: string): XmlElement[] {
  return element?.children.filter((child) => child.name === name) ?? [];
}
