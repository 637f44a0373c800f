const LEAF_SIZE = 6;

/** A binary hierarchy of boxes, listed depth first, so that a search needs no stack. */
export interface BoxTree {
  /** Six to a branch: the lowest x, y, z and the highest. */
  bounds: Float64Array;
  /** For each branch, the next one that is not inside it. A leaf's is its successor. */
  skips: Int32Array;
  /** Leaf b holds `items` from starts[b] to starts[skips[b]]. */
  starts: Int32Array;
  items: Int32Array;
}

/** Parts `items` from `begin` to `end` at the middle of their centres' longest extent, and returns where. */
function split(boxes: Float64Array, items: Int32Array, begin: number, end: number): number {
  let widest = 0;
  let axis = 0;
  let middle = 0;
  // A sample is enough to choose the plane.
  const stride = 1 + ((end - begin) >> 6);
  for (let candidate = 0; candidate < 3; candidate++) {
    let low = Infinity;
    let high = -Infinity;
    for (let at = begin; at < end; at += stride) {
      const centre = boxes[6 * items[at] + candidate] + boxes[6 * items[at] + 3 + candidate];
      if (centre < low) low = centre;
      if (centre > high) high = centre;
    }
    if (high - low <= widest) continue;
    widest = high - low;
    axis = candidate;
    middle = (low + high) / 2;
  }
  let next = begin;
  for (let at = begin; at < end; at++) {
    const item = items[at];
    if (boxes[6 * item + axis] + boxes[6 * item + 3 + axis] >= middle) continue;
    items[at] = items[next];
    items[next++] = item;
  }
  return next === begin || next === end ? (begin + end) >> 1 : next;
}

/** `boxes` holds the lowest and the highest x, y, z of each item. */
export function buildBoxTree(boxes: Float64Array): BoxTree {
  const count = boxes.length / 6;
  const items = new Int32Array(count).map((_, item) => item);
  const bounds = new Float64Array(12 * count + 6);
  const skips = new Int32Array(2 * count + 1);
  const starts = new Int32Array(2 * count + 2);
  let branches = 0;

  function enclose(branch: number, source: Float64Array, index: number): void {
    for (let axis = 0; axis < 3; axis++) {
      bounds[6 * branch + axis] = Math.min(bounds[6 * branch + axis], source[6 * index + axis]);
      bounds[6 * branch + 3 + axis] = Math.max(bounds[6 * branch + 3 + axis], source[6 * index + 3 + axis]);
    }
  }

  function grow(begin: number, end: number): number {
    const branch = branches++;
    starts[branch] = begin;
    for (let k = 0; k < 6; k++) bounds[6 * branch + k] = k < 3 ? Infinity : -Infinity;
    if (end - begin <= LEAF_SIZE) {
      for (let at = begin; at < end; at++) enclose(branch, boxes, items[at]);
    } else {
      const middle = split(boxes, items, begin, end);
      enclose(branch, bounds, grow(begin, middle));
      enclose(branch, bounds, grow(middle, end));
    }
    skips[branch] = branches;
    return branch;
  }

  grow(0, count);
  starts[branches] = count;
  return { bounds: bounds.slice(0, 6 * branches), skips: skips.slice(0, branches), starts, items };
}
