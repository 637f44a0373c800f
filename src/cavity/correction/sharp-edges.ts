import { dot, normalize, scale, type Vec3 } from '../../geometry/vector.js';
import { mapPoint } from '../../mesh/cell-shape.js';
import { isShapeFace } from '../../mesh/snap.js';
import { CELL_EDGES } from '../../mesh/topology.js';
import type { Domain } from './domain.js';
import { invertTransposed } from './metrics.js';

/** Fields grow as r^(π/angle − 1) towards an edge. Smaller angles are mostly the facets of a smooth wall. */
const SHARP_ANGLE = (225 * Math.PI) / 180;

const [middle, position, jacobian, m] = [4, 3, 9, 9].map((length) => new Float64Array(length));

function inwardNormal(corner: number): Vec3 {
  if (corner > 0) return normalize([m[corner - 1], m[corner + 2], m[corner + 5]]);
  return normalize(scale([m[0] + m[1] + m[2], m[3] + m[4] + m[5], m[6] + m[7] + m[8]], -1));
}

/** The angle between the faces opposite corners i and j, at the middle of their common edge. */
function dihedralAngle({ mesh }: Domain, cell: number, [i, j]: readonly number[]): number {
  middle.fill(0.5);
  middle[i] = 0;
  middle[j] = 0;
  mapPoint(mesh, cell, middle, position, jacobian);
  invertTransposed(jacobian, m);
  return Math.acos(Math.max(-1, Math.min(1, -dot(inwardNormal(i), inwardNormal(j)))));
}

/**
 * Marks the ends of each edge with a wide wedge of field around it. A wedge is of one kind, and lies between two
 * bounding faces, or between one and its image in another wall.
 */
function markWedges(domain: Domain, bounds: Uint8Array, kindOf: (cell: number) => number, sharp: Uint8Array): void {
  const { edges, cellEdges, cellFaces } = domain.topology;
  const edgeCount = edges.length / 2;
  // The two faces at a cell's edge k lie opposite the corners of its edge 5 − k.
  const boundsAt = (cell: number, k: number): number =>
    bounds[cellFaces[4 * cell + CELL_EDGES[5 - k][0]]] + bounds[cellFaces[4 * cell + CELL_EDGES[5 - k][1]]];
  const isBounded = new Uint8Array(edgeCount);
  for (let at = 0; at < cellEdges.length; at++)
    if (boundsAt(Math.floor(at / 6), at % 6) > 0) isBounded[cellEdges[at]] = 1;
  const excesses = new Map<number, number>();
  for (let at = 0; at < cellEdges.length; at++) {
    if (!isBounded[cellEdges[at]]) continue;
    const cell = Math.floor(at / 6);
    const wedge = kindOf(cell) * edgeCount + cellEdges[at];
    const excess = dihedralAngle(domain, cell, CELL_EDGES[5 - (at % 6)]) - (SHARP_ANGLE / 2) * boundsAt(cell, at % 6);
    excesses.set(wedge, (excesses.get(wedge) ?? 0) + excess);
  }
  for (const [wedge, excess] of excesses) {
    if (excess > 0) for (const end of [0, 1]) sharp[edges[2 * (wedge % edgeCount) + end]] = 1;
  }
}

/**
 * Tells whether a cell touches an edge at which fields may be infinite: one of metal that juts into the field, such as
 * the rim of a post or of a sheet, and with `anyMaterial` also one of a dielectric or a magnetic wall.
 */
export function sharpEdgeTest(domain: Domain, anyMaterial: boolean): (cell: number) => boolean {
  const { mesh, topology, isMetal } = domain;
  const { cells, cellParts } = mesh;
  const sharp = new Uint8Array(mesh.nodes.length / 3);
  markWedges(domain, isMetal, () => 0, sharp);
  if (anyMaterial) {
    const bounds = isMetal.map((metal, face) => metal | Number(isShapeFace(mesh, topology, face)));
    markWedges(domain, bounds, (cell) => cellParts[cell], sharp);
  }
  return (cell) =>
    sharp[cells[4 * cell]] + sharp[cells[4 * cell + 1]] + sharp[cells[4 * cell + 2]] + sharp[cells[4 * cell + 3]] > 0;
}
