import { checkpoint, type Observer } from '../../base/progress.js';
import { breadthFirst, type Graph, subgraph } from './graph.js';
import { orderByMinimumDegree } from './minimum-degree.js';
import { SEPARATOR, SeparatorFinder } from './separator.js';

/** Parts with no more vertices than this are ordered by minimum degree. */
const LEAF_SIZE = 160;
/** Vertices bisected between two looks at the abort signal. */
const BETWEEN_CHECKPOINTS = 200_000;

/** The vertices in an order of elimination with little fill: each separator after the two parts that it divides. */
export async function nestedDissection(original: Graph, observer: Observer): Promise<Int32Array> {
  const scratch = new Int32Array(original.size).fill(-1);
  // A mesh may come numbered at random. Neighbours with near numbers make every later pass faster.
  const originalVertices = breadthFirst(original, 0);
  const graph = subgraph(original, originalVertices, scratch);
  const finder = new SeparatorFinder(graph);
  const order = originalVertices.map((_, vertex) => vertex);
  const parts = [order];
  let work = 0;
  for (let part = parts.pop(); part; part = parts.pop()) {
    if (part.length <= LEAF_SIZE) {
      orderByMinimumDegree(graph, part, scratch);
      continue;
    }
    const sides = finder.find(subgraph(graph, part, scratch));
    const [first, second] = sortBySide(part, sides);
    // Only a nearly complete graph has no separator, and there every order is as good as any other.
    if (first > 0 && second > 0) parts.push(part.subarray(first, first + second), part.subarray(0, first));
    work += part.length;
    if (work > BETWEEN_CHECKPOINTS) {
      work = 0;
      await checkpoint(observer, { phase: 'setup' });
    }
  }
  return order.map((vertex) => originalVertices[vertex]);
}

/** Puts side 0 first and the separator last, and returns the sizes of the two parts. */
function sortBySide(part: Int32Array, sides: Uint8Array): [number, number] {
  const sizes = [0, 0, 0];
  for (let index = 0; index < part.length; index++) sizes[sides[index]]++;
  const next = [0, sizes[0], part.length - sizes[SEPARATOR]];
  const vertices = part.slice();
  for (let index = 0; index < part.length; index++) part[next[sides[index]]++] = vertices[index];
  return [sizes[0], sizes[1]];
}
