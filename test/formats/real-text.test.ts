import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { Scanner } from '../../src/formats/scanner.js';
import { decodeText } from '../../src/formats/text.js';
import { readContent, sampleText } from './meshes.js';

const utf16 = (text) => Buffer.from(text, 'utf16le');
const ENCODINGS = {
  CRLF: (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  CR: (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => utf16(`\ufeff${text.replaceAll('\n', '\r\n')}`),
  'UTF-16 with no mark': utf16,
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'big-endian UTF-16 with no mark': (text) => utf16(text).swap16(),
  'UTF-32': (text) => new Uint8Array(Uint32Array.from(`\ufeff${text}`, (character) => character.codePointAt(0)).buffer),
  'Latin-1': (text) => Buffer.from(text, 'latin1'),
};

test.each(Object.keys(ENCODINGS))('text with %s is decoded', (form) => {
  expect(decodeText(ENCODINGS[form]('unit: µm\n\nname: café\n'))).toBe('unit: µm\n\nname: café\n');
});

const DECIMAL = /(?<=[\s,])(-?\d+)\.(\d+)(?:D\+00)?(?=[\s,])/g;
/** Only a file's data are retyped, never the version in its first lines. */
const inData = (change) => (text) => text.replace(/(?<=\n.*\n)[\s\S]*/, change);
const RETYPINGS = {
  tabs: inData((text) => text.replace(/(?<=[\d,]) +/g, '\t')),
  'blank lines and trailing blanks': inData((text) => text.replace(/(?<=\d)\n/g, ' \t\n\n')),
  'Fortran exponents': inData((text) => text.replace(DECIMAL, (_, whole, part) => `${whole}${part}.D-0${part.length}`)),
  'Fortran exponents with no letter': inData((text) =>
    text.replace(DECIMAL, (_, whole, part) => `${whole}${part}.-${part.length}`),
  ),
};
const withCommas = inData((text) => text.replace(DECIMAL, '$1,$2'));

describe.each([
  ...[
    'gmsh-2.2.msh',
    'gmsh-4.1.msh',
    'gmsh.mesh',
    'gmsh-free.bdf',
    'gmsh.inp',
    'gmsh.vtk',
    'gmsh.unv',
    'gmsh-as-comsol-2.mphtxt',
    'gmsh-as-comsol-8.mphtxt',
    'vtk-text.vtu',
    'netgen-disc.vol',
    'tetgen.1.node',
  ].map((name) => [name, sampleText(name)]),
  ['cubic.mesh', readFileSync('test/formats/typed/cubic.mesh', 'utf8')],
])('%s', (name, original) => {
  const text = original.replace(/slab|core|left cube/, 'céramique');
  const read = (content) => readContent(content, name, { 'tetgen.1.ele': sampleText('tetgen.1.ele') });
  const clean = read(text);

  test.each(Object.entries({ ...ENCODINGS, ...RETYPINGS }))('with %s is the same mesh', (_, change) => {
    expect(read(change(text))).toEqual(clean);
  });

  test.skipIf(name.endsWith('.vtu'))('in another letter case is the same mesh', () => {
    for (const changed of [text.toUpperCase(), text.toLowerCase()]) {
      const { nodes, cells, cellParts } = read(changed);
      expect({ nodes, cells, cellParts }).toEqual({
        nodes: clean.nodes,
        cells: clean.cells,
        cellParts: clean.cellParts,
      });
    }
  });

  test('with decimal commas is the same mesh, or is refused for them where commas part the fields', () => {
    expect(withCommas(text)).not.toBe(text);
    if (/\.(bdf|inp)$/.test(name)) expect(() => read(withCommas(text))).toThrow(/:\d+: .*decimal comma/);
    else expect(read(withCommas(text))).toEqual(clean);
  });
});

const parsed = (text) => new Scanner(Buffer.from(`${text}\n`), 'number').real();

test('numbers are rounded as JavaScript rounds them', () => {
  const value = fc.oneof(
    fc.double({ noNaN: true, min: -1e300, max: 1e300 }),
    fc.integer().map((n) => n / 7e8),
    fc.integer().map((n) => Math.PI / (n || 1)),
  );
  fc.assert(
    fc.property(value, fc.integer({ min: 1, max: 25 }), (x, digits) =>
      [String(x), x.toPrecision(digits), x.toExponential(16), x.toFixed(digits)].every(
        (text) => parsed(text) === Number(text),
      ),
    ),
    { seed: 1, numRuns: 20_000 },
  );
});

test.each(['.', '-', '1e', '1.5x', '1.2.3', '1,2,3', '1-2', 'nan', '1e999', '0x10', '1.#INF', '***'])(
  '%s is no number',
  (text) => {
    expect(() => parsed(text)).toThrow(`number:1: expected a number, but found "${text}"`);
  },
);
