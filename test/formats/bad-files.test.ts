import { readdirSync, readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/errors.js';
import { cellPlaces, readContent, readFile, SAMPLES, sampleText } from './meshes.js';

// Abaqus has no end mark and no counts, so a file that is cut between two lines can be a whole one.
test.each(
  readdirSync(SAMPLES).filter((name) => /^(gmsh|meshio|vtk|netgen)/.test(name) && !/\.(inp|node|ele)$/.test(name)),
)('%s, wherever it is cut, is refused or warned of, or still has every cell', (name) => {
  const bytes = readFileSync(`${SAMPLES}/${name}`);
  const whole = cellPlaces(readContent(bytes, name));
  for (let length = 0; length < bytes.length; length += Math.ceil(bytes.length / 60)) {
    let mesh: ReturnType<typeof readContent>;
    try {
      mesh = readContent(bytes.subarray(0, length), name);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      continue;
    }
    if (!mesh.warnings.some((text) => text.includes('truncated'))) expect(cellPlaces(mesh)).toEqual(whole);
  }
});

test.each([
  'gmsh-2.2.msh',
  'gmsh-4.1-binary.msh',
  'gmsh.mesh',
  'meshio.meshb',
  'gmsh-large.bdf',
  'gmsh.vtk',
  'gmsh.unv',
  'gmsh-as-comsol-8.mphtxt',
  'vtk-raw.vtu',
  'meshio-zlib.vtu',
  'netgen.vol.gz',
])('half of %s is called truncated', (name) => {
  const bytes = readFileSync(`${SAMPLES}/${name}`);
  expect(() => readContent(bytes.subarray(0, bytes.length >> 1), name)).toThrow(new RegExp(`^${name}.*truncated`));
});

test.each([
  '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n1000000000\n1 0 0 0\n$EndNodes\n',
  '$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Elements\n1 1 1 1\n3 1 4 1000000000\n1 1 2 3 4\n$EndElements\n',
  'MeshVersionFormatted 2\nDimension 3\nVertices\n1000000000\n0 0 0 0\nEnd\n',
  'MFEM mesh v1.0\ndimension\n3\nelements\n1000000000\n',
  'mesh3d\ndimension\n3\npoints\n1000000000\n0 0 0\n',
  '0 1\n1\n5 mesh1\n1\n3 obj\n0 0 1\n4 Mesh\n4\n3\n1000000000\n0\n',
  '    -1\n  2477\n1 0 0 0 0 0 0 1000000000\nair\n',
  '1000000000 3 0 0\n1 0 0 0\n',
  '# vtk DataFile Version 2.0\n\nBINARY\nDATASET UNSTRUCTURED_GRID\nCELL_TYPES 1000000000\n',
])('a header that claims a billion allocates nothing (%#)', (text) => {
  const before = process.memoryUsage().arrayBuffers;
  expect(() => readContent(text)).toThrow(/1,000,000,000 \w+ are announced, but the file ends/);
  expect(process.memoryUsage().arrayBuffers - before).toBeLessThan(1e6);
});

test('a file, or an array in it, that unpacks past the limit is refused', () => {
  const member = gzipSync(Buffer.alloc(2 ** 24));
  expect(() => readContent(Buffer.concat(Array(8).fill(member)))).toThrow('unpacks to more than 67,108,864 bytes');
  const header = Buffer.from(Uint32Array.of(1, 2e9, 2e9, 0).buffer).toString('base64');
  const text = sampleText('meshio-zlib.vtu').replace(/(Name="Points".*\n).*/, `$1${header}`);
  expect(() => readContent(text)).toThrow('"Points" claims 2,000,000,000 bytes, which is past the limit');
  expect(() => readContent(new Uint8Array(2 ** 30 + 1))).toThrow('more than 1,073,741,824 bytes');
});

test('gzip in several members is read, and a wrong checksum is refused', () => {
  const text = sampleText('gmsh-2.2.msh');
  const members = Buffer.concat([gzipSync(text.slice(0, 300)), gzipSync(text.slice(300))]);
  expect(readContent(members)).toEqual(readFile(`${SAMPLES}/gmsh-2.2.msh`));
  const stored = gzipSync(text, { level: 0 });
  stored[stored.indexOf('1.8') + 2]++;
  expect(() => readContent(stored)).toThrow('truncated or damaged');
});

test('XML that nests without end is refused, and its entities are not expanded', () => {
  expect(() => readContent(`<VTKFile >${'<a>'.repeat(1000)}`)).toThrow('nested too deeply');
  const withEntity = sampleText('vtk-text.vtu')
    .replace('<VTKFile', '<!DOCTYPE v [<!ENTITY one "1">]>\n$&')
    .replace(/(Name="Points".*\n\s*)1/, '$1&one;');
  expect(() => readContent(withEntity)).toThrow('expected a number, but found "&one;"');
});

test("an included file is looked for only in the mesh's folder", () => {
  const outside = { '../secret.inp': '*NODE\nsecret\n', '/secret.inp': '*NODE\nsecret\n' };
  for (const path of Object.keys(outside))
    expect(() => readContent(`*INCLUDE, INPUT=${path}\n`, 'a.inp', outside)).toThrow('was not found');
});

test.each([
  ['gmsh-2.2.msh', /^(34 4 .*) \d+$/m, '$1 99', 'element 34 uses node 99, which the file does not define'],
  ['gmsh-2.2.msh', /^2 1 1 /m, '1 1 1 ', 'two different nodes have the number 1'],
  ['gmsh-2.2.msh', /^3 1 1.8/m, '3 nan 1.8', 'gmsh-2.2.msh:14: expected a number, but found "nan"'],
  ['gmsh-2.2.msh', '\n34\n', '\n33\n', 'expected $EndElements, but found "34"'],
  ['gmsh-2.2.msh', /^34 4 /m, '34 200 ', "Gmsh's element type 200 is not supported"],
  ['gmsh-4.1.msh', '4.1 0 8', '5.0 0 8', "version 5 of Gmsh's format is not supported"],
  ['gmsh.mesh', /(Tetrahedra\s+)30/, '$129', 'expected a keyword, after as many rows as the count above announces'],
  ['gmsh.inp', '*NODE', '*NGEN\n*NODE', '*NGEN is not supported'],
  ['gmsh.inp', /C3D4/, 'C3D10', 'has 4 nodes, but a C3D10 has 10'],
  ['gmsh-free.bdf', 'GRID,1,0', 'GRID,1,6', 'coordinate system 6 has no CORD2R'],
  ['gmsh-small.bdf', /^CTETRA +(\d+) +/m, 'CTETRA $1 ', 'Keep to columns of 8'],
  ['gmsh.vtk', 'UNSTRUCTURED_GRID', 'POLYDATA', 'the data set is "POLYDATA"'],
  ['gmsh.unv', /(34 +)111/, '$1117', 'element 34, of type 117 with 4 nodes, is not supported'],
  ['gmsh.unv', /(33 +111.*)4\n.*/, '$14\n1 2 3 4 5', 'expected a line end after the 4 nodes of element 33'],
  ['gmsh.unv', /34( +111)/, '33$1', 'two elements have the number 33'],
  ['gmsh-as-comsol-4.mphtxt', '4 Mesh', '5 Geom3', 'this is a COMSOL geometry, not a mesh'],
  ['gmsh-as-comsol-4.mphtxt', '0 # lowest', '1 # lowest', 'there is no vertex 0: they run from 1 to'],
  ['gmsh-as-comsol-4.mphtxt', '3 tet', '4 tet2', 'a "tet2" has 10 vertices, not 4'],
  ['netgen-disc.vol', 'edgesegmentsgi2', 'edgesegmentsgi9', 'the layout of "edgesegmentsgi9" is not known'],
  ['gmsh.vtk', /^10$/m, '42', 'of VTK type 42 with 4 points, is not supported'],
])('%s with %s as %j says what is wrong', (name, from, to, message) => {
  expect(() => readContent(sampleText(name).replace(from, to), name)).toThrow(message);
});

test.each([
  ['', 'is empty'],
  ['solid cube\n facet normal 0 0 1\n', 'is an STL surface, not a mesh. Name it as a shape in a study'],
  [Buffer.concat([Buffer.alloc(80, 'x'), Buffer.of(2, 0, 0, 0), Buffer.alloc(100)]), 'is an STL surface'],
  ['ISO-10303-21;\nHEADER;', 'is a STEP model'],
  [readFileSync('meshes/puck.geo'), 'is a Gmsh script, not a mesh. Mesh it first'],
  ['DBRep_DrawableShape\n\nCASCADE Topology V3', 'is an Open CASCADE model, not a mesh'],
  ['(0 "Fluent")\n(2 3)', 'is an ANSYS Fluent mesh'],
  ['version https://git-lfs.github.com/spec/v1\n', 'is a Git LFS pointer'],
  ['\n<!DOCTYPE html>\n<html>', 'is a web page'],
  ['PK\x03\x04', 'is an archive'],
  ['MFEM NURBS mesh v1.0\n', 'is a NURBS, inline or non-conforming mesh'],
  ['Dear all,\n', 'is in no format that is read here'],
])('a file that is no mesh is named for what it is (%#)', (content, message) => {
  expect(() => readContent(content)).toThrow(message);
});

test('coordinate systems that nest too deeply are told from those that form a circle', () => {
  const deck = (depth, root) => {
    const systems = Array.from(
      { length: depth },
      (_, at) => `CORD2R,${at + 1},${at || root},0.,0.,0.,0.,0.,1.\n,1.,0.,0.\n`,
    );
    return sampleText('gmsh-free.bdf').replace('GRID,1,0', `${systems.join('')}GRID,1,${depth}`);
  };
  expect(cellPlaces(readContent(deck(32, 0)))).toEqual(cellPlaces(readFile(`${SAMPLES}/gmsh-free.bdf`)));
  expect(() => readContent(deck(34, 0))).toThrow('system 34 is nested more than 32 systems deep, which is the limit');
  expect(() => readContent(deck(5, 3))).toThrow('system 3 is defined in terms of itself');
});
