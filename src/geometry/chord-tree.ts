import type { Vec3 } from './vector.js';

/**
 * Finds the nearest point on a long string of chords. The string is halved again and again, and each part is known
 * to stray no farther than some distance from the line between its ends (Ballard's strip tree).
 */
export class ChordTree {
  private readonly xyz: Float64Array;
  /** By the point at which a part is halved. */
  private readonly strays: Float64Array;

  constructor(points: Vec3[]) {
    this.xyz = Float64Array.from(points.flat());
    this.strays = new Float64Array(points.length);
    const measure = (low: number, high: number): void => {
      if (high - low < 2) return;
      const middle = (low + high) >> 1;
      for (let at = low + 1; at < high; at++)
        this.strays[middle] = Math.max(this.strays[middle], this.distanceToLine(points[at], low, high));
      measure(low, middle);
      measure(middle, high);
    };
    measure(0, points.length - 1);
  }

  /** Of the chords from `first` up to but not including `end`, the one nearest to p. */
  nearest(p: Vec3, first = 0, end = this.strays.length - 1): number {
    let [least, best] = [Infinity, first];
    const bound = (low: number, high: number): number =>
      high <= first || low >= end
        ? Infinity
        : this.distanceToLine(p, low, high) - (high - low > 1 ? this.strays[(low + high) >> 1] : 0);
    const search = (low: number, high: number, atLeast: number): void => {
      if (atLeast >= least) return;
      if (high - low === 1) {
        least = atLeast;
        best = low;
        return;
      }
      const middle = (low + high) >> 1;
      const before = bound(low, middle);
      const after = bound(middle, high);
      if (before <= after) search(low, middle, before);
      search(middle, high, after);
      if (before > after) search(low, middle, before);
    };
    search(0, this.strays.length - 1, 0);
    return best;
  }

  private distanceToLine(p: Vec3, from: number, to: number): number {
    const { xyz } = this;
    const ux = xyz[3 * to] - xyz[3 * from];
    const uy = xyz[3 * to + 1] - xyz[3 * from + 1];
    const uz = xyz[3 * to + 2] - xyz[3 * from + 2];
    const wx = p[0] - xyz[3 * from];
    const wy = p[1] - xyz[3 * from + 1];
    const wz = p[2] - xyz[3 * from + 2];
    const t = Math.max(0, Math.min(1, (wx * ux + wy * uy + wz * uz) / (ux * ux + uy * uy + uz * uz) || 0));
    return Math.sqrt((wx - t * ux) ** 2 + (wy - t * uy) ** 2 + (wz - t * uz) ** 2);
  }
}
