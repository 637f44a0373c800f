import { mapPoint } from '../../src/mesh/cell-shape.js';
import { cellQualities } from '../../src/mesh/quality.js';
import { validateCells } from '../../src/mesh/validate.js';

/** A rule of degree 3: the centroid, and four points towards the corners. Weights are for a volume of 1/6. */
const RULE = [
  { at: [0.25, 0.25, 0.25, 0.25], weight: -2 / 15 },
  ...[0, 1, 2, 3].map((k) => ({ at: [0, 1, 2, 3].map((i) => (i === k ? 1 / 2 : 1 / 6)), weight: 3 / 40 })),
];
const position = new Float64Array(3);
const jacobian = new Float64Array(9);

export function cellCenter(mesh, cell) {
  mapPoint(mesh, cell, RULE[0].at, position, jacobian);
  return [...position];
}

export function regionOfCell(mesh, cell) {
  return mesh.regions.find(({ parts }) => parts.includes(mesh.cellParts[cell])).name;
}

export function regionVolumes(mesh) {
  const volumes = Object.fromEntries(mesh.regions.map(({ name }) => [name, 0]));
  for (const cell of mesh.cellParts.keys()) {
    for (const { at, weight } of RULE)
      volumes[regionOfCell(mesh, cell)] += weight * mapPoint(mesh, cell, at, position, jacobian);
  }
  return volumes;
}

export function qualityOf(mesh) {
  const qualities = cellQualities(mesh);
  return {
    min: qualities.reduce((a, b) => Math.min(a, b)),
    mean: qualities.reduce((a, b) => a + b) / qualities.length,
  };
}

/**
 * Throws unless every cell is positive throughout, every face has one cell or two on its opposite sides, and the
 * outer faces and the interfaces are exactly the facets of the named surfaces.
 */
export function auditMesh(mesh) {
  if (validateCells(mesh).includes(-1)) throw new Error('A cell is inside out.');
  const keyOf = ([a, b, c]) => `${Math.min(a, b, c)} ${Math.max(a, b, c)} ${a + b + c}`;
  const faces = new Map();
  for (const cell of mesh.cellParts.keys()) {
    for (const corners of [
      [1, 3, 2],
      [0, 2, 3],
      [0, 3, 1],
      [0, 1, 2],
    ]) {
      const triangle = corners.map((corner) => mesh.cells[4 * cell + corner]);
      const [a, b, c] = triangle;
      const side = { part: mesh.cellParts[cell], sign: Math.sign((a - b) * (b - c) * (c - a)) };
      faces.set(keyOf(triangle), [...(faces.get(keyOf(triangle)) ?? []), side]);
    }
  }
  const named = new Set();
  for (const { facets } of mesh.surfaces)
    for (let at = 0; at < facets.length; at += 3) named.add(keyOf([...facets.subarray(at, at + 3)]));
  for (const [key, [first, second, third]] of faces) {
    if (third || first.sign === second?.sign) throw new Error(`Cells overlap at the face ${key}.`);
    if (named.delete(key) !== (first.part !== second?.part))
      throw new Error(`The face ${key} does not match the surfaces.`);
  }
  if (named.size > 0) throw new Error('A surface has a facet that no cell has.');
}
