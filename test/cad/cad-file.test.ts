import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { readCadFile } from '../../src/formats/cad-file.js';
import { stepText } from './step-writer.js';

/** In millimetres: a puck of radius 2 and height 2.5 on the floor of a 10 × 9 × 7 box, and the air round it. */
const PUCK = readFileSync('test/cad/files/puck.step', 'utf8');
/** A cylinder of radius 15 and height 20. */
const BREP = readFileSync('test/cad/files/solid.brep', 'utf8');

const read = (text, ...units) => readCadFile(Buffer.from(text), 'part', units[0] ?? 1e-3, units[1]);
const cube = (name, x = 0, side = 1) => ({ name, min: [x, 0, 0], max: [x + side, side, side] });
const boxOf = ({ shape: { bounds } }) =>
  [...bounds.min, ...bounds.max].map((value) => Number(value.toPrecision(7)) + 0);
const rounded = (body) => boxOf(body).map((value) => Math.round(1e4 * value) / 1e4 + 0);

test('lengths follow the header, unless another unit is given for the numbers', async () => {
  const widthIn = async (text, ...units) => {
    const [left, , , right] = boxOf((await read(text, ...units)).bodies.at(-1));
    return right - left;
  };
  expect(await widthIn(PUCK, 0.01)).toBeCloseTo(1, 6);
  expect(await widthIn(PUCK, 0.01, 0.0254)).toBeCloseTo(25.4, 6);
  expect(await widthIn(BREP, 0.01)).toBeCloseTo(30, 6);
  expect(await widthIn(BREP, 0.01, 1e-3)).toBeCloseTo(3, 6);
  const inInches = stepText({ name: 'pin', inInches: true, bodies: [cube('', 0, 2)] });
  expect(await widthIn(inInches)).toBeCloseTo(50.8, 6);
  expect(await widthIn(inInches, 1e-3, 1e-3)).toBeCloseTo(2, 6);
});

test("a wall far thinner than the kernel's tolerance in the file's numbers survives", async () => {
  const { bodies } = await read(
    stepText({ name: 'film', bodies: [{ min: [0, 0, 0], max: [1e-4, 1e-4, 5e-8] }] }),
    1e-6,
    1,
  );
  expect(rounded(bodies[0])).toEqual([0, 0, 0, 100, 100, 0.05]);
});

test('every body of an assembly has its place and its names', async () => {
  const screw = { name: 'screw', bodies: [cube('Solid1')] };
  const tuner = {
    name: 'tuner',
    holds: [
      { part: screw, instance: 'screw:1' },
      { part: screw, instance: 'screw:2', at: [3, 0, 5] },
    ],
  };
  const board = (name) => ({ name, bodies: [cube('Body1'), cube(`${name} copper`, 2)] });
  const holds = [
    { part: tuner, instance: 'left' },
    { part: tuner, instance: 'right', at: [0, 20, 0], x: [0, 1, 0] },
    { part: board('upper'), at: [0, -9, 0] },
    { part: board('lower'), at: [0, -19, 0] },
    { part: screw, instance: 'input', at: [9, 9, 9] },
    { part: { name: 'pin', inInches: true, bodies: [cube('PartBody')] }, instance: 'Part1.1', at: [50, 0, 0] },
  ];
  const { bodies, units } = await read(stepText({ name: 'filter', bodies: [cube('air', -30)], holds }));
  expect(units.toSorted()).toEqual([0.001, 0.0254]);
  expect(bodies.map((body) => [body.name, ...rounded(body).slice(0, 4)])).toEqual([
    ['screw', 0, 0, 0, 1],
    ['screw', 3, 0, 5, 4],
    ['screw', -1, 20, 0, 0],
    ['screw', -1, 23, 5, 0],
    ['upper/Body1', 0, -9, 0, 1],
    ['upper copper', 2, -9, 0, 3],
    ['lower/Body1', 0, -19, 0, 1],
    ['lower copper', 2, -19, 0, 3],
    ['input', 9, 9, 9, 10],
    ['pin', 50, 0, 0, 75.4],
    ['air', -30, 0, 0, -29],
  ]);
  expect(bodies[3].aliases).toEqual(['screw:2', 'screw', 'Solid1', 'right', 'tuner', 'filter']);
});

test('names are decoded, and those that stand for no name are dropped', async () => {
  const written = [
    'K\\X2\\00F6\\X0\\rper \\X2\\03B503C1\\X0\\',
    'Caf\\X\\E9',
    '\\S\\dther',
    "Bob''s; #1=(",
    "Ann's",
    'long\nname',
    'Ω',
    'NONE',
    'SOLID',
  ];
  const { bodies } = await read(stepText({ name: 'part', bodies: written.map((name, i) => cube(name, 2 * i)) }));
  expect(bodies.map(({ name }) => name)).toEqual([
    'Körper ερ',
    'Café',
    'äther',
    "Bob's; #1=(",
    "Ann's",
    'longname',
    'Ω',
    '',
    '',
  ]);
});

