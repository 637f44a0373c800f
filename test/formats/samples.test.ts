import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import {
  areaOf,
  cellPlaces,
  facetPlaces,
  groupOf,
  outerArea,
  readContent,
  readFile,
  SAMPLES,
  sampleText,
  volumeOf,
} from './meshes.js';

// Each of these holds the two blocks that export.py describes, as the program in its name wrote them.
const blocks = readdirSync(SAMPLES).filter(
  (name) => /^(gmsh|meshio|vtk|netgen|tetgen)/.test(name) && !/cells|disc/.test(name),
);
const reference = readFile(`${SAMPLES}/gmsh-2.2.msh`);

describe.each(blocks)('%s', (name) => {
  const path = `${SAMPLES}/${name}`;

  test('holds the two blocks, with their regions and the lid', () => {
    const mesh = readFile(path);
    expect(volumeOf(mesh)).toBeCloseTo(0.48, 12);
    expect(outerArea(mesh)).toBeCloseTo(3.76, 12);
    if (/^(gmsh|meshio|vtk)/.test(name)) expect(cellPlaces(mesh)).toEqual(cellPlaces(reference));
    if (name.includes('bare')) return;
    expect(volumeOf(mesh, groupOf(mesh.regions, 'air', 1))).toBeCloseTo(0.32, 12);
    expect(volumeOf(mesh, groupOf(mesh.regions, 'slab', 2))).toBeCloseTo(0.16, 12);
    if (!/^netgen|meshio.(node|ele)/.test(name))
      expect(areaOf(mesh, groupOf(mesh.surfaces, 'lid', 3))).toBeCloseTo(0.8, 12);
    // meshio leaves out the entity of a volume that has no inner node, and its groups with it.
    expect(mesh.warnings).toHaveLength(/meshio-4.1/.test(name) ? 1 : 0);
  });

  test.skipIf(/\.(node|ele|face|gz)$/.test(name))('is told by its content, also when gzipped', () => {
    expect(cellPlaces(readContent(gzipSync(readFileSync(path)), 'renamed.txt'))).toEqual(cellPlaces(readFile(path)));
  });
});

test.each(['gmsh-2.2-binary.msh', 'gmsh-4.0.msh', 'gmsh-4.1-all.msh', 'gmsh.inp', 'meshio.inp', 'netgen.vol.gz'])(
  '%s keeps names',
  (name) => {
    expect(readFile(`${SAMPLES}/${name}`).regions.map((region) => region.name)).toEqual(
      expect.arrayContaining(['air', 'slab']),
    );
  },
);

test('a TetGen mesh may be gzipped file by file, and says which file is missing', () => {
  const [node, ele] = ['node', 'ele'].map((kind) => gzipSync(sampleText(`tetgen.1.${kind}`)));
  expect(volumeOf(readContent(ele, 'a/m.1.ele.gz', { 'm.1.node.gz': node }))).toBeCloseTo(0.48, 12);
  expect(() => readContent(node, 'a/m.1.node.gz')).toThrow('m.1.ele is missing');
});

test("Netgen's flat mesh keeps its material, its boundary names and its round rim", () => {
  const mesh = readFile(`${SAMPLES}/netgen-disc.vol`);
  expect([mesh.dimension, mesh.regions[0].name, ...new Set(mesh.surfaces.map(({ name }) => name))]).toEqual([
    2,
    'core',
    'rim',
  ]);
  const onRim = [...mesh.curved.nodes].filter(
    (node) => Math.abs(Math.hypot(mesh.nodes[3 * node], mesh.nodes[3 * node + 1]) - 1) < 1e-9,
  );
  expect(onRim).toHaveLength(mesh.surfaces.reduce((sum, { facets }) => sum + facets.length / 2, 0));
});

