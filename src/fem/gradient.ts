import { DisjointSets } from '../base/disjoint-sets.js';
import type { SparseMatrix } from '../linalg/sparse.js';
import { RowWriter, reserveMatrix } from '../linalg/sparse-algebra.js';
import type { KernelPool } from '../wasm/pool.js';
import type { EdgeSpace } from './edge-space.js';

/** The scalar functions whose gradients lie in an edge space. */
export interface Potentials {
  /** The potential of each node, or −1 where it is grounded. A connected piece of metal has one potential. */
  ofNode: Int32Array;
  /** The same for all nodes of a connected piece of metal, and else each node's own. */
  conductors: Int32Array;
  /** Those of nodes come first; each gradient function of a higher order adds one. */
  nodal: number;
  count: number;
}

function countGradients(firsts: Int32Array, isGradient: boolean[]): number {
  const each = isGradient.filter(Boolean).length;
  return each === 0 ? 0 : each * firsts.reduce((sum, first) => sum + Number(first >= 0), 0);
}

/** Grounds the largest conductor of each piece of the mesh, or one node where there is no metal. */
export function findPotentials({ ordered, topology, element, edgeUnknowns, faceUnknowns }: EdgeSpace): Potentials {
  const { edges } = topology;
  const nodeCount = ordered.meshNodes.length;
  const sets = new DisjointSets(nodeCount);
  for (let edge = 0; edge < edgeUnknowns.length; edge++)
    if (edgeUnknowns[edge] < 0) sets.join(edges[2 * edge], edges[2 * edge + 1]);
  const { labels: conductors, count } = sets.label();
  for (let edge = 0; edge < edgeUnknowns.length; edge++) sets.join(edges[2 * edge], edges[2 * edge + 1]);
  const pieces = sets.label();

  const sizes = new Int32Array(count);
  const grounds = new Int32Array(pieces.count).fill(-1);
  for (let node = 0; node < nodeCount; node++) {
    const piece = pieces.labels[node];
    sizes[conductors[node]]++;
    if (grounds[piece] < 0 || sizes[conductors[node]] > sizes[grounds[piece]]) grounds[piece] = conductors[node];
  }
  const numbers = new Int32Array(count);
  for (const ground of grounds) numbers[ground] = -1;
  let nodal = 0;
  for (let conductor = 0; conductor < count; conductor++) if (numbers[conductor] === 0) numbers[conductor] = nodal++;
  return {
    ofNode: conductors.map((conductor) => numbers[conductor]),
    conductors,
    nodal,
    count: nodal + countGradients(edgeUnknowns, element.onEdge) + countGradients(faceUnknowns, element.onFace),
  };
}

/** For each unknown: its edge if it is a Whitney function, else GRADIENT_FUNCTION or OTHER_FUNCTION. */
export function classifyUnknowns({ unknowns, element, edgeUnknowns, faceUnknowns }: EdgeSpace): Int32Array {
  const kinds = new Int32Array(unknowns).fill(OTHER_FUNCTION);
  const mark = (firsts: Int32Array, isGradient: boolean[]): void => {
    for (let k = isGradient.indexOf(true); k >= 0; k = isGradient.indexOf(true, k + 1)) {
      for (let entity = 0; entity < firsts.length; entity++)
        if (firsts[entity] >= 0) kinds[firsts[entity] + k] = GRADIENT_FUNCTION;
    }
  };
  mark(edgeUnknowns, element.onEdge);
  mark(faceUnknowns, element.onFace);
  for (let edge = 0; edge < edgeUnknowns.length; edge++) if (edgeUnknowns[edge] >= 0) kinds[edgeUnknowns[edge]] = edge;
  return kinds;
}

const GRADIENT_FUNCTION = -1;
const OTHER_FUNCTION = -2;

/**
 * Along each free edge, the difference of its nodes' columns, of which −1 stands for none. The columns from `nodal` to
 * `count` go to the gradient functions in turn. In the pool's heap.
 */
export function differenceMatrix(
  pool: KernelPool,
  space: EdgeSpace,
  kinds: Int32Array,
  ofNode: Int32Array,
  nodal: number,
  count: number,
): SparseMatrix {
  const { edges } = space.topology;

  const writer = new RowWriter(reserveMatrix(pool, kinds.length, count, 2 * kinds.length));
  for (let row = 0, higher = nodal; row < kinds.length; row++) {
    if (kinds[row] === GRADIENT_FUNCTION && higher < count) writer.add(higher++, 1);
    else if (kinds[row] >= 0) {
      const from = ofNode[edges[2 * kinds[row]]];
      const to = ofNode[edges[2 * kinds[row] + 1]];
      if (from >= 0 && from !== to) writer.add(from, -1);
      if (to >= 0 && from !== to) writer.add(to, 1);
    }
    writer.endRow();
  }
  return writer.finish();
}

/** G, from potentials to unknowns, in the pool's heap. Its entries are ±1, its columns independent, and K G = 0. */
export function gradientMatrix(
  pool: KernelPool,
  space: EdgeSpace,
  kinds: Int32Array,
  { ofNode, nodal, count }: Potentials,
): SparseMatrix {
  return differenceMatrix(pool, space, kinds, ofNode, nodal, count);
}