test('faces that close are sewn into a solid, and the rest are sheets', async () => {
  const faces = (name, min, max, ...sides) => sides.map((side) => ({ name, min, max, sides: [side] }));
  const can = faces('can', [0, 0, 0], [4, 4, 4], 0, 1, 2, 3, 4, 5);
  const kinds = async (...bodies) =>
    (await read(stepText({ name: '', bodies }))).bodies.map((body) => [
      body.name,
      body.shape.isSheet,
      ...rounded(body),
    ]);
  expect(await kinds(...can, ...faces('vane', [2, 0, 0], [3, 4, 2], 0, 5))).toEqual([
    ['can', false, 0, 0, 0, 4, 4, 4],
    ['vane', true, 2, 0, 0, 3, 4, 2],
  ]);
  // Three faces meet at each edge of the wall between two rooms.
  expect(await kinds(...can, ...faces('can', [4, 0, 0], [9, 4, 4], 1, 2, 3, 4, 5))).toEqual([
    ['can', false, 0, 0, 0, 9, 4, 4],
    ['can', true, 4, 0, 0, 4, 4, 4],
  ]);
  expect(await kinds(...can.slice(1), ...faces('can', [-1e-4, 0, 0], [4, 4, 4], 0))).toMatchObject([{ 1: false }]);
  expect(await kinds(...can.slice(1))).toEqual([['can', true, 0, 0, 0, 4, 4, 4]]);
});

test('a solid within a later one comes after it', async () => {
  const { order } = await read(
    stepText({ name: '', bodies: [cube('a', 2), cube('b', 1, 3), cube('c', 0, 9), cube('d', 8, 2)] }),
  );
  expect(order.filter((body) => body !== 3)).toEqual([2, 1, 0]);
});

const LOOP = stepText({ name: 'a', holds: [{ part: { name: 'b', bodies: [cube('')] } }] });

test.each([
  ['is cut short', PUCK.slice(0, 5000), /^part is cut short/],
  ['is empty', '', /^part is empty/],
  ['is of another kind', 'solid puck', /^part starts like neither/],
  ['has lost a shell', PUCK.replace(/#\d+ = CLOSED_SHELL[^;]*;/, ''), /^part:\d+: #\d+ needs #\d+/],
  ['has a garbled number', PUCK.replace(',4.5,', ',4x5,'), /^part:\d+: #\d+ has "4x5"/],
  ['has a vast number', PUCK.replace(',4.5,', ',4.E300,'), /^part:\d+: #\d+ has "4.e300"/],
  ['has lost a semicolon', PUCK.replace(/(= EDGE_LOOP[^;]*);/, '$1'), /^part:\d+: #\d+ lacks the ";"/],
  [
    'has an edge of a point',
    PUCK.replace(/(= ORIENTED_EDGE\('',\*,\*,)#\d+/, '$1#12'),
    /^part:\d+: #\d+ cannot be made of #12/,
  ],
  [
    'has an edge of itself',
    PUCK.replace(/(#\d+)( = ORIENTED_EDGE\('',\*,\*,)#\d+/, '$1$2$1'),
    /^part:\d+: .* in terms of itself/,
  ],
  [
    'has lost a face',
    PUCK.replace(/(= CLOSED_SHELL\('',\()#\d+,/, '$1'),
    /^part has a solid that is open at \(.*\) mm/,
  ],
  ['holds itself', LOOP.replace(/(OCCURRENCE.*)(#\d+),#\d+,\$/, '$1$2,$2,$$'), /^part:\d+: #\d+ places/],
  ['holds nothing', stepText({ name: 'a' }), /^part holds no solid/],
  [
    'refers to part files',
    stepText({ name: 'a' }, "#1=DOCUMENT_FILE('lid.stp','','',#2,'',$);"),
    /"lid.stp".*as one file/,
  ],
  ['is a BREP file cut short', BREP.slice(0, 900), /^part is cut short/],
  ['is a BREP file with a garbled number', BREP.replace('15 -3.6', '1x -3.6'), /^part:\d+: "1x" stands where a number/],
  ['is a BREP file with a wrong count', BREP.replace('Curves 3', 'Curves 4'), /^part:16: "Polygon3D" stands/],
  [
    'is a BREP file with a wrong reference',
    BREP.replace('+9 0', '+2 0'),
    /^part:\d+: "\+2" stands where the number of a shape/,
  ],
])('a file that %s is refused, and the next is read', async (_, text, message) => {
  await expect(read(text)).rejects.toThrow(message);
  expect((await read(BREP)).bodies).toHaveLength(1);
});

test.each([
  ['Windows line ends', (text) => text.replaceAll('\n', '\r\n')],
  ['spaces at the ends of lines', (text) => text.replaceAll('\n', '  \n')],
  ['a byte-order mark', (text) => `\uFEFF${text}`],
  ['UTF-16', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
])('files with %s are read', async (_, change) => {
  expect((await read(change(PUCK))).bodies).toHaveLength(2);
  expect((await read(change(BREP))).bodies).toHaveLength(1);
});
