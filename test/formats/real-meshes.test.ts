import { expect, test } from 'vitest';
import { seededRandom } from '../../src/base/random.js';
import { writeMesh } from '../../src/formats/write-mesh.js';
import { cubeMesh, warp } from '../mesh/cube-mesh.js';
import {
  areaOf,
  cellPlaces,
  gmshText,
  outerArea,
  readContent,
  rowsOf,
  sampleText,
  sideCounts,
  volumeOf,
} from './meshes.js';

const CORNERS = [
  [1, 0, 0, 0],
  [2, 1, 0, 0],
  [3, 0, 1, 0],
  [4, 0, 0, 1],
  [5, 1, 1, 1],
];
const PAIR = [
  [4, 1, 1, 2, 3, 4],
  [4, 2, 2, 3, 4, 5],
];
const pair = readContent(gmshText(CORNERS, PAIR));

test.each([3, 1e6, 2 ** 40])('node numbers may have gaps of %i, in any order', (gap) => {
  const nodes = CORNERS.map(([number, ...place]) => [number * gap, ...place]).reverse();
  const elements = PAIR.map(([type, group, ...corners]) => [type, group, ...corners.map((node) => node * gap)]);
  expect(cellPlaces(readContent(gmshText(nodes, elements)))).toEqual(cellPlaces(pair));
});

test('unused nodes, points, lines and unknown sections change nothing', () => {
  const text = gmshText([[9, 0, 0, 0], ...CORNERS, [7, 1e9, 0, 0]], [[15, 1, 7], [1, 1, 7, 1], ...PAIR]);
  const mesh = readContent(`$Comments\n$Nodes are below\n$EndComments\n${text}$NodeData\n1\n"E"\n$EndNodeData\n`);
  expect([mesh.nodes, mesh.cells, mesh.warnings]).toEqual([pair.nodes, pair.cells, []]);
});

test('a cell that Gmsh 2.2 repeats for a second group is one cell in both', () => {
  const mesh = readContent(gmshText(CORNERS, [...PAIR, [4, 5, 4, 3, 2, 1], [4, 5, 2, 3, 4, 5]]));
  expect(mesh.cells).toEqual(pair.cells);
  expect(mesh.regions).toEqual([
    { id: 1, parts: [0] },
    { id: 2, parts: [1] },
    { id: 5, parts: [0, 1] },
  ]);
});

test('cells in no group make up region 0, and entities stand in where there are no groups at all', () => {
  const withGroups = (first, second) =>
    gmshText(CORNERS, [
      [4, first, 1, 2, 3, 4],
      [4, second, 2, 3, 4, 5],
    ]);
  expect(readContent(withGroups(0, 4)).regions.map(({ id }) => id)).toEqual([0, 4]);
  const savedAll = readContent(`${withGroups(0, 0)}$PhysicalNames\n1\n3 1 "puck"\n$EndPhysicalNames\n`);
  expect(savedAll.regions).toEqual([{ id: 1, parts: [0] }]);
  expect(savedAll.warnings).toEqual([expect.stringContaining('SaveAll')]);
});

test('a sheet that is not embedded in the volume is left out with a warning', () => {
  const mesh = readContent(gmshText([...CORNERS, [6, 0.1, 0.1, 0.1]], [...PAIR, [2, 8, 1, 2, 6], [2, 9, 2, 3, 4]]));
  expect(mesh.surfaces.map(({ id }) => id)).toEqual([9]);
  expect(mesh.warnings).toEqual([expect.stringContaining('surface 8 is left out')]);
});

/** Gmsh text of meshes put into one file, each with nodes of its own. */
function sideBySide(...meshes) {
  const nodes = meshes.flatMap((mesh, index) =>
    rowsOf(mesh.nodes, 3).map((place, node) => [1e4 * index + node + 1, ...place]),
  );
  const elements = meshes.flatMap((mesh, index) =>
    rowsOf(mesh.cells, 4).map((cell) => [4, index + 1, ...cell.map((node) => 1e4 * index + node + 1)]),
  );
  return gmshText(nodes, elements);
}
const moved = (n, shift, size = 1) => cubeMesh(n, { map: ([x, y, z]) => [size * x + shift, size * y, size * z] });

test.each([0, 1e-9, -1e-7])('an interface whose nodes are doubled, %f apart, is merged and reported', (gap) => {
  const mesh = readContent(sideBySide(moved(3, 0), moved(3, 2 + gap)));
  expect(outerArea(mesh)).toBeCloseTo(40, 5);
  expect(mesh.warnings).toEqual([expect.stringContaining('merged 16 nodes')]);
});

