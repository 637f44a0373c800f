import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { csvText, xmlText } from '../../src/formats/escape.js';
import { checkMeshFileName, writeMesh } from '../../src/formats/write-mesh.js';
import { writeVtu } from '../../src/formats/writers/vtu.js';
import { mapPoint } from '../../src/mesh/cell-shape.js';
import { validateCells } from '../../src/mesh/validate.js';
import { cubeMesh, warp } from '../mesh/cube-mesh.js';
import {
  cellPlaces,
  facetPlaces,
  groupOf,
  python,
  readContent,
  readFile,
  runPython,
  SAMPLES,
  temporaryFolder,
} from './meshes.js';

/** Half of its cells are inverted. A region and a surface each overlap another. */
function warpedCube(degree) {
  const mesh = cubeMesh(2, { degree, map: warp, partOf: ([x]) => Number(x > 0) });
  const regions = [
    { id: 1, name: 'a <b> & é', parts: [0] },
    { id: 2, name: 'right', parts: [1] },
    { id: 7, name: 'all', parts: [0, 1] },
  ];
  return {
    ...mesh,
    regions,
    surfaces: [...mesh.surfaces, { id: 4, name: 'patch', facets: mesh.surfaces[0].facets.slice(0, 6) }],
  };
}

/** The mapped centres of the cells, which every further node affects. */
function centres(mesh) {
  const position = new Float64Array(3);
  return Array.from(mesh.cellParts, (_, cell) => {
    mapPoint(mesh, cell, [0.25, 0.25, 0.25, 0.25], position, new Float64Array(9));
    return [...position].map((x) => x.toFixed(9)).join();
  }).sort();
}

describe.each([
  ['a.msh', 3, 'names overlaps'],
  ['A.MSH2', 3, 'names'],
  ['a.vtu.gz', 3, 'names'],
  ['a.vtk', 3, ''],
  ['a.mesh', 1, ''],
  ['a.inp', 2, 'names overlaps'],
])('%s', (name, highestDegree, kept) => {
  test.each([1, 2, 3])('gives back a mesh of degree %i, oriented, and tells what it cannot hold', (degree) => {
    const mesh = warpedCube(degree);
    let warning = '';
    const back = readContent(
      writeMesh(mesh, name, (text) => {
        warning = text;
      }),
    );
    const isCurveLost = degree > highestDegree;
    expect(centres(back)).toEqual(centres(isCurveLost ? { ...mesh, curved: undefined } : mesh));
    expect(new Set(validateCells(back))).toEqual(new Set([1]));
    const found = (groups, { name, id }) => (kept.includes('names') ? groupOf(groups, name) : groupOf(groups, '', id));
    for (const region of mesh.regions.slice(0, kept.includes('overlaps') ? 3 : 2)) {
      expect(cellPlaces(back, found(back.regions, region) ?? { parts: [] })).toEqual(cellPlaces(mesh, region));
    }
    for (const surface of mesh.surfaces)
      expect(facetPlaces(back, found(back.surfaces, surface))).toEqual(facetPlaces(mesh, surface));
    expect([/straight/, /no names/, /several regions/].map((loss) => loss.test(warning))).toEqual([
      isCurveLost,
      !kept.includes('names'),
      !kept.includes('overlaps'),
    ]);
  });

  test('gives back a cross-section', () => {
    const mesh = readFile(`${SAMPLES}/netgen-disc.vol`);
    const back = readContent(writeMesh(mesh, name));
    const edges = (each) => each.surfaces.flatMap((surface) => facetPlaces(each, surface)).sort();
    expect([cellPlaces(back), edges(back)]).toEqual([cellPlaces(mesh), edges(mesh)]);
  });
});

test('groups whose numbers Gmsh forbids stay apart', () => {
  const regions = [
    { id: 0, parts: [0] },
    { id: -1, parts: [1] },
  ];
  const back = readContent(writeMesh({ ...warpedCube(1), regions }, 'a.msh'));
  expect(back.regions.map(({ id }) => id)).toEqual([1, 2]);
});

test('an extension that names no format is refused', () => {
  expect(() => checkMeshFileName('out.msh.txt')).toThrow('Use .msh, .msh2, .vtu, .vtk, .mesh, .inp');
});

