import { isNear } from '../geometry/bounds.js';
import { nearestParameter } from '../geometry/curve.js';
import { labelAt, type Scene, sidesAt, VOID } from '../geometry/scene.js';
import type { Ridge, Skeleton } from '../geometry/skeleton.js';
import { addScaled, distance, dot, interpolate, tangentsOf, type Vec3 } from '../geometry/vector.js';

/** The width of the space beside a point, if that is below `limit`, and otherwise `limit`. */
export type Gauge = (p: Vec3, limit: number) => number;

/**
 * Measures narrow gaps. Sheets and ridges that meet are not measured against each other: the wedge between them
 * narrows to nothing, and smaller cells would fit it no better.
 */
export class Gaps {
  private readonly meeting: Set<number>[];

  constructor(
    private readonly scene: Scene,
    private readonly skeleton: Skeleton,
  ) {
    this.meeting = scene.sheets.map((_, sheet) => new Set([sheet]));
    for (const { sheets } of skeleton.corners) for (const a of sheets) for (const b of sheets) this.meeting[a].add(b);
  }

  besideSheet(sheet: number): Gauge {
    const others = [...this.scene.sheets.keys()].filter((other) => !this.meeting[sheet].has(other));
    return (p, limit) => this.toSheets(p, others, limit, this.scene.sheets[sheet].surface.foot(p).normal);
  }

  besideRidge(ridge: Ridge): Gauge {
    return this.fromRidge(ridge, true);
  }

  /** Like `besideRidge`, but the thickness of metal is no gap. */
  inFieldBeside(ridge: Ridge): Gauge {
    return this.fromRidge(ridge, false);
  }

  private fromRidge({ start, end, flanks }: Ridge, countsWalls: boolean): Gauge {
    const { scene, skeleton } = this;
    const met = [start, end].flatMap((corner) => skeleton.corners[corner].sheets);
    const sheets = [...scene.sheets.keys()].filter((sheet) => !met.includes(sheet));
    const ridges = skeleton.ridges.filter((other) => [other.start, other.end].every((c) => c !== start && c !== end));
    return (p, limit) => {
      let gap = this.toSheets(p, sheets, limit);
      for (const other of ridges) {
        if (!isNear(other.curve.bounds, p, gap + other.curve.sag)) continue;
        const nearest = other.curve.at(nearestParameter(other, p));
        if (distance(p, nearest) >= gap) continue;
        const middle = interpolate(p, nearest, 0.5);
        const [strip] = flanks.flatMap(({ sheet }) => {
          if (other.flanks.every((flank) => flank.sheet !== sheet)) return [];
          return sidesAt(scene, scene.sheets[sheet], scene.sheets[sheet].surface.foot(middle).point) ?? [];
        });
        const counts = strip
          ? countsWalls || (strip.front !== VOID && strip.back !== VOID)
          : labelAt(scene, middle) !== VOID;
        if (counts) gap = distance(p, nearest);
      }
      return Math.max(gap, this.narrowest(limit));
    };
  }

  /** With a normal, only sheets that face the point count. */
  private toSheets(p: Vec3, sheets: number[], limit: number, normal?: Vec3): number {
    let gap = limit;
    for (const index of sheets) {
      const sheet = this.scene.sheets[index];
      if (!isNear(sheet.bounds, p, gap)) continue;
      const foot = sheet.surface.foot(p);
      if (Math.abs(foot.height) >= gap || (normal && Math.abs(dot(normal, foot.normal)) < 0.7)) continue;
      // The foot may be just on the rim of a hidden part, so two points beside it are asked.
      const [u, v] = tangentsOf(foot.normal);
      const isOpen = [1, -1].every((sign) => {
        const beside = addScaled(foot.point, addScaled(u, v, 0.6), 10 * sign * this.scene.tolerance);
        const sides = sidesAt(this.scene, sheet, beside);
        return sides && (foot.height > 0 ? sides.front : sides.back) !== VOID;
      });
      if (isOpen) gap = Math.abs(foot.height);
    }
    return Math.max(gap, this.narrowest(limit));
  }

  private narrowest(limit: number): number {
    return Math.min(limit, 100 * this.scene.tolerance);
  }
}
