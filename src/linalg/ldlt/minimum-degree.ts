import type { Graph } from './graph.js';

function countBits(word: number): number {
  const pairs = word - ((word >>> 1) & 0x55555555);
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/**
 * Reorders a few `vertices` by exact minimum degree, counting also their neighbours in the rest of the graph.
 * The elimination graph is a bit matrix with a bit for each matrix row. `firstBits` is scratch space that holds −1
 * before and after.
 */
export function orderByMinimumDegree(graph: Graph, vertices: Int32Array, firstBits: Int32Array): void {
  const { starts, neighbours, weights } = graph;
  const size = vertices.length;
  const members = Array.from(vertices);
  let bits = 0;
  for (const vertex of vertices) {
    firstBits[vertex] = bits;
    bits += weights[vertex];
  }
  for (const vertex of vertices) {
    for (let entry = starts[vertex]; entry < starts[vertex + 1]; entry++) {
      const other = neighbours[entry];
      if (firstBits[other] >= 0) continue;
      members.push(other);
      firstBits[other] = bits;
      bits += weights[other];
    }
  }

  const words = (bits + 31) >> 5;
  const adjacency = new Int32Array(size * words);
  const flip = (row: number, vertex: number): void => {
    for (let bit = firstBits[vertex], end = bit + weights[vertex]; bit < end; bit++)
      adjacency[row * words + (bit >> 5)] ^= 1 << bit;
  };
  // Each row holds its own bits too, so that rows merge by a plain OR. The degree leaves them out.
  const degrees = members.slice(0, size).map((vertex, row) => {
    let degree = 0;
    flip(row, vertex);
    for (let entry = starts[vertex]; entry < starts[vertex + 1]; entry++) {
      flip(row, neighbours[entry]);
      degree += weights[neighbours[entry]];
    }
    return degree;
  });

  const remaining = degrees.map((_, row) => row);
  for (let step = 0; step < size; step++) {
    let best = step;
    for (let index = step + 1; index < size; index++)
      if (degrees[remaining[index]] < degrees[remaining[best]]) best = index;
    const pivot = remaining[best];
    remaining[best] = remaining[step];
    vertices[step] = members[pivot];
    for (let index = step + 1; index < size; index++) {
      const row = remaining[index];
      const bit = firstBits[members[row]];
      if ((adjacency[pivot * words + (bit >> 5)] & (1 << bit)) === 0) continue;
      let count = 0;
      for (let word = 0; word < words; word++) {
        adjacency[row * words + word] |= adjacency[pivot * words + word];
        count += countBits(adjacency[row * words + word]);
      }
      flip(row, members[pivot]);
      degrees[row] = count - weights[members[pivot]] - weights[members[row]];
    }
  }
  for (const vertex of members) firstBits[vertex] = -1;
}
