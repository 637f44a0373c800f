import { eliminationTree, postorder, rowsBelow } from './elimination-tree.js';
import { type CompressedGraph, type Graph, subgraph } from './graph.js';

/**
 * The assembly tree of a multifrontal factorisation, in postorder. A front eliminates a run of pivots and passes an
 * update of some later rows to its parent.
 *
 * Rows are known by their position in the order of elimination. Each front's run is padded to a multiple of 4 with
 * rows of the identity, so the kernels see only whole 4 × 4 tiles.
 */
export interface FrontTree {
  count: number;
  /** −1 for a root. */
  parents: Int32Array;
  /** `count + 1` positions. */
  pivotStarts: Int32Array;
  /** `count + 1` offsets into `updateRows`. */
  updateStarts: Int32Array;
  /** Rising positions. Each front's list is padded to a multiple of 4 by repeating its last. */
  updateRows: Int32Array;
  /** The length of each list before padding. */
  updateCounts: Int32Array;
  /** The matrix row at each position, or −1 for padding. */
  rowAt: Int32Array;
  positionOf: Int32Array;
}

function padded(count: number): number {
  return (count + 3) & ~3;
}

/**
 * Whether to eliminate a child's pivots in its parent's front. That stores zeros, which cost arithmetic in the
 * factorisation and in every solve, and saves passing on the child's update.
 */
function worthMerging(zeros: number, childRows: number): boolean {
  return zeros * (2 * childRows + 200) <= 8 * childRows * childRows + 6000;
}

/** For each vertex, the last vertex of its front. */
function amalgamate(graph: Graph, parents: Int32Array, below: Int32Array): Int32Array {
  const pivots = graph.weights.slice();
  const firstChildren = new Int32Array(graph.size).fill(-1);
  const siblings = new Int32Array(graph.size);
  const tops = parents.map((_, vertex) => vertex);
  const children: number[] = [];
  for (let vertex = 0; vertex < graph.size; vertex++) {
    children.length = 0;
    for (let child = firstChildren[vertex]; child >= 0; child = siblings[child]) children.push(child);
    if (children.length > 1) children.sort((a, b) => below[b] - below[a]);
    for (const child of children) {
      const added = pivots[child] * (pivots[vertex] + below[vertex] - below[child]);
      if (!worthMerging(added, below[child])) continue;
      tops[child] = vertex;
      pivots[vertex] += pivots[child];
    }
    if (parents[vertex] < 0) continue;
    siblings[vertex] = firstChildren[parents[vertex]];
    firstChildren[parents[vertex]] = vertex;
  }
  for (let vertex = graph.size - 1; vertex >= 0; vertex--) tops[vertex] = tops[tops[vertex]];
  return tops;
}

/** The fronts that eliminating the vertices in `order` gives. */
export function buildFronts(original: CompressedGraph, order: Int32Array): FrontTree {
  const graph = subgraph(original, order, new Int32Array(original.size).fill(-1));
  const vertexParents = eliminationTree(graph);
  const below = rowsBelow(graph, vertexParents);
  const tops = amalgamate(graph, vertexParents, below);

  // The last vertices of the fronts come in a valid order within any postorder of the vertices.
  const lastVertices = postorder(vertexParents).filter((vertex) => tops[vertex] === vertex);
  const count = lastVertices.length;
  const frontOf = new Int32Array(graph.size);
  for (let front = 0; front < count; front++) frontOf[lastVertices[front]] = front;
  const pivotStarts = new Int32Array(count + 1);
  const positions = new Int32Array(graph.size);
  for (let vertex = 0; vertex < graph.size; vertex++) {
    frontOf[vertex] = frontOf[tops[vertex]];
    positions[vertex] = pivotStarts[frontOf[vertex] + 1];
    pivotStarts[frontOf[vertex] + 1] += graph.weights[vertex];
  }
  const parents = lastVertices.map((vertex) => (vertexParents[vertex] < 0 ? -1 : frontOf[vertexParents[vertex]]));
  const updateCounts = lastVertices.map((vertex) => below[vertex]);
  const updateStarts = new Int32Array(count + 1);
  for (let front = 0; front < count; front++) {
    pivotStarts[front + 1] = pivotStarts[front] + padded(pivotStarts[front + 1]);
    updateStarts[front + 1] = updateStarts[front] + padded(updateCounts[front]);
  }
  const vertexAt = new Int32Array(pivotStarts[count]).fill(-1);
  const nextPositions = new Int32Array(graph.size);
  for (let vertex = 0; vertex < graph.size; vertex++) {
    nextPositions[order[vertex]] = pivotStarts[frontOf[vertex]] + positions[vertex];
    vertexAt[nextPositions[order[vertex]]] = vertex;
  }

  // A row belongs to each front on the paths from its entries up to its own front. Rising rows give sorted lists.
  const updateRows = new Int32Array(updateStarts[count]);
  const ends = updateStarts.slice();
  const marks = new Int32Array(count).fill(-1);
  for (let position = 0; position < vertexAt.length; position++) {
    const vertex = vertexAt[position];
    if (vertex < 0) continue;
    const own = frontOf[vertex];
    for (let entry = graph.starts[vertex]; entry < graph.starts[vertex + 1]; entry++) {
      for (let front = frontOf[graph.neighbours[entry]]; front < own && marks[front] !== vertex; ) {
        marks[front] = vertex;
        for (let row = 0; row < graph.weights[vertex]; row++) updateRows[ends[front]++] = position + row;
        front = parents[front];
      }
    }
  }
  for (let front = 0; front < count; front++)
    updateRows.fill(updateRows[ends[front] - 1], ends[front], updateStarts[front + 1]);

  const positionOf = original.vertexOfRow.map((vertex) => nextPositions[vertex]++);
  const rowAt = vertexAt.fill(-1);
  for (let row = 0; row < positionOf.length; row++) rowAt[positionOf[row]] = row;
  return { count, parents, pivotStarts, updateStarts, updateRows, updateCounts, rowAt, positionOf };
}