test('curved cells that share no node at all are joined again', () => {
  const whole = cubeMesh(2, { degree: 2, map: warp });
  const rows = rowsOf(whole.cells, 4).map((corners, cell) => [
    ...corners,
    ...whole.curved.nodes.subarray(6 * cell, 6 * cell + 6),
  ]);
  const nodes = rows.flat().map((node, at) => [at + 1, ...whole.nodes.subarray(3 * node, 3 * node + 3)]);
  const mesh = readContent(
    gmshText(
      nodes,
      rows.map((row, cell) => [11, 1, ...row.map((_, at) => 10 * cell + at + 1)]),
    ),
  );
  expect(mesh.nodes).toHaveLength(whole.nodes.length);
});

test('a thin gap, a thin layer and a floating conductor are left as they are', () => {
  const layered = cubeMesh(3, { map: ([x, y, z]) => [x, y, Math.abs(z) < 0.5 ? z * 1e-7 : z] });
  const floating = cubeMesh(3, { partOf: (centre) => (centre.every((x) => x === 0) ? -1 : 0) });
  for (const meshes of [[moved(2, 0), moved(3, 2.0001)], [layered], [floating]]) {
    const mesh = readContent(sideBySide(...meshes));
    expect([mesh.nodes.length, mesh.warnings]).toEqual([meshes.reduce((sum, { nodes }) => sum + nodes.length, 0), []]);
  }
});

test.each([
  ['have different meshes on their common face', moved(3, 2)],
  ['touch with no node in common', moved(1, 1.3, 0.3)],
  ['lie one within the other', moved(1, 0.1, 0.3)],
])('parts that %s are refused', (_, second) => {
  expect(() => readContent(sideBySide(moved(2, 0), second))).toThrow(
    /overlap, or touch without sharing.*BooleanFragments/,
  );
});

test.each([
  ['share a part of their wall', cubeMesh(2, { map: ([x, y, z]) => [x, y, 0.3 * z - 0.7] })],
  [
    'share one edge of cells',
    cubeMesh(2, { map: ([x, y, z]) => [x, 0.3 * y - 0.7 + 0.1 * z + 0.1, 0.3 * z - 0.7 + 0.1 * y + 0.1] }),
  ],
  ['fill the same volume', cubeMesh(2, { map: (point) => (point.some(Boolean) ? point : [0.1, 0.1, 0.1]) })],
])('parts that overlap and %s are refused', (_, second) => {
  expect(() => readContent(sideBySide(moved(2, 0), second))).toThrow(/overlap.*BooleanFragments/);
});

/** A strip of radii 1 to 2 that is wound round the z axis. */
const wound = (turns) => (point) => {
  const [radius, angle] = [1.5 + point[1] / 2, Math.PI * turns * point[0]];
  return [radius * Math.cos(angle), radius * Math.sin(angle), point[2] + 0.1 * point[0]];
};

test('one part that runs through itself is refused, in three dimensions and in two', () => {
  const flat = (turns) => {
    const nodes = Array.from({ length: 42 }, (_, node) => [
      node + 1,
      ...wound(turns)([(node >> 1) / 10 - 1, 2 * (node & 1) - 1, 0]).slice(0, 2),
      0,
    ]);
    return gmshText(
      nodes,
      nodes.slice(2).map(([node]) => [2, 1, node - 2, node - 1, node]),
    );
  };
  for (const text of [flat, (turns) => sideBySide(cubeMesh(9, { map: wound(turns) }))]) {
    expect(readContent(text(0.97)).warnings).toEqual([]);
    expect(() => readContent(text(1.07))).toThrow('overlap');
  }
});

test('holes that meet along an edge, as missing cells leave them, are reported', () => {
  const holed = cubeMesh(4, { partOf: ([x, y, z]) => (x === y && Math.abs(x) < 0.5 && z === 0.25 ? -1 : 0) });
  expect(readContent(sideBySide(holed)).warnings).toEqual([
    expect.stringContaining('the wall touches itself at (0, 0, '),
  ]);
});

test('triangles that overlap are refused too', () => {
  const nodes = [
    [1, 0, 0, 0],
    [2, 1, 0, 0],
    [3, 0, 1, 0],
    [4, 1, 1, 0],
    [5, 0.1, 0.1, 0],
    [6, 0.3, 0.1, 0],
    [7, 0.1, 0.3, 0],
  ];
  expect(() =>
    readContent(
      gmshText(nodes, [
        [2, 1, 1, 2, 3],
        [2, 1, 2, 3, 4],
        [2, 2, 5, 6, 7],
      ]),
    ),
  ).toThrow('elements 3 and 1 overlap');
});

