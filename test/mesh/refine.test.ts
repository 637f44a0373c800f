import { expect, test } from 'vitest';
import { simplexRule } from '../../src/fem/quadrature.js';
import { cross, length, normalize, pointAt, scale, subtract } from '../../src/geometry/vector.js';
import { mapPoint } from '../../src/mesh/cell-shape.js';
import { cellQualities } from '../../src/mesh/quality.js';
import { refineMesh } from '../../src/mesh/refine.js';
import { snapToSurface } from '../../src/mesh/snap.js';
import { buildTopology, findFace } from '../../src/mesh/topology.js';
import { validateCells } from '../../src/mesh/validate.js';
import { cubeMesh, randomFrom, warp } from './cube-mesh.js';

function partVolumes(mesh) {
  const { points, weights } = simplexRule(3, 6);
  const [position, jacobian] = [new Float64Array(3), new Float64Array(9)];
  const volumes = [0, 0];
  for (const [cell, part] of mesh.cellParts.entries()) {
    for (const [k, weight] of weights.entries())
      volumes[part] += (weight * Math.abs(mapPoint(mesh, cell, points.subarray(4 * k), position, jacobian))) / 6;
  }
  return volumes;
}

const triples = (nodes) => Array.from({ length: nodes.length / 3 }, (_, at) => [...nodes.subarray(3 * at, 3 * at + 3)]);

function areaOf(mesh, triangles) {
  const corners = triangles.map((nodes) => nodes.map((node) => pointAt(mesh.nodes, node)));
  return corners.reduce((sum, [a, b, c]) => sum + length(cross(subtract(b, a), subtract(c, a))) / 2, 0);
}

function outerFaces(mesh) {
  const { faces, faceCells, crowdedFace } = buildTopology(mesh.cells, mesh.nodes.length / 3);
  expect(crowdedFace).toBe(-1);
  return triples(faces).filter((_, face) => faceCells[2 * face + 1] < 0);
}

const randomLevels = (mesh, random) => Uint8Array.from(mesh.cellParts, () => (random() < 0.1 ? 1 + 3 * random() : 0));

test.each([
  ['equal edges', (point) => point],
  ['a stretched box', ([x, y, z]) => [x + 0.3 * y, y, 5 * z + 4]],
])('refining %s at random leaves no hanging face, and keeps a surface whole', (_, map) => {
  let mesh = cubeMesh(2, { map });
  const area = areaOf(mesh, outerFaces(mesh));
  const random = randomFrom(7);
  for (let round = 0; round < 4; round++) mesh = refineMesh(mesh, randomLevels(mesh, random)).mesh;
  expect(mesh.cellParts.length).toBeGreaterThan(500);
  expect(areaOf(mesh, outerFaces(mesh))).toBeCloseTo(area, 9);
  const floor = triples(mesh.surfaces[0].facets);
  const topology = buildTopology(mesh.cells, mesh.nodes.length / 3);
  expect(floor.filter((nodes) => findFace(topology, ...nodes) < 0)).toEqual([]);
  expect(areaOf(mesh, floor)).toBeCloseTo(4, 10);
});

test.each([2, 3])('cells of degree %i keep the volume of each region', (degree) => {
  let mesh = cubeMesh(2, { degree, map: warp, partOf: ([x, y]) => Number(x > 0 && y > 0) });
  const volumes = partVolumes(mesh);
  const random = randomFrom(degree);
  for (let round = 0; round < 3; round++) mesh = refineMesh(mesh, randomLevels(mesh, random)).mesh;
  validateCells(mesh);
  for (const part of [0, 1]) expect(partVolumes(mesh)[part]).toBeCloseTo(volumes[part], 11);
});

test('sixty bisections towards a corner keep cells well shaped and few', () => {
  let mesh = cubeMesh(3, { map: warp });
  const corner = pointAt(mesh.nodes, mesh.cells[4 * 80]);
  const least = Math.min(...cellQualities(mesh));
  for (let round = 0; round < 20; round++) {
    const { cells, nodes, cellParts } = mesh;
    const touches = (cell) =>
      cells.subarray(4 * cell, 4 * cell + 4).some((n) => `${pointAt(nodes, n)}` === `${corner}`);
    mesh = refineMesh(
      mesh,
      Uint8Array.from(cellParts, (_, cell) => (touches(cell) ? 3 : 0)),
    ).mesh;
  }
  expect(Math.min(...cellQualities(mesh))).toBeGreaterThan(least / 3);
  expect(mesh.cellParts.length).toBeLessThan(50_000);
});

test.each([
  [1, 3],
  [2, 10],
  [3, 10],
])('snapping cells of degree %i to spheres divides the volume error by over %i a halving', (degree, factor) => {
  // A sixth of the shell between radii 1 and 2.
  const coarse = cubeMesh(3, { degree, map: ([x, y, z]) => scale(normalize([x, y, 1]), 1.5 + z / 2) });
  const project = (point, corners) => {
    const radius = [1, 2].find((r) => corners.every((corner) => Math.abs(length(corner) - r) < 1e-9));
    return radius ? scale(normalize(point), radius) : point;
  };
  const refinement = refineMesh(coarse, new Uint8Array(coarse.cellParts.length).fill(4));
  snapToSurface(refinement, coarse, project);
  const error = (mesh) => Math.abs(partVolumes(mesh)[0] - (14 * Math.PI) / 9);
  expect(error(refinement.mesh)).toBeLessThan(error(coarse) / factor);
});

test('a surface too far away is approached only as far as leaves every cell the right way out', () => {
  const coarse = cubeMesh(2, { degree: 2 });
  const refinement = refineMesh(coarse, new Uint8Array(48).fill(3));
  const orientations = validateCells(refinement.mesh);
  snapToSurface(refinement, coarse, (point) => point.map((x) => x / 3));
  expect(validateCells(refinement.mesh)).toEqual(orientations);
  expect(partVolumes(refinement.mesh)[0]).toBeLessThan(7.9);
});
