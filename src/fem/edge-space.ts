import { InputError } from '../base/errors.js';
import { boundingBox, type OrderedCells, orderForLocality } from '../mesh/locality.js';
import type { Mesh } from '../mesh/mesh.js';
import { buildTopology, findEdge, findFace, type Topology } from '../mesh/topology.js';
import { describeCell } from '../mesh/validate.js';
import type { EdgeElement } from './edge-element.js';

/** Triangles of the mesh, three nodes each. The tangential field is zero on every outer face that is not `natural`. */
export interface Walls {
  natural: Int32Array;
  /** Further faces, within the volume, on which it is zero. */
  sheets: Int32Array;
}

/** The unknowns of edge elements on a mesh. Nodes, edges, faces and cells are numbered as in `ordered`. */
export interface EdgeSpace {
  mesh: Mesh;
  element: EdgeElement;
  ordered: OrderedCells;
  topology: Topology;
  /** The diagonal of the bounding box, in the mesh's unit. Matrices take it as their unit of length, for f32's sake. */
  extent: number;
  /** 1 for a face on which the tangential field is zero. */
  fixedFaces: Uint8Array;
  unknowns: number;
  /** The first unknown of each edge and face, or −1. */
  edgeUnknowns: Int32Array;
  faceUnknowns: Int32Array;
  /** For each cell, the unknown of each basis function, or −1. */
  cellUnknowns: Int32Array;
}

function facesOf(triangles: Int32Array, { ranks }: OrderedCells, topology: Topology): number[] {
  const faces: number[] = [];
  for (let at = 0; at < triangles.length; at += 3) {
    const [a, b, c] = [ranks[triangles[at]], ranks[triangles[at + 1]], ranks[triangles[at + 2]]];
    const face = Math.min(a, b, c) >= 0 ? findFace(topology, a, b, c) : -1;
    if (face < 0)
      throw new InputError(
        'A triangle of a wall is no face of any tetrahedron. In Gmsh, embed the surface in the volume, with BooleanFragments or Surface In Volume.',
      );
    faces.push(face);
  }
  return faces;
}

function findFixedFaces(walls: Walls, ordered: OrderedCells, topology: Topology): Uint8Array {
  const { faceCells } = topology;
  const fixed = new Uint8Array(faceCells.length / 2);
  for (let face = 0; face < fixed.length; face++) fixed[face] = faceCells[2 * face + 1] >>> 31;
  for (const face of facesOf(walls.sheets, ordered, topology)) fixed[face] = 1;
  for (const face of facesOf(walls.natural, ordered, topology)) {
    if (faceCells[2 * face + 1] >= 0)
      throw new InputError('A magnetic wall lies inside the volume. Only outer faces can be magnetic walls.');
    fixed[face] = 0;
  }
  return fixed;
}

/** The edges 01, 12 and 02 of a face, around which its circulation runs as +, +, −. */
export function edgesOfFace(topology: Topology, face: number): number[] {
  const { faces } = topology;
  const [a, b, c] = [faces[3 * face], faces[3 * face + 1], faces[3 * face + 2]];
  return [findEdge(topology, a, b), findEdge(topology, b, c), findEdge(topology, a, c)];
}

/** Numbers node by node, so that the unknowns of edges, faces and cells that lie together stay together. */
function numberEntities({
  element,
  ordered,
  topology,
  fixedFaces,
  edgeUnknowns,
  faceUnknowns,
  cellUnknowns,
}: EdgeSpace): number {
  const { edgeStarts, faceStarts } = topology;
  const [onEdge, onFace, inside] = [element.onEdge.length, element.onFace.length, element.inside.length];
  let count = 0;
  for (let node = 0, cell = 0; node < ordered.meshNodes.length; node++) {
    for (let edge = edgeStarts[node]; edge < edgeStarts[node + 1]; edge++) {
      if (edgeUnknowns[edge] < 0) continue;
      edgeUnknowns[edge] = count;
      count += onEdge;
    }
    for (let face = faceStarts[node]; onFace > 0 && face < faceStarts[node + 1]; face++) {
      faceUnknowns[face] = fixedFaces[face] ? -1 : count;
      if (!fixedFaces[face]) count += onFace;
    }
    for (; inside > 0 && ordered.corners[4 * cell] === node; cell++) {
      for (let k = inside; k > 0; k--) cellUnknowns[(cell + 1) * element.size - k] = count++;
    }
  }
  return count;
}

