import { readFileSync } from 'node:fs';
import { isotropic, VACUUM } from '../../src/fem/material.js';
import { readMesh } from '../../src/formats/read-mesh.js';
import { partCount } from '../../src/mesh/mesh.js';
import { cubeMesh } from '../mesh/cube-mesh.js';

const NONE = new Int32Array(0);

export function emptyCavity(mesh) {
  return { mesh, unit: 1, materials: new Array(partCount(mesh)).fill(VACUUM), magneticWalls: NONE, metalSheets: NONE };
}

/** A case of meshes/cases.json whose options are at most one εr and one magnetic wall, with the peer's k0. */
export function peerCase(name: string) {
  const entry = JSON.parse(readFileSync('meshes/cases.json', 'utf8')).find((candidate) => candidate.name === name);
  const mesh = readMesh(readFileSync(`meshes/${entry.mesh}`), { name: entry.mesh });
  const problem = emptyCavity(mesh);
  const [, region, eps] = /--eps (\w+)=(\S+)/.exec(entry.options) ?? [];
  for (const part of mesh.regions.find((candidate) => candidate.name === region)?.parts ?? [])
    problem.materials[part] = { ...VACUUM, eps: isotropic(Number(eps)) };
  const wall = /--pmc (\w+)/.exec(entry.options)?.[1];
  if (wall) problem.magneticWalls = mesh.surfaces.find((surface) => surface.name === wall).facets;
  const options = {
    order: Number(/--order (\d)/.exec(entry.options)[1]),
    modes: entry.k0.length,
    backend: 'cpu',
    threads: 1,
  };
  return { problem, options, k0: entry.k0 };
}

/** Equal cubes that do not touch, so each mode of one comes `copies` times. */
export function separateCubes(copies: number, divisions: number) {
  const one = cubeMesh(divisions);
  const nodes = one.nodes.length / 3;
  const repeat = (array, moved) =>
    new array.constructor(copies * array.length).map((_, at) =>
      moved(array[at % array.length], Math.floor(at / array.length), at),
    );
  return emptyCavity({
    ...one,
    nodes: repeat(one.nodes, (x, copy, at) => (at % 3 === 0 ? x + 4 * copy : x)),
    cells: repeat(one.cells, (node, copy) => node + nodes * copy),
    cellParts: repeat(one.cellParts, (part) => part),
  });
}

/** A square post of side 0.4 that ends `gap` short of the lid of its cube. */
export function postWithGap(gap: number) {
  const partOf = ([x, y, z]) => (Math.hypot(x, y) < 0.1 && z < 0.6 ? -1 : 0);
  const map = ([x, y, z]) => [x, y, Math.hypot(x, y) < 0.3 && Math.abs(z - 0.6) < 0.01 ? 1 - gap : z];
  return emptyCavity(cubeMesh(5, { partOf, map }));
}

export function largestDifference(modes, k0: number[]): number {
  return modes.length === k0.length ? Math.max(...k0.map((k, index) => Math.abs(modes[index].k0 / k - 1))) : Infinity;
}
