import type { Numbers } from './number-list.js';

/** A hash of a node's index. */
export function scramble(node: number): number {
  const mixed = Math.imul(node ^ (node >>> 15), 0x85ebca6b);
  return Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35) ^ (mixed >>> 16);
}

function holdsAll(nodes: Int32Array, holder: number, held: number, size: number): boolean {
  for (let index = 0; index < size; index++) {
    let other = 0;
    while (other < size && nodes[holder + other] !== nodes[held + index]) other++;
    if (other === size) return false;
  }
  return true;
}

/** For each row of `stride` nodes, the first row whose leading `size` nodes are the same in any order. */
export function firstAlike(nodes: Int32Array, size: number, stride = size): Int32Array {
  const first = new Int32Array(nodes.length / stride);
  const hashes = new Int32Array(first.length);
  const bits = Math.max(1, Math.ceil(Math.log2(1.5 * first.length + 1)));
  const slots = new Int32Array(2 ** bits);
  for (let row = 0; row < first.length; row++) {
    let hash = 0;
    for (let index = 0; index < size; index++) hash = (hash + scramble(nodes[row * stride + index])) | 0;
    hashes[row] = hash;
  }
  for (let row = 0; row < first.length; row++) {
    let slot = hashes[row] >>> (32 - bits);
    for (; slots[slot] > 0; slot = (slot + 1) & (slots.length - 1)) {
      const other = slots[slot] - 1;
      if (hashes[other] !== hashes[row]) continue;
      if (holdsAll(nodes, other * stride, row * stride, size) && holdsAll(nodes, row * stride, other * stride, size))
        break;
    }
    if (slots[slot] === 0) slots[slot] = row + 1;
    first[row] = slots[slot] - 1;
  }
  return first;
}

/** Moves the rows that are the first of their kind to the front, and gives a view of them. */
export function keptRows<Rows extends Numbers>(rows: Rows, first: Int32Array): Rows {
  const size = rows.length / first.length;
  let to = 0;
  for (let row = 0; row < first.length; row++) {
    if (first[row] === row) for (let at = row * size; at < (row + 1) * size; at++) rows[to++] = rows[at];
  }
  return rows.subarray(0, to) as Rows;
}

/** Renumbers the lists' nodes in place, without those that none uses. `newIndex` is −1 for these. */
export function dropUnusedNodes(xyz: Float64Array, lists: Int32Array[]): { nodes: Float64Array; newIndex: Int32Array } {
  const newIndex = new Int32Array(xyz.length / 3).fill(-1);
  for (const list of lists) for (let at = 0; at < list.length; at++) newIndex[list[at]] = 0;
  let count = 0;
  for (let node = 0; node < newIndex.length; node++) if (newIndex[node] === 0) newIndex[node] = count++;
  if (count === newIndex.length) return { nodes: xyz.slice(), newIndex };
  const nodes = new Float64Array(3 * count);
  for (let node = 0; node < newIndex.length; node++) {
    for (let axis = 0; axis < 3 && newIndex[node] >= 0; axis++) nodes[3 * newIndex[node] + axis] = xyz[3 * node + axis];
  }
  for (const list of lists) for (let at = 0; at < list.length; at++) list[at] = newIndex[list[at]];
  return { nodes, newIndex };
}