const CUBE = ['000', '100', '110', '010', '001', '101', '111', '011'].map((corner) => [...corner].map(Number));
const CUBE_FACES = ['0321', '0154', '0473', '1265', '2376', '4567'].map((face) => [...face].map(Number));

/** [0, 4]³ in columns of hexahedra, prisms, pyramids and collapsed hexahedra, numbered at random and shaken inside. */
function mixedBlock(seed, shake) {
  const random = seededRandom(seed);
  const nodes = new Map();
  const nodeAt = (place) => {
    const shaken = place.map((x) => (x % 4 && Number.isInteger(x) ? x + shake * (random() - 0.5) : x));
    if (!nodes.has(String(place))) nodes.set(String(place), [Math.floor(random() * 1e9), ...shaken]);
    return nodes.get(String(place))[0];
  };
  const elements = [];
  for (let cube = 0; cube < 64; cube++) {
    const origin = [cube & 3, (cube >> 2) & 3, cube >> 4];
    const pick = (corners) => [...corners].map((corner) => nodeAt(CUBE[corner].map((x, axis) => x + origin[axis])));
    const kind = (origin[0] + origin[1]) % 4;
    if (kind === 0) elements.push([5, 1, ...pick('01234567')]);
    if (kind === 1) elements.push([6, 1, ...pick('012456')], [6, 1, ...pick('023467')]);
    if (kind === 2) elements.push([5, 1, ...pick('01224566')], [5, 1, ...pick('02334677')]);
    if (kind === 3)
      for (const face of CUBE_FACES) elements.push([7, 1, ...pick(face), nodeAt(origin.map((x) => x + 0.5))]);
    if (origin[0] === 2) elements.push([3, 5, ...pick('0473')]);
  }
  return gmshText(
    [...nodes.values()].sort(([a], [b]) => a - b),
    elements,
  );
}

test.each([0, 0.2, 0.4])(
  'hexahedra, prisms and pyramids, shaken by %f, split into tetrahedra that conform',
  (shake) => {
    for (let seed = 1; seed <= 5; seed++) {
      const mesh = readContent(mixedBlock(seed, shake));
      const sides = sideCounts(mesh);
      expect(mesh.wasSplit).toBe(true);
      expect(volumeOf(mesh)).toBeCloseTo(64, 10);
      expect(outerArea(mesh)).toBeCloseTo(96, 10);
      expect(rowsOf(mesh.surfaces[0].facets, 3).map((facet) => sides.get(String(facet.sort())))).toEqual(
        Array(32).fill(2),
      );
    }
  },
);

test('a quadrilateral with a reflex corner is split inside itself, and one that crosses itself is refused', () => {
  const nodes = [
    [1, 0, 0, 0],
    [2, 2, 0.8, 0],
    [3, 4, 0, 0],
    [4, 2, 4, 0],
  ];
  expect(volumeOf(readContent(gmshText(nodes, [[3, 1, 1, 2, 3, 4]])))).toBeCloseTo(6.4, 12);
  expect(() =>
    readContent(
      gmshText(
        CUBE.slice(0, 4).map((place, at) => [at + 1, ...place]),
        [[3, 1, 1, 2, 4, 3]],
      ),
    ),
  ).toThrow('element 1, a quadrilateral, is flat or folded');
});

test('a cross-section in another plane is laid into z = 0, and a closed surface is refused', () => {
  const mesh = readContent(
    gmshText(
      [
        [1, 7, 0, 0],
        [2, 7, 2, 0],
        [3, 7, 0, 1],
      ],
      [
        [2, 1, 1, 2, 3],
        [1, 2, 1, 2],
      ],
    ),
  );
  expect([...mesh.nodes].map((x) => x + 0)).toEqual([0, 0, 0, 2, 0, 0, 0, 1, 0]);
  expect(areaOf(mesh, mesh.surfaces[0])).toBe(2);
  expect(mesh.warnings).toEqual([expect.stringContaining('x runs along (0, 1, 0) and y along (0, 0, 1)')]);
  expect(() =>
    readContent(
      gmshText(CORNERS, [
        [2, 1, 1, 2, 3],
        [2, 1, 1, 2, 4],
      ]),
    ),
  ).toThrow('test.msh has 2 triangles and no tetrahedra. Gmsh saves only physical groups');
});

test('names keep their spaces and accents, composed or not', () => {
  const text = sampleText('gmsh-4.1.msh').replace('"slab"', '"céramique, 2 µm"'.normalize('NFD'));
  expect(readContent(writeMesh(readContent(text), 'a.vtu')).regions[1].name).toBe('céramique, 2 µm');
});
