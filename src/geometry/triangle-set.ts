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
  /** Twelve numbers for each triangle: its corners and its normal. */
  private readonly packed: Float64Array;
  private readonly tree: BoxTree;
  /** Queries come in runs near one place, so the last answer prunes most of the next search. */
  private lastNearest = 0;

  constructor(readonly triangles: Triangle[]) {
    this.normals = triangles.map((triangle) => normalize(areaVector(...triangle)));
    this.packed = new Float64Array(12 * triangles.length);
    const boxes = new Float64Array(6 * triangles.length);
    triangles.forEach(([a, b, c], i) => {
      for (let axis = 0; axis < 3; axis++) {
        this.packed[12 * i + axis] = a[axis];
        this.packed[12 * i + 3 + axis] = b[axis];
        this.packed[12 * i + 6 + axis] = c[axis];
        this.packed[12 * i + 9 + axis] = this.normals[i][axis];
        boxes[6 * i + axis] = Math.min(a[axis], b[axis], c[axis]);
        boxes[6 * i + 3 + axis] = Math.max(a[axis], b[axis], c[axis]);
      }
    });
    this.bounds = boundsOf(triangles.flat());
    this.tree = buildBoxTree(boxes);
  }

  nearest(p: Vec3): Nearest {
    const { bounds, skips, starts, items } = this.tree;
    const [x, y, z] = p;
    let least = this.squaredDistance(this.lastNearest, x, y, z, Infinity);
    for (let branch = 0; branch < skips.length; ) {
      const box = 6 * branch;
      const dx = Math.max(0, bounds[box] - x, x - bounds[box + 3]);
      const dy = Math.max(0, bounds[box + 1] - y, y - bounds[box + 4]);
      const dz = Math.max(0, bounds[box + 2] - z, z - bounds[box + 5]);
      if (dx * dx + dy * dy + dz * dz >= least) {
        branch = skips[branch];
        continue;
      }
      for (let at = starts[branch]; skips[branch] === branch + 1 && at < starts[branch + 1]; at++) {
        const squared = this.squaredDistance(items[at], x, y, z, least);
        if (!(squared < least)) continue;
        least = squared;
        this.lastNearest = items[at];
      }
      branch++;
    }
    const point = this.nearestOn(this.lastNearest, p);
    return { point, distance: distance(point, p), normal: this.normals[this.lastNearest] };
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

  /** The square of the distance to `nearestOn`, without allocating. It may stop at any value from `limit` up. */
  private squaredDistance(item: number, x: number, y: number, z: number, limit: number): number {
    const { packed } = this;
    const at = 12 * item;
    const nx = packed[at + 9];
    const ny = packed[at + 10];
    const nz = packed[at + 11];
    const overPlane = ((x - packed[at]) * nx + (y - packed[at + 1]) * ny + (z - packed[at + 2]) * nz) ** 2;
    if (!(overPlane < limit)) return limit;
    let least = Infinity;
    for (let from = at; from < at + 9; from += 3) {
      const to = from === at + 6 ? at : from + 3;
      const ux = packed[to] - packed[from];
      const uy = packed[to + 1] - packed[from + 1];
      const uz = packed[to + 2] - packed[from + 2];
      const wx = x - packed[from];
      const wy = y - packed[from + 1];
      const wz = z - packed[from + 2];
      if ((uy * wz - uz * wy) * nx + (uz * wx - ux * wz) * ny + (ux * wy - uy * wx) * nz >= 0) continue;
      const t = Math.max(0, Math.min(1, (wx * ux + wy * uy + wz * uz) / (ux * ux + uy * uy + uz * uz)));
      least = Math.min(least, (wx - t * ux) ** 2 + (wy - t * uy) ** 2 + (wz - t * uz) ** 2);
    }
    return least < Infinity ? least : overPlane;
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
