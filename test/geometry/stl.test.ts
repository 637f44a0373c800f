import { expect, test } from 'vitest';
import { readStl } from '../../src/formats/stl.js';
import { cross, dot } from '../../src/geometry/vector.js';
import { meshModel } from '../../src/mesher/mesh-model.js';
import { auditMesh, regionVolumes } from '../mesher/audit.js';
import { box, rod } from '../mesher/drawings.js';

/** A prism of height 1 on a regular polygon in the unit circle, or a pyramid if the top's radius is 0. */
function prism(sides, top = 1, size = 1, lift = 0) {
  const at = (i, z) => {
    const [radius, angle] = [size * (z ? top : 1), (2 * Math.PI * (i % sides)) / sides];
    return [radius * Math.cos(angle), radius * Math.sin(angle), lift + size * z];
  };
  return [...Array(sides).keys()].flatMap((i) => [
    [at(i, 0), at(i + 1, 0), at(i + 1, 1)],
    [at(i, 0), at(i + 1, 1), at(i, 1)],
    [at(0, 0), at(i + 1, 0), at(i, 0)],
    [at(0, 1), at(i, 1), at(i + 1, 1)],
  ]);
}
const polygonArea = (sides) => (sides / 2) * Math.sin((2 * Math.PI) / sides);

function asText(triangles) {
  const vertex = (point) => `   vertex ${point.map((value) => value.toExponential(6)).join(' ')}\r\n`;
  const facets = triangles.map(
    (corners) => ` facet normal 0 0 0\r\n  outer loop\r\n${corners.map(vertex).join('')}  endloop\r\n endfacet\r\n`,
  );
  return new TextEncoder().encode(`solid part\r\n${facets.join('')}endsolid part\r\n`);
}

function asBinary(triangles) {
  const bytes = Buffer.alloc(84 + 50 * triangles.length);
  bytes.write('solid, though binary');
  bytes.writeUInt32LE(triangles.length, 80);
  for (const [t, corners] of triangles.entries()) {
    for (const [i, value] of corners.flat().entries()) bytes.writeFloatLE(value, 96 + 50 * t + 4 * i);
  }
  return bytes;
}

async function volumesWith(bytes, others = [], degree = 2) {
  const mesh = await meshModel(
    { solids: [{ name: 'part', shape: readStl(bytes, 'part.stl') }, ...others] },
    { degree, size: 0.35 },
  );
  auditMesh(mesh);
  return regionVolumes(mesh);
}

test.each([
  ['text', asText],
  ['binary', asBinary],
])('a hexagonal prism keeps its edges, as %s and with its facets turned at random', async (_, write) => {
  const jumbled = prism(6).map((corners, t) => (t % 3 === 0 ? corners.toReversed() : corners));
  expect((await volumesWith(write(jumbled))).part).toBeCloseTo(polygonArea(6), 5);
});

test('a finely faceted cylinder is meshed as one curved wall, and can be cut by drawn shapes', async () => {
  const others = [box('half', [0, -2, 0], [2, 2, 1], { metal: true }), rod('puck', [-0.5, 0, 0], [0, 0, 0.5], 0.25)];
  const { part, puck } = await volumesWith(asBinary(prism(100)), others);
  expect((part + puck) / (polygonArea(100) / 2)).toBeCloseTo(1, 3);
  expect(puck / (Math.PI / 32)).toBeCloseTo(1, 3);
});

test('planes that cut a faceted ball along its folds meet at its poles', async () => {
  const at = (i, j) => {
    const [polar, azimuth] = [(i * Math.PI) / 12, ((j % 24) * Math.PI) / 12];
    return [Math.sin(polar) * Math.cos(azimuth), Math.sin(polar) * Math.sin(azimuth), Math.cos(polar)];
  };
  const triangles = Array.from({ length: 12 * 24 }, (_, n) => [n % 12, Math.floor(n / 12)]).flatMap(([i, j]) => [
    [at(i, j), at(i + 1, j), at(i + 1, j + 1)],
    [at(i, j), at(i + 1, j + 1), at(i, j + 1)],
  ]);
  const cuts = [0, 1, 2].map((axis) => ({ name: 'xyz'[axis], point: [0, 0, 0], normal: [0, 0, 0].with(axis, 1) }));
  const solids = [{ name: 'part', shape: readStl(asBinary(triangles), 'part.stl') }];
  const warnings = [];
  const mesh = await meshModel({ solids, cuts }, { degree: 2, size: 0.2, onWarning: (text) => warnings.push(text) });
  auditMesh(mesh);
  const whole = triangles.reduce((sum, [a, b, c]) => sum + dot(a, cross(b, c)) / 6, 0);
  expect((8 * regionVolumes(mesh).part) / whole).toBeCloseTo(1, 2);
  expect(warnings).toEqual([]);
});

test('a faceted cone keeps its tip', async () => {
  expect((await volumesWith(asBinary(prism(48, 0)))).part / (polygonArea(48) / 3)).toBeCloseTo(1, 2.3);
});

test('a shell within a shell is a hollow', async () => {
  const { part } = await volumesWith(asText([...prism(4), ...prism(4, 1, 0.4, 0.3)]), [], 1);
  expect(part).toBeCloseTo(2 * (1 - 0.4 ** 3), 5);
});

test('a facet with its corners in line does no harm', async () => {
  const [[a, b, c], ...rest] = prism(4);
  const middle = a.map((value, i) => (value + b[i]) / 2);
  expect(
    (await volumesWith(asBinary([[a, middle, c], [middle, b, c], [a, b, middle], ...rest]), [], 1)).part,
  ).toBeCloseTo(2, 5);
});

