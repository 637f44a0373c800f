import { boundsOf } from '../../geometry/bounds.js';
import type { Vec3 } from '../../geometry/vector.js';

const LEAF = 16;

/** A leaf has `items`. Any other node has two children, parted at `level` along `axis`. */
interface Node {
  items?: number[];
  axis: number;
  level: number;
  below?: Node;
  above?: Node;
}

/** A k-d tree that grows point by point. Points are numbered as they are added. */
export class PointTree {
  readonly points: Vec3[] = [];
  private root: Node = { items: [], axis: 0, level: 0 };
  /** Points come in rows, which would make the tree a chain. It is built anew at this count. */
  private rebuildAt = 8 * LEAF;

  add(point: Vec3): number {
    const item = this.points.push(point) - 1;
    if (this.points.length === this.rebuildAt) {
      this.rebuildAt *= 2;
      this.root = this.nodeOf([...this.points.keys()]);
      return item;
    }
    let node = this.root;
    while (node.below && node.above) node = point[node.axis] < node.level ? node.below : node.above;
    if (node.items && node.items.push(item) > LEAF) Object.assign(node, this.nodeOf(node.items));
    return item;
  }

  /** The nearest point within `reach` that `counts`, or −1. */
  nearest(p: Vec3, reach = Infinity, counts?: (item: number) => boolean): number {
    let found = -1;
    this.search(this.root, p, reach * reach, (item, squared, limit) => {
      if (counts && !counts(item)) return limit;
      found = item;
      return squared;
    });
    return found;
  }

  within(p: Vec3, reach: number): number[] {
    const found: number[] = [];
    this.search(this.root, p, reach * reach, (item, _, limit) => {
      found.push(item);
      return limit;
    });
    return found;
  }

  /** Visits the points whose squared distance is below a limit, which each visit may lower. */
  private search(
    node: Node,
    p: Vec3,
    start: number,
    visit: (item: number, squared: number, limit: number) => number,
  ): number {
    let limit = start;
    if (node.below && node.above) {
      const over = p[node.axis] - node.level;
      limit = this.search(over < 0 ? node.below : node.above, p, limit, visit);
      return over * over < limit ? this.search(over < 0 ? node.above : node.below, p, limit, visit) : limit;
    }
    for (const item of node.items ?? []) {
      const q = this.points[item];
      const squared = (q[0] - p[0]) ** 2 + (q[1] - p[1]) ** 2 + (q[2] - p[2]) ** 2;
      if (squared < limit) limit = visit(item, squared, limit);
    }
    return limit;
  }

  private nodeOf(items: number[]): Node {
    const { points } = this;
    const { min, max } = boundsOf(items.map((item) => points[item]));
    const widths = max.map((high, axis) => high - min[axis]);
    const axis = widths.indexOf(Math.max(...widths));
    const level = (min[axis] + max[axis]) / 2;
    if (items.length <= LEAF || !(level > min[axis])) return { items, axis, level };
    const below = this.nodeOf(items.filter((item) => points[item][axis] < level));
    const above = this.nodeOf(items.filter((item) => points[item][axis] >= level));
    return { items: undefined, axis, level, below, above };
  }
}
