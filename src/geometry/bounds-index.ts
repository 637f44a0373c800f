import { type BoxTree, buildBoxTree } from '../mesh/box-tree.js';
import type { Bounds } from './bounds.js';
import type { Vec3 } from './vector.js';

/** So few boxes are searched one by one. */
const MOST_LOOSE = 16;

/**
 * Finds the boxes near a place, in a list that may grow between searches. It keeps trees over runs of the list, each
 * at least twice as long as the next (Bentley and Saxe's logarithmic method).
 */
export class BoundsIndex {
  /** Six to a box: the lowest x, y, z and the highest. */
  private readonly boxes: number[] = [];
  private readonly trees: (BoxTree & { first: number })[] = [];
  private inTrees = 0;

  constructor(boxes: Iterable<Bounds> = []) {
    for (const box of boxes) this.add(box);
  }

  add({ min, max }: Bounds, margin = 0): void {
    this.boxes.push(
      min[0] - margin,
      min[1] - margin,
      min[2] - margin,
      max[0] + margin,
      max[1] + margin,
      max[2] + margin,
    );
  }

  addPoint(point: Vec3, margin = 0): void {
    this.add({ min: point, max: point }, margin);
  }

  /** The numbers of the boxes that come within `margin` of a point along every axis, in rising order. */
  near(point: Vec3, margin = 0): number[] {
    return this.overlapping({ min: point, max: point }, margin);
  }

  overlapping({ min, max }: Bounds, margin = 0): number[] {
    const { boxes } = this;
    if (boxes.length / 6 - this.inTrees > MOST_LOOSE) this.plant();
    const found: number[] = [];
    for (const { bounds, skips, starts, items, first } of this.trees) {
      for (let branch = 0; branch < skips.length; ) {
        if (!meets(bounds, 6 * branch, min, max, margin)) {
          branch = skips[branch];
          continue;
        }
        for (let at = starts[branch]; skips[branch] === branch + 1 && at < starts[branch + 1]; at++)
          if (meets(boxes, 6 * (first + items[at]), min, max, margin)) found.push(first + items[at]);
        branch++;
      }
    }
    if (found.length > 1) found.sort((a, b) => a - b);
    for (let box = this.inTrees; 6 * box < boxes.length; box++)
      if (meets(boxes, 6 * box, min, max, margin)) found.push(box);
    return found;
  }

  private plant(): void {
    const { trees } = this;
    const count = this.boxes.length / 6;
    let first = this.inTrees;
    for (let last = trees.at(-1); last && last.items.length < 2 * (count - first); last = trees.at(-1)) {
      first = last.first;
      trees.pop();
    }
    trees.push({ ...buildBoxTree(Float64Array.from(this.boxes.slice(6 * first))), first });
    this.inTrees = count;
  }
}

function meets(boxes: ArrayLike<number>, at: number, min: Vec3, max: Vec3, margin: number): boolean {
  return (
    boxes[at] <= max[0] + margin &&
    boxes[at + 1] <= max[1] + margin &&
    boxes[at + 2] <= max[2] + margin &&
    boxes[at + 3] >= min[0] - margin &&
    boxes[at + 4] >= min[1] - margin &&
    boxes[at + 5] >= min[2] - margin
  );
}