test('an Abaqus assembly places its instances, and keeps sets, materials and surfaces', () => {
  const mesh = readFile('test/formats/typed/assembly.inp');
  expect(
    Object.fromEntries(mesh.regions.map((region) => [region.name, Number(volumeOf(mesh, region).toFixed(9))])),
  ).toEqual({ Quartz: 2, 'Right half': 1, both: 2 });
  expect(outerArea(mesh)).toBeCloseTo(10, 12);
  // The quarter turn takes the part's face y = 0 to x = 2.
  expect([...groupOf(mesh.surfaces, 'End').facets].map((node) => mesh.nodes[3 * node])).toEqual(
    Array(6).fill(expect.closeTo(2, 12)),
  );
});

test('an Abaqus set that is not defined is reported', () => {
  const { warnings } = readContent(`${sampleText('gmsh.inp')}*ELSET, ELSET=all\nair, slap\n`);
  expect(warnings).toEqual([expect.stringContaining('"slap" is used before it is defined')]);
});

test('Nastran fields of every width, a coordinate system and left-out middle nodes are read', () => {
  const mesh = readFile('test/formats/typed/fields.bdf');
  const places = (nodes) => [...nodes].flatMap((node) => [...mesh.nodes.subarray(3 * node, 3 * node + 3)]);
  const near = (values) => values.map((value) => expect.closeTo(value, 12));
  expect(places(mesh.cells)).toEqual(near([0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 1]));
  expect(places(mesh.curved.nodes)).toEqual(
    near([0.5, -0.1, 0, 0.5, 0.5, 0, 0, 0.5, 0, 0, 0, 0.5, 0, 0.5, 0.5, 0.5, 0, 0.5]),
  );
  expect(mesh.regions).toEqual([{ id: 7, name: 'Céramique', parts: [0] }]);
  expect(areaOf(mesh, mesh.surfaces[0])).toBeCloseTo(0.5, 12);
});

test("MFEM's attribute sets become names and further groups", () => {
  const { regions, surfaces } = readFile('test/formats/typed/cubic.mesh');
  expect(regions).toEqual([
    { id: 1, name: 'left cube', parts: [0] },
    { id: 2, parts: [1] },
    { id: 3, name: 'all', parts: [0, 1] },
  ]);
  expect(surfaces.map(({ id, name }) => [id, name])).toEqual([[4, 'end']]);
});

test.each([
  ['gmsh-small.bdf', /^GRID.*\n/gm, "INCLUDE 'C:\\models\\\n  nodes.txt'\n"],
  ['gmsh.inp', /^\d+,[^,]*,[^,]*,[^,]*\n(?=[\s\S]*E L E M)/gm, '*INCLUDE, INPUT=nodes.txt\n'],
])('%s may take its nodes from an included file', (name, nodeLines, include) => {
  const text = sampleText(name);
  const nodes = text.match(nodeLines).join('');
  const deck = text.replace(nodes, include);
  expect(facetPlaces(reference, reference.surfaces[0])).toEqual(
    ((mesh) => facetPlaces(mesh, mesh.surfaces[0]))(readContent(deck, name, { 'nodes.txt': nodes })),
  );
  expect(() => readContent(deck, name)).toThrow(/included file .*nodes.txt" was not found/);
  expect(() => readContent(deck, name, { 'nodes.txt': include })).toThrow('Does a file include itself?');
});

test("Netgen's segments with edge descriptors give the same boundaries, named by either table", () => {
  const old = sampleText('netgen-disc.vol');
  const segments = /^edgesegmentsgi2\n\d+\n([\s\S]*?)\n\n/m.exec(old)[1];
  const rows = segments.split('\n').map((row) => {
    const [edge, , from, to] = row.trim().split(/\s+/);
    return `${from} ${to} -1 -1 0 0.5 ${edge - 1}`;
  });
  const descriptors = [1, 2, 3, 4].map((edge) => `${edge} -1 -1 0 0 -1 1 0 rim\n`).join('');
  const text = old
    .replace(segments, rows.join('\n'))
    .replace('gi2', 'gi3')
    .replace('endmesh', `cd2names\n1\n1\tpoints\n\nedgedescriptors\n4\n${descriptors}\nendmesh`);
  expect(readContent(text)).toEqual(readContent(old));
  expect(readContent(text.replace(/bcnames[\s\S]*?\n\n/, ''))).toEqual(readContent(old));
});
