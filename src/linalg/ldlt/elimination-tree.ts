import type { Graph } from './graph.js';

/** The parent of each vertex, or −1, when vertices are eliminated in the order of their numbers (Liu). */
export function eliminationTree({ size, starts, neighbours }: Graph): Int32Array {
  const parents = new Int32Array(size).fill(-1);
  const shortcuts = new Int32Array(size).fill(-1);
  for (let vertex = 0; vertex < size; vertex++) {
    for (let entry = starts[vertex]; entry < starts[vertex + 1]; entry++) {
      for (let below = neighbours[entry]; below >= 0 && below < vertex; ) {
        const next = shortcuts[below];
        shortcuts[below] = vertex;
        if (next < 0) parents[below] = vertex;
        below = next;
      }
    }
  }
  return parents;
}

/** The nodes of a forest with each subtree in one run, its root last. A parent's number must exceed its children's. */
export function postorder(parents: Int32Array): Int32Array {
  const size = parents.length;
  const sizes = new Int32Array(size).fill(1);
  for (let node = 0; node < size; node++) if (parents[node] >= 0) sizes[parents[node]] += sizes[node];
  const order = new Int32Array(size);
  const ends = new Int32Array(size + 1);
  ends[size] = size;
  for (let node = size - 1; node >= 0; node--) {
    const parent = parents[node] < 0 ? size : parents[node];
    ends[node] = ends[parent] - 1;
    order[ends[node]] = node;
    ends[parent] -= sizes[node];
  }
  return order;
}

/**
 * For each vertex, the matrix rows below its own in its columns of L, in nearly linear time (Gilbert, Ng and Peyton).
 * Row i of L is a subtree. Its weight is added at each of its entries in the matrix, and taken off where the paths
 * from two successive ones meet and at i itself, so that sums over subtrees count it once.
 */
export function rowsBelow({ size, starts, neighbours, weights }: Graph, parents: Int32Array): Int32Array {
  const counts = new Int32Array(size);
  const lastEntries = new Int32Array(size).fill(-1);
  const ancestors = parents.map((_, vertex) => vertex);
  for (const vertex of postorder(parents)) {
    for (let entry = starts[vertex]; entry < starts[vertex + 1]; entry++) {
      const row = neighbours[entry];
      if (row < vertex) continue;
      let meeting = lastEntries[row] < 0 ? row : lastEntries[row];
      while (ancestors[meeting] !== meeting) {
        ancestors[meeting] = ancestors[ancestors[meeting]];
        meeting = ancestors[meeting];
      }
      counts[vertex] += weights[row];
      counts[meeting] -= weights[row];
      lastEntries[row] = vertex;
    }
    if (parents[vertex] < 0) continue;
    ancestors[vertex] = parents[vertex];
    counts[parents[vertex]] += counts[vertex];
  }
  return counts;
}
