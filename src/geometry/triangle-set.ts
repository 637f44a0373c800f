import { orient2d } from 'robust-predicates';
import { type BoxTree, buildBoxTree } from '../mesh/box-tree.js';
import { type Bounds, boundsOf } from './bounds.js';
import { addScaled, areaVector, cross, distance, dot, interpolate, normalize, subtract, type Vec3 } from './vector.js';

export type Triangle = readonly [Vec3, Vec3, Vec3];

export interface Nearest {
  point: Vec3;
  distance: number;
  /** Of the triangle that it is on. */
  normal: Vec3;
}

/** Triangles in a tree of boxes, for nearest points and for telling inside from outside. */
export class TriangleSet {
  readonly bounds: Bounds;
  private readonly normals: Vec3[];
  private readonly tree: BoxTree;
  /** Queries come in runs near one place, so the last answer prunes most of the next search. */
  private lastNearest = 0;

  constructor(readonly triangles: Triangle[]) {
    this.bounds = boundsOf(triangles.flat());
    this.normals = triangles.map((triangle) => normalize(areaVector(...triangle)));
    const boxes = new Float64Array(6 * triangles.length);
    triangles.forEach((triangle, i) => {
      const { min, max } = boundsOf(triangle);
      boxes.set([...min, ...max], 6 * i);
    });
    this.tree = buildBoxTree(boxes);
  }

  nearest(p: Vec3): Nearest {
    const { bounds, skips, starts, items } = this.tree;
    let point = this.nearestOn(this.lastNearest, p);
    let least = distance(point, p);
    for (let branch = 0; branch < skips.length; ) {
      let squared = 0;
      for (let axis = 0; axis < 3; axis++) {
        squared += Math.max(0, bounds[6 * branch + axis] - p[axis], p[axis] - bounds[6 * branch + 3 + axis]) ** 2;
      }
      if (squared >= least * least) {
        branch = skips[branch];
        continue;
      }
      for (let at = starts[branch]; skips[branch] === branch + 1 && at < starts[branch + 1]; at++) {
        const item = items[at];
        if (!(Math.abs(dot(subtract(p, this.triangles[item][0]), this.normals[item])) < least)) continue;
        const candidate = this.nearestOn(item, p);
        if (distance(candidate, p) < least)
          [point, least, this.lastNearest] = [candidate, distance(candidate, p), item];
      }
      branch++;
    }
    return { point, distance: least, normal: this.normals[this.lastNearest] };
  }

  /** Whether a ray towards +z crosses an odd number of the triangles. */
  encloses([x, y, z]: Vec3): boolean {
    const { bounds, skips, starts, items } = this.tree;
    // A ray through an edge is shifted by (ε, ε²), which both of the edge's triangles judge alike.
    const side = (a: Vec3, b: Vec3): number =>
      Math.sign(orient2d(a[0], a[1], b[0], b[1], x, y) || b[1] - a[1] || a[0] - b[0]);
    let isInside = false;
    for (let branch = 0; branch < skips.length; ) {
      const at = 6 * branch;
      if (x < bounds[at] || y < bounds[at + 1] || x > bounds[at + 3] || y > bounds[at + 4] || z > bounds[at + 5]) {
        branch = skips[branch];
        continue;
      }
      for (let i = starts[branch]; skips[branch] === branch + 1 && i < starts[branch + 1]; i++) {
        const [a, b, c] = this.triangles[items[i]];
        const normal = this.normals[items[i]];
        if (Math.abs(side(a, b) + side(b, c) + side(c, a)) < 3) continue;
        if (dot(subtract(a, [x, y, z]), normal) * normal[2] > 0) isInside = !isInside;
      }
      branch++;
    }
    return isInside;
  }

  private nearestOn(item: number, p: Vec3): Vec3 {
    const triangle = this.triangles[item];
    const normal = this.normals[item];
    let best: Vec3 | undefined;
    for (let side = 0; side < 3; side++) {
      const from = triangle[side];
      const to = triangle[(side + 1) % 3];
      const along = subtract(to, from);
      const offset = subtract(p, from);
      if (dot(cross(along, offset), normal) >= 0) continue;
      const onSide = interpolate(from, to, Math.max(0, Math.min(1, dot(offset, along) / dot(along, along))));
      if (!best || distance(onSide, p) < distance(best, p)) best = onSide;
    }
    return best ?? addScaled(p, normal, -dot(subtract(p, triangle[0]), normal));
  }
}
