import type { SparsePattern } from '../sparse.js';

/** An undirected graph without loops. Each edge is listed from both ends. */
export interface Graph {
  size: number;
  /** `size + 1` offsets into `neighbours`. */
  starts: Int32Array;
  neighbours: Int32Array;
  /** The matrix rows that each vertex stands for. */
  weights: Int32Array;
}

export interface CompressedGraph extends Graph {
  vertexOfRow: Int32Array;
}

function scramble(value: number): number {
  const mixed = Math.imul(value + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b);
}

/** The graph of a symmetric pattern, with one vertex for each set of rows that have the same columns. */
export function compressedGraph({ rows, rowStarts, columnIndices }: SparsePattern): CompressedGraph {
  const hashes = new Int32Array(rows);
  for (let row = 0; row < rows; row++) {
    let hash = 0;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++)
      hash = (hash + scramble(columnIndices[entry])) | 0;
    hashes[row] = hash;
  }

  // Twins hold each other's diagonal, so only a row's own columns need a look. A false match of the hashes would
  // lose entries, hence the comparison in full.
  const vertexOfRow = new Int32Array(rows).fill(-1);
  const marks = new Int32Array(rows).fill(-1);
  const firstRows: number[] = [];
  let entries = 0;
  for (let row = 0; row < rows; row++) {
    if (vertexOfRow[row] >= 0) continue;
    vertexOfRow[row] = firstRows.push(row) - 1;
    const [begin, end] = [rowStarts[row], rowStarts[row + 1]];
    entries += end - begin;
    for (let entry = begin; entry < end; entry++) marks[columnIndices[entry]] = row;
    for (let entry = begin; entry < end; entry++) {
      const other = columnIndices[entry];
      if (hashes[other] !== hashes[row] || vertexOfRow[other] >= 0) continue;
      let same = rowStarts[other + 1] - rowStarts[other] === end - begin;
      for (let at = rowStarts[other]; same && at < rowStarts[other + 1]; at++) same = marks[columnIndices[at]] === row;
      if (same) vertexOfRow[other] = vertexOfRow[row];
    }
  }

  const size = firstRows.length;
  const weights = new Int32Array(size);
  for (let row = 0; row < rows; row++) weights[vertexOfRow[row]]++;
  const starts = new Int32Array(size + 1);
  const neighbours = new Int32Array(entries);
  marks.fill(-1);
  let count = 0;
  for (let vertex = 0; vertex < size; vertex++) {
    const row = firstRows[vertex];
    marks[vertex] = vertex;
    for (let entry = rowStarts[row]; entry < rowStarts[row + 1]; entry++) {
      const other = vertexOfRow[columnIndices[entry]];
      if (marks[other] === vertex) continue;
      marks[other] = vertex;
      neighbours[count++] = other;
    }
    starts[vertex + 1] = count;
  }
  return { size, starts, neighbours: neighbours.subarray(0, count), weights, vertexOfRow };
}

/** The graph on `vertices`, numbered in that order. `numbers` is scratch space that holds −1 before and after. */
export function subgraph(graph: Graph, vertices: Int32Array, numbers: Int32Array): Graph {
  const size = vertices.length;
  let entries = 0;
  for (let index = 0; index < size; index++) {
    const vertex = vertices[index];
    numbers[vertex] = index;
    entries += graph.starts[vertex + 1] - graph.starts[vertex];
  }
  const storage = new Int32Array(2 * size + 1 + entries);
  const weights = storage.subarray(0, size);
  const starts = storage.subarray(size, 2 * size + 1);
  const neighbours = storage.subarray(2 * size + 1);
  let count = 0;
  for (let index = 0; index < size; index++) {
    const vertex = vertices[index];
    for (let entry = graph.starts[vertex], end = graph.starts[vertex + 1]; entry < end; entry++) {
      const other = numbers[graph.neighbours[entry]];
      if (other >= 0) neighbours[count++] = other;
    }
    weights[index] = graph.weights[vertex];
    starts[index + 1] = count;
  }
  for (let index = 0; index < size; index++) numbers[vertices[index]] = -1;
  return { size, starts, neighbours, weights };
}

/** All vertices, breadth first from `seed`, then those of other components in the same way. */
export function breadthFirst({ size, starts, neighbours }: Graph, seed: number): Int32Array {
  const order = new Int32Array(size);
  const seen = new Uint8Array(size);
  for (let head = 0, tail = 0, next = seed; head < size; head++) {
    if (head === tail) {
      while (seen[next]) next = (next + 1) % size;
      seen[next] = 1;
      order[tail++] = next;
    }
    const vertex = order[head];
    for (let entry = starts[vertex], end = starts[vertex + 1]; entry < end; entry++) {
      const other = neighbours[entry];
      if (seen[other]) continue;
      seen[other] = 1;
      order[tail++] = other;
    }
  }
  return order;
}
