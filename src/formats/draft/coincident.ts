import { counted, placeText } from '../text.js';
import type { Draft } from './draft.js';
import { SHAPES } from './element-type.js';
import type { Block } from './numbering.js';

/** Two nodes are one if they are nearer than both shares: of the mesh's extent, and of the edges at them. */
const EXTENT_SHARE = 5e-7;
const EDGE_SHARE = 1e-3;
/** The side of a box of the search grid, in tolerances. Few nodes then lie near enough to a side to matter. */
const BOX_SIZE = 64;
/** Bounds the search where a very fine part of the mesh falls into one box. */
const MOST_COMPARISONS = 256;

const [IN_FACET, IN_CELL] = [1, 2];

function distance(xyz: Float64Array, a: number, b: number): number {
  return Math.sqrt(
    (xyz[3 * a] - xyz[3 * b]) ** 2 + (xyz[3 * a + 1] - xyz[3 * b + 1]) ** 2 + (xyz[3 * a + 2] - xyz[3 * b + 2]) ** 2,
  );
}

/** For each node, the shortest edge of the elements that have it. */
function shortestEdges(xyz: Float64Array, blocks: Block[]): Float64Array {
  const shortest = new Float64Array(xyz.length / 3).fill(Infinity);
  for (const { type, nodes } of blocks) {
    const stride = type.points.length;
    for (let start = 0; start < nodes.length; start += stride) {
      let least = Infinity;
      for (const [a, b] of SHAPES[type.shape].edges)
        least = Math.min(least, distance(xyz, nodes[start + a], nodes[start + b]) || Infinity);
      for (let at = start; at < start + stride; at++) shortest[nodes[at]] = Math.min(shortest[nodes[at]], least);
    }
  }
  return shortest;
}

function markNodes(marks: Uint8Array, blocks: Block[], mark: number): void {
  for (const { nodes } of blocks) for (let at = 0; at < nodes.length; at++) marks[nodes[at]] = mark;
}

function extentOf(xyz: Float64Array, marks: Uint8Array): number {
  let extent = 0;
  for (let axis = 0; axis < 3; axis++) {
    let low = Infinity;
    let high = -Infinity;
    for (let node = 0; node < marks.length; node++) {
      if (marks[node] !== IN_CELL) continue;
      low = Math.min(low, xyz[3 * node + axis]);
      high = Math.max(high, xyz[3 * node + axis]);
    }
    extent = Math.max(extent, high - low);
  }
  return extent;
}

/** Nodes hashed by the box of a grid that they lie in. */
class NodeGrid {
  private readonly heads: Int32Array;
  private readonly next: Int32Array;
  private readonly shift: number;

  constructor(
    private readonly xyz: Float64Array,
    private readonly tolerance: number,
  ) {
    this.next = new Int32Array(xyz.length / 3);
    this.shift = Math.clz32(2 * this.next.length);
    this.heads = new Int32Array(2 ** (32 - this.shift)).fill(-1);
  }

  add(node: number): void {
    const slot = this.slot(this.box(node, 0, 0), this.box(node, 1, 0), this.box(node, 2, 0));
    this.next[node] = this.heads[slot];
    this.heads[slot] = node;
  }

  /** A node that was added, lies within the tolerance and passes the test, or −1. */
  findNear(node: number, isSame: (other: number, node: number, gap: number) => boolean): number {
    for (let i = this.box(node, 0, -1), lastI = this.box(node, 0, 1); i <= lastI; i++) {
      for (let j = this.box(node, 1, -1), lastJ = this.box(node, 1, 1); j <= lastJ; j++) {
        for (let k = this.box(node, 2, -1), lastK = this.box(node, 2, 1); k <= lastK; k++) {
          let other = this.heads[this.slot(i, j, k)];
          for (let left = MOST_COMPARISONS; other >= 0 && left > 0; other = this.next[other], left--) {
            const gap = distance(this.xyz, node, other);
            if (gap <= this.tolerance && isSame(other, node, gap)) return other;
          }
        }
      }
    }
    return -1;
  }

  /** The odd offset keeps round coordinates away from the sides of boxes. */
  private box(node: number, axis: number, tolerances: number): number {
    return Math.floor((this.xyz[3 * node + axis] / this.tolerance + tolerances) / BOX_SIZE + 0.437) | 0;
  }

  private slot(i: number, j: number, k: number): number {
    return (Math.imul(i, 0x9e3779b1) ^ Math.imul(j, 0x85ebca6b) ^ Math.imul(k, 0xc2b2ae35)) >>> this.shift;
  }
}

/**
 * Makes elements share the nodes that lie at one place. Left apart, these would make the two sides of an interface
 * into outer faces, and so into a metal wall.
 */
export function mergeCoincidentNodes(draft: Draft, cells: Block[], facets: Block[]): void {
  const xyz = draft.coordinates.values();
  const marks = new Uint8Array(xyz.length / 3);
  markNodes(marks, facets, IN_FACET);
  markNodes(marks, cells, IN_CELL);
  const grid = new NodeGrid(xyz, EXTENT_SHARE * extentOf(xyz, marks) || 1);
  let edges: Float64Array | undefined;
  const isSame = (other: number, node: number, gap: number): boolean => {
    edges ??= shortestEdges(xyz, cells);
    return gap <= EDGE_SHARE * Math.min(edges[other], edges[node]);
  };

  let replacements: Int32Array | undefined;
  let [merged, example] = [0, -1];
  for (const mark of [IN_CELL, IN_FACET]) {
    for (let node = 0; node < marks.length; node++) {
      if (marks[node] !== mark) continue;
      const twin = grid.findNear(node, isSame);
      if (twin < 0) {
        if (mark === IN_CELL) grid.add(node);
        continue;
      }
      replacements ??= new Int32Array(marks.length).map((_, index) => index);
      replacements[node] = twin;
      if (mark === IN_CELL && merged++ === 0) example = node;
    }
  }
  if (!replacements) return;
  for (const { nodes } of [...cells, ...facets])
    for (let at = 0; at < nodes.length; at++) nodes[at] = replacements[nodes[at]];
  if (merged === 0) return;
  draft.warn(
    `${draft.name}: merged ${counted(merged, 'node')} with others at the same place, as at ${placeText(xyz.subarray(3 * example, 3 * example + 3))}. ` +
      'Coincident nodes would have made an interface into a metal wall. If a metal sheet is meant, name its surface with --pec.',
  );
}
