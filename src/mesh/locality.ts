import type { Mesh } from './mesh.js';
import { incidenceOf } from './topology.js';

/** Tetrahedra renumbered so that neighbours in space are near in memory. */
export interface OrderedCells {
  /** The mesh's node for each new node number. Only corners are numbered. */
  meshNodes: Int32Array;
  /** The new number of each of the mesh's nodes, or −1. */
  ranks: Int32Array;
  /** x, y, z by new node number. */
  points: Float64Array;
  /** The mesh's cell for each new cell number. Cells rise by their first corner. */
  meshCells: Int32Array;
  /** Four rising new node numbers to a cell. */
  corners: Int32Array;
}

const LEAF_NODES = 4;

/** Halves the bounding box of `order[begin…end)` across its longest side, again and again. */
function bisect(
  nodes: Float64Array,
  order: Int32Array,
  begin: number,
  end: number,
  box: Float64Array,
  depth: number,
): void {
  if (end - begin <= LEAF_NODES || depth > 150) return;
  let axis = box[4] - box[1] > box[3] - box[0] ? 1 : 0;
  if (box[5] - box[2] > box[3 + axis] - box[axis]) axis = 2;
  const low = box[axis];
  const high = box[3 + axis];
  const middle = (low + high) / 2;
  let split = begin;
  for (let at = begin; at < end; at++) {
    const node = order[at];
    order[at] = order[split];
    order[split] = node;
    split += Number(nodes[3 * node + axis] < middle);
  }
  box[3 + axis] = middle;
  bisect(nodes, order, begin, split, box, depth + 1);
  box[3 + axis] = high;
  box[axis] = middle;
  bisect(nodes, order, split, end, box, depth + 1);
  box[axis] = low;
}

/** The least and the greatest x, y, z of the listed nodes. */
export function boundingBox(nodes: Float64Array, listed: Int32Array): Float64Array {
  const box = new Float64Array(6).fill(Infinity, 0, 3).fill(-Infinity, 3);
  for (let at = 0; at < listed.length; at++) {
    for (let axis = 0; axis < 3; axis++) {
      const value = nodes[3 * listed[at] + axis];
      if (value < box[axis]) box[axis] = value;
      if (value > box[3 + axis]) box[3 + axis] = value;
    }
  }
  return box;
}

function cornerNodes({ nodes, cells }: Mesh): Int32Array {
  const used = new Int32Array(nodes.length / 3);
  for (let at = 0; at < cells.length; at++) used[cells[at]] = 1;
  let count = 0;
  for (let node = 0; node < used.length; node++) if (used[node]) used[count++] = node;
  return used.subarray(0, count);
}

function lowestCorners(cells: Int32Array, ranks: Int32Array): Int32Array {
  const lowest = new Int32Array(cells.length / 4);
  for (let at = 0; at < cells.length; at += 4) {
    lowest[at >> 2] = Math.min(ranks[cells[at]], ranks[cells[at + 1]], ranks[cells[at + 2]], ranks[cells[at + 3]]);
  }
  return lowest;
}

function sortedCorners(cells: Int32Array, ranks: Int32Array, meshCells: Int32Array): Int32Array {
  const corners = new Int32Array(cells.length);
  for (let cell = 0; cell < meshCells.length; cell++) {
    const at = 4 * meshCells[cell];
    const a = ranks[cells[at]];
    const b = ranks[cells[at + 1]];
    const c = ranks[cells[at + 2]];
    const d = ranks[cells[at + 3]];
    // Each corner's place is the number of corners below it. A difference's sign bit counts without a branch.
    const ab = (a - b) >>> 31;
    const ac = (a - c) >>> 31;
    const ad = (a - d) >>> 31;
    const bc = (b - c) >>> 31;
    const bd = (b - d) >>> 31;
    const cd = (c - d) >>> 31;
    corners[4 * cell + 3 - ab - ac - ad] = a;
    corners[4 * cell + 2 + ab - bc - bd] = b;
    corners[4 * cell + 1 + ac + bc - cd] = c;
    corners[4 * cell + ad + bd + cd] = d;
  }
  return corners;
}

export function orderForLocality(mesh: Mesh): OrderedCells {
  const meshNodes = cornerNodes(mesh);
  bisect(mesh.nodes, meshNodes, 0, meshNodes.length, boundingBox(mesh.nodes, meshNodes), 0);
  const ranks = new Int32Array(mesh.nodes.length / 3).fill(-1);
  const points = new Float64Array(3 * meshNodes.length);
  for (let rank = 0; rank < meshNodes.length; rank++) {
    ranks[meshNodes[rank]] = rank;
    for (let axis = 0; axis < 3; axis++) points[3 * rank + axis] = mesh.nodes[3 * meshNodes[rank] + axis];
  }
  const meshCells = incidenceOf(lowestCorners(mesh.cells, ranks), meshNodes.length).positions;
  return { meshNodes, ranks, points, meshCells, corners: sortedCorners(mesh.cells, ranks, meshCells) };
}
