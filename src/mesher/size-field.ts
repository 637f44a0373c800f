import type { Vec3 } from '../geometry/vector.js';

const LEAF = 8;

/** A wish for edges no longer than `size` within `reach` of a point. */
export interface SizeSource {
  point: Vec3;
  size: number;
  reach: number;
}

/** h(p) = the least of `largest` and, over the sources, size + grading · (distance beyond reach). */
export class SizeField {
  /** x, y, z, size, and size − grading · reach of each source, in the order of a balanced k-d tree. */
  private readonly sources: Float64Array;
  /** For each node of the tree, numbered as in a heap: the least of those five, and the greatest x, y, z. */
  private readonly nodes: Float64Array;

  constructor(
    sources: SizeSource[],
    private readonly largest: number,
    private readonly grading: number,
  ) {
    this.sources = new Float64Array(5 * sources.length);
    this.nodes = new Float64Array(8 * 4 * (1 + Math.floor(sources.length / LEAF)));
    if (sources.length > 0) this.build([...sources], 1, 0);
  }

  /** No more than `bound`. */
  at(p: Vec3, bound = this.largest): number {
    return this.sources.length > 0 ? this.search(p, 1, 0, this.sources.length / 5, bound) : bound;
  }

  private build(sources: SizeSource[], node: number, first: number): void {
    const box = this.nodes
      .subarray(8 * node, 8 * node + 8)
      .fill(Infinity, 0, 5)
      .fill(-Infinity, 5);
    const row = new Float64Array(5);
    sources.forEach(({ point, size, reach }, i) => {
      row.set(point);
      row[3] = size;
      row[4] = size - this.grading * reach;
      for (let k = 0; k < 5; k++) box[k] = Math.min(box[k], row[k]);
      for (let k = 0; k < 3; k++) box[5 + k] = Math.max(box[5 + k], row[k]);
      if (sources.length <= LEAF) this.sources.set(row, 5 * (first + i));
    });
    if (sources.length <= LEAF) return;
    const widths = [0, 1, 2].map((axis) => box[5 + axis] - box[axis]);
    const axis = widths.indexOf(Math.max(...widths));
    sources.sort((a, b) => a.point[axis] - b.point[axis]);
    const half = sources.length >> 1;
    this.build(sources.slice(0, half), 2 * node, first);
    this.build(sources.slice(half), 2 * node + 1, first + half);
  }

  private lowerBound(p: Vec3, node: number): number {
    const { nodes } = this;
    let squared = 0;
    for (let axis = 0; axis < 3; axis++) {
      squared += Math.max(0, nodes[8 * node + axis] - p[axis], p[axis] - nodes[8 * node + 5 + axis]) ** 2;
    }
    return Math.max(nodes[8 * node + 3], nodes[8 * node + 4] + this.grading * Math.sqrt(squared));
  }

  private search(p: Vec3, node: number, first: number, count: number, best: number): number {
    if (count <= LEAF) {
      const { sources } = this;
      for (let at = 5 * first; at < 5 * (first + count); at += 5) {
        const away = Math.sqrt(
          (sources[at] - p[0]) ** 2 + (sources[at + 1] - p[1]) ** 2 + (sources[at + 2] - p[2]) ** 2,
        );
        best = Math.min(best, Math.max(sources[at + 3], sources[at + 4] + this.grading * away));
      }
      return best;
    }
    const half = count >> 1;
    // A branch that cannot gain 3 % is not worth a visit.
    const left = 1.03 * this.lowerBound(p, 2 * node);
    const right = 1.03 * this.lowerBound(p, 2 * node + 1);
    if (left <= right && left < best) best = this.search(p, 2 * node, first, half, best);
    if (right < best) best = this.search(p, 2 * node + 1, first + half, count - half, best);
    if (left > right && left < best) best = this.search(p, 2 * node, first, half, best);
    return best;
  }
}
