import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onTestFinished } from 'vitest';
import { readMesh } from '../../src/formats/read-mesh.js';
import { cross, dot, length, pointAt, subtract } from '../../src/geometry/vector.js';

export const SAMPLES = 'test/formats/samples';

export function readFile(path) {
  const warnings = [];
  const readSibling = (name) =>
    existsSync(join(dirname(path), name)) ? readFileSync(join(dirname(path), name)) : undefined;
  return {
    ...readMesh(readFileSync(path), { name: path, readSibling, onWarning: (text) => warnings.push(text) }),
    warnings,
  };
}

/** `content` and each of `siblings` is text or bytes. */
export function readContent(content, name = 'test.msh', siblings = {}) {
  const bytesOf = (file) => (typeof file === 'string' ? Buffer.from(file) : file);
  const warnings = [];
  const options = { name, readSibling: (path) => bytesOf(siblings[path]), onWarning: (text) => warnings.push(text) };
  return { ...readMesh(bytesOf(content), options), warnings };
}

export const sampleText = (name) => readFileSync(join(SAMPLES, name), 'utf8');

/** Gmsh 2.2 text. A node is [number, x, y, z], and an element [type, group, ...nodes]. */
export function gmshText(nodes, elements) {
  const rows = elements.map(([type, group, ...rest], index) => `${index + 1} ${type} 2 ${group} 1 ${rest.join(' ')}`);
  const section = (name, lines) => `$${name}\n${lines.length}\n${lines.join('\n')}\n$End${name}\n`;
  return `$MeshFormat\n2.2 0 8\n$EndMeshFormat\n${section(
    'Nodes',
    nodes.map((node) => node.join(' ')),
  )}${section('Elements', rows)}`;
}

export function rowsOf(list, size) {
  return Array.from({ length: list.length / size }, (_, row) => [...list.subarray(row * size, (row + 1) * size)]);
}

function cellsOf(mesh, region) {
  return rowsOf(mesh.cells, mesh.dimension + 1).filter(
    (_, cell) => !region || region.parts.includes(mesh.cellParts[cell]),
  );
}

/** The length, area or volume of straight simplices together. */
function measure({ nodes }, simplices) {
  return simplices.reduce((sum, [origin, ...others]) => {
    const [a, b, c] = others.map((node) => subtract(pointAt(nodes, node), pointAt(nodes, origin)));
    return sum + (c ? Math.abs(dot(cross(a, b), c)) / 6 : b ? length(cross(a, b)) / 2 : length(a));
  }, 0);
}

/** A group by its name or else its number. */
export const groupOf = (groups, name, id?) =>
  groups.find((group) => group.name === name) ?? groups.find((group) => group.id === id);

export const volumeOf = (mesh, region?) => measure(mesh, cellsOf(mesh, region));
export const areaOf = (mesh, { facets }) => measure(mesh, rowsOf(facets, mesh.dimension));

/** The sides of cells, each with how many cells have it. */
export function sideCounts(mesh) {
  const counts = new Map();
  for (const cell of cellsOf(mesh)) {
    for (const corner of cell) {
      const key = String(cell.filter((node) => node !== corner).sort());
      counts.set(key, (counts.get(key) ?? 0) + 1);
    }
  }
  return counts;
}

export function outerArea(mesh) {
  const outer = [...sideCounts(mesh)].filter(([, count]) => count === 1);
  return measure(
    mesh,
    outer.map(([key]) => key.split(',').map(Number)),
  );
}

/** Rows of nodes as sorted text, which no numbering or orientation changes. */
function placesOf({ nodes }, rows) {
  return rows
    .map((row) =>
      row
        .map((node) =>
          pointAt(nodes, node)
            .map((x) => x.toFixed(10))
            .join(),
        )
        .sort()
        .join(' '),
    )
    .sort();
}

export const cellPlaces = (mesh, region?) => placesOf(mesh, cellsOf(mesh, region));
export const facetPlaces = (mesh, { facets }) => placesOf(mesh, rowsOf(facets, mesh.dimension));

/** A Python that has Gmsh's module and meshio, as Debian's python3-gmsh and python3-meshio give. */
export const python = ['/usr/bin/python3', 'python3'].find(
  (program) => spawnSync(program, ['-c', 'import gmsh, meshio']).status === 0,
);

export function runPython(...words) {
  const { status, stdout, stderr } = spawnSync(python, words, { encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return stdout;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'cavimode-formats-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The files that export.py writes. */
export function exported(kind, ...rest) {
  const folder = temporaryFolder();
  runPython('test/formats/export.py', kind, folder, ...rest);
  return readdirSync(folder).map((name) => join(folder, name));
}