test.skipIf(!python).each(['a.msh', 'a.msh2'])(
  'Gmsh opens %s, and finds its groups, its volume and its curved floor',
  (name) => {
    const path = join(temporaryFolder(), name);
    // The map keeps volumes, and the floor's area is that of a parabolic trough.
    writeFileSync(path, writeMesh(cubeMesh(2, { degree: 3, map: ([x, y, z]) => [x, y, z + (x * x) / 4] }), name));
    const script = `
import gmsh, json, sys, numpy as np
gmsh.initialize(); gmsh.option.setNumber("General.Terminal", 0); gmsh.open(sys.argv[1])
def size(kind):
    points, weights = gmsh.model.mesh.getIntegrationPoints(kind, "Gauss8")
    return (gmsh.model.mesh.getJacobians(kind, points)[1].reshape(-1, len(weights)) @ weights).sum()
print(json.dumps([[[*g, gmsh.model.getPhysicalName(*g)] for g in gmsh.model.getPhysicalGroups()], size(29), size(21)]))`;
    const area = 4 * (0.5 * Math.sqrt(1.25) + Math.asinh(0.5));
    expect(JSON.parse(runPython('-c', script, path))).toEqual([
      [
        [2, 1, 'floor'],
        [3, 1, ''],
      ],
      expect.closeTo(8, 10),
      expect.closeTo(area, 6),
    ]);
  },
);

test.skipIf(!python)('meshio reads the fields of a VTU file, with the middle nodes in its own order', () => {
  const path = join(temporaryFolder(), 'fields.vtu');
  const points = Float32Array.of(
    0,
    0,
    0,
    2,
    0,
    0,
    0,
    2,
    0,
    0,
    0,
    2,
    1,
    0,
    0,
    1,
    1,
    0,
    0,
    1,
    0,
    0,
    0,
    1,
    0,
    1,
    1,
    1,
    0,
    1,
  );
  const grid = {
    points,
    cellShape: 'tetrahedron',
    degree: 2,
    connectivity: Int32Array.from({ length: 10 }, (_, node) => node),
    pointData: [{ name: 'E "1" <é>', components: 3, values: () => points.map((x) => -x - 1) }],
    cellData: [{ name: 'region', components: 1, values: Int32Array.of(5) }],
  };
  writeFileSync(path, writeVtu(grid));
  const script = `
import json, meshio, sys
m = meshio.read(sys.argv[1])
print(json.dumps([m.cells_dict["tetra10"][0].tolist(), {k: v[1].tolist() for k, v in m.point_data.items()}, m.cell_data["region"][0].tolist()]))`;
  expect(JSON.parse(runPython('-c', script, path))).toEqual([
    [0, 1, 2, 3, 4, 5, 6, 7, 9, 8],
    { 'E "1" <é>': [-3, -1, -1] },
    [5],
  ]);
});

test('names stay text in CSV and XML', () => {
  expect(
    csvText([
      ['=1+1', ' @a', '-x', 'a,"b"', 'l\nm'],
      [-1.5, true, undefined, 'é'],
    ]),
  ).toBe(`'=1+1,' @a,'-x,"a,""b""","l\nm"\n-1.5,true,,é\n`);
  expect(xmlText(`<a b="c">&'\0\ud800😀`)).toBe('&lt;a b=&quot;c&quot;&gt;&amp;&apos;  😀');
});

test('no number in an Abaqus file has more than the 20 characters that CalculiX reads', () => {
  const mesh = cubeMesh(2, { map: (point) => point.map((x) => (x || Math.cos(Math.PI / 2)) * (-Math.PI / 1e4)) });
  const text = Buffer.from(writeMesh(mesh, 'a.inp')).toString();
  const cut = readContent(text.replace(/(?<=, )\S{20}[^\s,]*/g, (number) => number.slice(0, 20)));
  expect(String(mesh.nodes[3 * 13]).length).toBeGreaterThan(20);
  expect([...cut.nodes].map((x, at) => x / mesh.nodes[at])).toEqual(
    Array(mesh.nodes.length).fill(expect.closeTo(1, 12)),
  );
});

test.each([
  ['a.msh', ['3" post', '3_ post'], ['3_ post_2', '3_ post']],
  ['a.vtu', ['two\nlines', '3" post'], ['two_lines', '3" post']],
  ['a.inp', ['Puck', 'puck'], ['Puck', 'puck_2']],
  ['a.inp', ['er=9.8, thin', 'é'.repeat(50)], ['er=9_8_ thin', 'é'.repeat(39)]],
])('names that %s cannot hold stay apart, and each change is told (%#)', (file, given, written) => {
  const regions = given.map((name, part) => ({ id: part + 1, name, parts: [part] }));
  const mesh = { ...warpedCube(1), regions };
  const warnings = [];
  const back = readContent(writeMesh(mesh, file, (text) => warnings.push(text)));
  for (const [index, name] of written.entries()) {
    expect(cellPlaces(back, groupOf(back.regions, name) ?? { parts: [] })).toEqual(cellPlaces(mesh, regions[index]));
    expect(String(warnings).includes(`is written as "${name}"`)).toBe(name !== given[index]);
  }
});
