import { pointAt, type Vec3 } from '../geometry/vector.js';
import { mapPoint, NODE_LATTICE, nodeOfCell } from './cell-shape.js';
import type { Mesh } from './mesh.js';
import { placeInParent, type Refinement } from './refine.js';
import { buildTopology, type Topology } from './topology.js';

/** Moves a point of the mesh edge or face with these corners onto the true curve or surface. */
export type Projector = (point: Vec3, corners: Vec3[]) => Vec3;

/** A move may shrink no part of a cell below this share of its volume. */
const LEAST_VOLUME = 0.3;
const HALVINGS = 4;
const CHECK_POINTS = Array.from({ length: 20 }, (_, place) =>
  Float64Array.from(NODE_LATTICE[3].subarray(4 * place, 4 * place + 4), (weight) => weight / 3),
);
const position = new Float64Array(3);
const jacobian = new Float64Array(9);

/** Whether a face lies on the outside or between two parts. */
export function isShapeFace({ cellParts }: Mesh, { faceCells }: Topology, face: number): boolean {
  return faceCells[2 * face + 1] < 0 || cellParts[faceCells[2 * face]] !== cellParts[faceCells[2 * face + 1]];
}

function projectNodes(refinement: Refinement, coarse: Mesh, project: Projector): void {
  const { mesh, parents } = refinement;
  const lattice = NODE_LATTICE[mesh.curved?.degree ?? 1];
  const topology = buildTopology(mesh.cells, mesh.nodes.length / 3);
  const seen = new Uint8Array(mesh.nodes.length / 3);
  const inParent = new Float64Array(4);
  for (let side = 0; side < topology.cellFaces.length; side++) {
    const cell = side >> 2;
    const isPiece = parents[cell - 1] === parents[cell] || parents[cell + 1] === parents[cell];
    if (!isPiece || !isShapeFace(mesh, topology, topology.cellFaces[side])) continue;
    for (let place = 0; place < lattice.length / 4; place++) {
      const node = nodeOfCell(mesh, cell, place);
      if (lattice[4 * place + (side & 3)] > 0 || seen[node]) continue;
      seen[node] = 1;
      placeInParent(refinement, cell, place, inParent);
      const corners = [0, 1, 2, 3]
        .filter((k) => inParent[k] > 0)
        .map((k) => pointAt(coarse.nodes, coarse.cells[4 * parents[cell] + k]));
      if (corners.length > 1) mesh.nodes.set(project(pointAt(mesh.nodes, node), corners), 3 * node);
    }
  }
}

/** Moves a refinement's new nodes onto the true walls and interfaces, each as far as leaves its cells sound. */
export function snapToSurface(refinement: Refinement, coarse: Mesh, project: Projector): void {
  const { mesh, parents } = refinement;
  const { nodes } = mesh;
  const before = { ...mesh, nodes: nodes.slice() };
  projectNodes(refinement, coarse, project);
  const places = NODE_LATTICE[mesh.curved?.degree ?? 1].length / 4;
  const isCrushed = (cell: number): boolean =>
    CHECK_POINTS.some(
      (point) =>
        !(
          mapPoint(mesh, cell, point, position, jacobian) / mapPoint(before, cell, point, position, jacobian) >
          LEAST_VOLUME
        ),
    );
  const hasMoved = (node: number): boolean => [0, 1, 2].some((k) => nodes[3 * node + k] !== before.nodes[3 * node + k]);
  let changed = new Uint8Array(nodes.length / 3).map((_, node) => Number(hasMoved(node)));
  for (let round = 0; changed.includes(1); round++) {
    const retreating = new Uint8Array(changed.length);
    for (let cell = 0; cell < parents.length; cell++) {
      let isTouched = false;
      for (let place = 0; place < places && !isTouched; place++)
        isTouched = changed[nodeOfCell(mesh, cell, place)] === 1;
      if (!isTouched || !isCrushed(cell)) continue;
      for (let place = 0; place < places; place++) {
        const node = nodeOfCell(mesh, cell, place);
        if (hasMoved(node)) retreating[node] = 1;
      }
    }
    for (let at = 0; at < nodes.length; at++) {
      if (retreating[Math.floor(at / 3)])
        nodes[at] = round < HALVINGS ? (nodes[at] + before.nodes[at]) / 2 : before.nodes[at];
    }
    changed = retreating;
  }
}
