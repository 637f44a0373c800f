import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { bend, largestStray } from './bending.js';
import { areaOf, groupOf, readContent, readFile, sampleText, volumeOf } from './meshes.js';

const text = (word) => `${word.length} ${word}`;
const list = (rows) => `${rows.length}\n${rows.map((row) => [row].flat().join(' ')).join('\n')}\n`;

/** A block is [type, elements, entities]. */
function mesh(axes, vertices, blocks) {
  const types = blocks.map(
    ([type, rows, entities]) => `${text(type)}\n${rows[0].length}\n${list(rows)}${list(entities)}`,
  );
  return `0 0 1\n4 Mesh\n4\n${axes}\n${list(vertices).replace('\n', '\n0\n')}${list(types)}`;
}

const selection = (name, tag, dimension, entities) =>
  `0 0 1\n9 Selection\n0\n${text(name)} # Label\n${text(tag)}\n${dimension}\n${list(entities)}`;

const file = (...objects) =>
  `0 1\n${list(objects.map((_, at) => text(`mesh${at + 1}`)))}${list(objects.map(() => '3 obj'))}${objects.join('')}`;

// Twice the local coordinates of each vertex, in the order of COMSOL's numbering conventions.
test.each([
  ['tri2', 1 / 2, '000 200 020 100 010 110'],
  ['quad2', 1, '000 200 020 220 100 010 110 210 120'],
  ['tet2', 1 / 6, '000 200 020 002 100 010 110 001 101 011'],
  ['pyr2', 1 / 3, '000 200 020 220 002 100 010 110 210 120 001 101 011 111'],
  ['prism2', 1 / 2, '000 200 020 002 202 022 100 010 110 001 101 201 011 111 021 102 012 112'],
  [
    'hex2',
    1,
    '000 200 020 220 002 202 022 222 100 010 110 210 120 001 101 201 011 111 211 021 121 221 102 012 112 212 122',
  ],
])('a %s follows the map that bent it, and its corners alone give the straight one', (type, volume, places) => {
  const points = places.split(' ').map((place) => [...place].map((digit) => digit / 2));
  const axes = points.some(([, , z]) => z) ? 3 : 2;
  const one = (name, vertices) =>
    readContent(
      file(
        mesh(
          axes,
          vertices.map((point) => point.slice(0, axes)),
          [[name, [[...vertices.keys()]], [1]]],
        ),
      ),
    );
  expect(
    largestStray(
      one(
        type,
        points.map((point) => bend(point, axes)),
      ),
    ),
  ).toBeLessThan(1e-9);
  const corners = points.filter((point) => point.every(Number.isInteger));
  expect(volumeOf(one(type.slice(0, -1), corners))).toBeCloseTo(volume, 12);
});

/** Two unit squares side by side from `x` on, with the boundaries left, middle and right. */
const squares = (x) =>
  mesh(
    2,
    [0, 1, 2].flatMap((step) => [
      [x + step, 0],
      [x + step, 1],
    ]),
    [
      ['vtx', [[0]], [0]],
      [
        'edg',
        [
          [0, 1],
          [2, 3],
          [4, 5],
        ],
        [0, 1, 2],
      ],
      [
        'quad',
        [
          [0, 2, 1, 3],
          [2, 4, 3, 5],
        ],
        [1, 2],
      ],
    ],
  );
const xOf = ({ nodes }, { facets }) => [...new Set([...facets].map((node) => nodes[3 * node]))];

test("entities have the desktop's numbers, and selections name them or group them", () => {
  const read = readContent(
    file(
      squares(0),
      selection('Slab #1, λ/4', 'mesh1', 2, [2]),
      selection('All domains', 'mesh1', 2, [1, 2]),
      selection('ends #', 'mesh1', 1, [0, 2]),
      selection('septum', 'mesh1', 1, [1]),
      selection('a point', 'mesh1', 0, [0]),
      selection('nothing', 'mesh1', 1, []),
    ),
  );
  expect(read.regions.map((region) => [region.id, region.name, volumeOf(read, region)])).toEqual([
    [1, undefined, 1],
    [2, 'Slab #1, λ/4', 1],
    [3, 'All domains', 2],
  ]);
  expect(read.surfaces.map((surface) => [surface.id, surface.name, xOf(read, surface)])).toEqual([
    [1, undefined, [0]],
    [2, 'septum', [1]],
    [3, undefined, [2]],
    [4, 'ends #', [0, 2]],
  ]);
});

test('the entities of a second mesh are numbered after those of the first', () => {
  const read = readContent(file(squares(0), squares(5), selection('far', 'mesh2', 1, [2])));
  expect(read.regions.map(({ id }) => id)).toEqual([1, 2, 3, 4]);
  expect([groupOf(read.surfaces, 'far').id, xOf(read, groupOf(read.surfaces, 'far'))]).toEqual([6, [7]]);
});

test.each([2, 4, 8])('version %i is read without its comments too', (version) => {
  const whole = sampleText(`gmsh-as-comsol-${version}.mphtxt`);
  expect(readContent(whole.replace(/#.*/g, ''))).toEqual(readContent(whole));
});

test("version 8's geometric model may be left out, or have lists", () => {
  const whole = sampleText('gmsh-as-comsol-8.mphtxt');
  const without = whole.replace(/1\n4 # Number of geometric[\s\S]*vertices in domains/, '0');
  const listed = whole.replace('0 # Up and down domains for boundaries', `1\n${'0 1\n'.repeat(11)}`);
  for (const changed of [without, listed]) {
    expect(changed).not.toBe(whole);
    expect(areaOf(readContent(changed), groupOf(readContent(changed).surfaces, 'lid'))).toBeCloseTo(0.8, 12);
  }
  expect(() => readContent(listed.replace(/#.*/g, ''))).toThrow("cannot be read without COMSOL's comments");
});

test('a box with no boundaries is read, and boundaries alone are refused', () => {
  expect(volumeOf(readFile('test/formats/typed/box.mphtxt'))).toBeCloseTo(6000, 9);
  const shell = readFileSync('test/formats/typed/box.mphtxt', 'utf8').replace('3 tet # type name', '4 quad');
  expect(() => readContent(shell)).toThrow('include its domain elements');
});