/** Twelve triangles that face outwards. */
function brick(min, max) {
  return [0, 1, 2].flatMap((axis) =>
    [min, max].flatMap((end) => {
      const [u, v] = [(axis + 1) % 3, (axis + 2) % 3];
      const corners = [
        [min, min],
        [max, min],
        [max, max],
        [min, max],
      ].map(([p, q]) => end.with(u, p[u]).with(v, q[v]));
      const [a, b, c, d] = end === max ? corners : corners.toReversed();
      return [
        [a, b, c],
        [a, c, d],
      ];
    }),
  );
}
const inverted = (triangles) => triangles.map((corners) => corners.toReversed());
const shuffled = (triangles) => triangles.map((_, t) => triangles[(37 * t) % triangles.length]);
const cube = brick([0, 0, 0], [1, 1, 1]);
const next = brick([1, 0, 0], [2, 1, 1]);
const hollow = inverted(brick([0.2, 0.2, 0.2], [0.8, 0.8, 0.8]));
const quartet = [...cube, ...next, ...brick([0, 1, 0], [1, 2, 1]), ...brick([1, 1, 0], [2, 2, 1])];
/** Cuts a triangle in four, and leaves its neighbours whole. */
function quartered([a, b, c]) {
  const [ab, bc, ca] = [
    [a, b],
    [b, c],
    [c, a],
  ].map(([p, q]) => p.map((value, i) => value + (q[i] - value) / 3));
  return [
    [a, ab, ca],
    [ab, b, bc],
    [ca, bc, c],
    [ab, bc, ca],
  ];
}

test.each([
  ['share a face', [...cube, ...next], 2],
  ['share a wall that is written once', [...cube, ...next.slice(2)], 2],
  ['share faces, with their triangles in no order', shuffled(quartet), 4],
  ['share part of a face', [...cube, ...brick([1, 0, 0.25], [2, 0.5, 0.75])], 1.25],
  ['share an edge', [...cube, ...brick([1, 1, 0], [2, 2, 1])], 2],
  ['overlap', [...cube, ...brick([0.5, 0.5, 0.5], [1.5, 1.5, 1.5])], 1.875],
  ['overlap, though one faces inwards', [...cube, ...inverted(brick([0.5, 0.5, 0.5], [1.5, 1.5, 1.5]))], 1.875],
  ['overlap from one corner', shuffled([...brick([0, 0, 0], [2, 1, 1]), ...brick([0, 0, 0], [1, 2, 1])]), 3],
  ['are written twice', [...cube, ...cube, cube[0]], 1],
  ['have a hollow and a neighbour', [...hollow, ...cube, ...next], 2 - 0.6 ** 3],
  [
    'have a hollow across their joint',
    [...cube, ...next, ...inverted(brick([0.5, 0.25, 0.25], [1.5, 0.75, 0.75]))],
    1.75,
  ],
  ['have a hollow on the floor', [...cube, ...inverted(brick([0.25, 0.25, 0], [0.75, 0.75, 0.5]))], 0.875],
  [
    'have an island in a hollow',
    [...cube, ...hollow, ...brick([0.4, 0.4, 0.4], [0.6, 0.6, 0.6])],
    1 - 0.6 ** 3 + 0.2 ** 3,
  ],
  ['have a post in a hollow', [...cube, ...hollow, ...brick([0.4, 0.4, 0.1], [0.6, 0.6, 0.5])], 1 - 0.6 ** 3 + 0.012],
  [
    'have T-junctions',
    [...quartered(cube[0]), ...cube.slice(1), ...next.slice(0, 7), ...next.slice(7).flatMap(quartered)],
    2,
  ],
])('shells that %s make one solid', async (_, triangles, volume) => {
  expect((await volumesWith(asText(triangles), [], 1)).part).toBeCloseTo(volume, 5);
});

test('a hollow leaves what was there before', async () => {
  const part = { name: 'part', shape: readStl(asBinary([...cube, ...hollow]), 'part.stl') };
  const mesh = await meshModel({ solids: [box('air', [0, 0, 0], [1, 1, 2]), part] }, { degree: 1, size: 0.5 });
  expect(regionVolumes(mesh).air).toBeCloseTo(1 + 0.6 ** 3, 5);
});

test('a shell on the floor of another that faces the same way is reported', () => {
  const warnings = [];
  readStl(asText([...cube, ...brick([0.25, 0.25, 0], [0.75, 0.75, 0.5])]), 'part.stl', {
    onWarning: (text) => warnings.push(text),
  });
  expect(warnings).toEqual([expect.stringMatching(/In part.stl, the shell at \(0.25, .* adds nothing/)]);
});

test.each([
  ['open', asText(prism(6).slice(1)), /part.stl is not closed: 3 of its edges/],
  ['a sheet', asText([prism(6)[0], prism(6)[0].toReversed()]), /part.stl encloses no volume/],
  ['truncated', asBinary(prism(6)).subarray(0, 300), /part.stl is not a whole STL file/],
  [
    'garbled',
    Buffer.from(
      Buffer.from(asText(prism(6)))
        .toString()
        .replace('1.000000e+0', 'one'),
    ),
    /part.stl:4: .*"one"/,
  ],
])('a file that is %s is refused', (_, bytes, message) => {
  expect(() => readStl(bytes, 'part.stl')).toThrow(message);
});