/** Copies the unknowns of each cell's edges or faces into its list, from place `offset` on. */
function listUnknowns(
  { cellUnknowns, element }: EdgeSpace,
  entities: Int32Array,
  perCell: number,
  firsts: Int32Array,
  each: number,
  offset: number,
): void {
  for (let cell = 0; each > 0 && cell < entities.length / perCell; cell++) {
    let slot = cell * element.size + offset;
    for (let at = perCell * cell; at < perCell * (cell + 1); at++) {
      const first = firsts[entities[at]];
      for (let k = 0; k < each; k++) cellUnknowns[slot++] = first < 0 ? -1 : first + k;
    }
  }
}

/** The mesh's cells must have passed `validateCells`. */
export function createEdgeSpace(mesh: Mesh, element: EdgeElement, walls: Walls): EdgeSpace {
  const ordered = orderForLocality(mesh);
  const topology = buildTopology(ordered.corners, ordered.meshNodes.length);
  if (topology.crowdedFace >= 0) {
    const cell = describeCell(mesh, ordered.meshCells[topology.faceCells[2 * topology.crowdedFace]]);
    throw new InputError(
      `A face of ${cell} belongs to more than two tetrahedra, so volumes overlap there. In Gmsh, cut them with BooleanFragments.`,
    );
  }
  const fixedFaces = findFixedFaces(walls, ordered, topology);
  const edgeUnknowns = new Int32Array(topology.edges.length / 2);
  for (let face = fixedFaces.indexOf(1); face >= 0; face = fixedFaces.indexOf(1, face + 1)) {
    for (const edge of edgesOfFace(topology, face)) edgeUnknowns[edge] = -1;
  }
  const box = boundingBox(mesh.nodes, ordered.meshNodes);
  const space: EdgeSpace = {
    mesh,
    element,
    ordered,
    topology,
    fixedFaces,
    edgeUnknowns,
    extent: Math.hypot(box[3] - box[0], box[4] - box[1], box[5] - box[2]),
    unknowns: 0,
    faceUnknowns: new Int32Array(element.onFace.length > 0 ? fixedFaces.length : 0),
    cellUnknowns: new Int32Array(ordered.meshCells.length * element.size),
  };
  space.unknowns = numberEntities(space);
  listUnknowns(space, topology.cellEdges, 6, edgeUnknowns, element.onEdge.length, 0);
  listUnknowns(space, topology.cellFaces, 4, space.faceUnknowns, element.onFace.length, 6 * element.onEdge.length);
  return space;
}

/** Each cell's corners and unknowns, with cells and nodes numbered as in the mesh. */
export function layoutByMeshCell({ ordered, element, cellUnknowns }: EdgeSpace): {
  cellCorners: Int32Array;
  cellUnknowns: Int32Array;
} {
  const { meshCells, meshNodes, corners } = ordered;
  const { size } = element;
  const layout = { cellCorners: new Int32Array(corners.length), cellUnknowns: new Int32Array(cellUnknowns.length) };
  for (let cell = 0; cell < meshCells.length; cell++) {
    for (let k = 0; k < 4; k++) layout.cellCorners[4 * meshCells[cell] + k] = meshNodes[corners[4 * cell + k]];
    for (let k = 0; k < size; k++) layout.cellUnknowns[size * meshCells[cell] + k] = cellUnknowns[size * cell + k];
  }
  return layout;
}

/** Offsets of the runs of unknowns that share an edge, a face or a cell, and the total. */
export function entityStarts({ element, unknowns, edgeUnknowns, faceUnknowns, cellUnknowns }: EdgeSpace): Int32Array {
  const isFirst = new Uint8Array(unknowns + 1);
  for (const firsts of [edgeUnknowns, faceUnknowns]) for (const first of firsts) if (first >= 0) isFirst[first] = 1;
  const inside = element.inside.length;
  for (let at = element.size - inside; inside > 0 && at < cellUnknowns.length; at += element.size)
    isFirst[cellUnknowns[at]] = 1;
  isFirst[unknowns] = 1;
  const starts = new Int32Array(unknowns + 1);
  let count = 0;
  for (let unknown = 0; unknown <= unknowns; unknown++) if (isFirst[unknown]) starts[count++] = unknown;
  return starts.subarray(0, count);
}
