import { isNear } from '../geometry/bounds.js';
import { BoundsIndex } from '../geometry/bounds-index.js';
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
  private readonly ridgeIndex = new BoundsIndex();

  constructor(
    private readonly scene: Scene,
    private readonly skeleton: Skeleton,
  ) {
    this.meeting = scene.sheets.map((_, sheet) => new Set([sheet]));
    for (const { sheets } of skeleton.corners) for (const a of sheets) for (const b of sheets) this.meeting[a].add(b);
    for (const { curve } of skeleton.ridges) this.ridgeIndex.add(curve.bounds, curve.sag);
  }

  besideSheet(sheet: number): Gauge {
    return (p, limit) => this.toSheets(p, this.meeting[sheet], limit, this.scene.sheets[sheet].surface.foot(p).normal);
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
    const met = new Set([start, end].flatMap((corner) => skeleton.corners[corner].sheets));
    return (p, limit) => {
      let gap = this.toSheets(p, met, limit);
      for (const index of this.ridgeIndex.near(p, gap)) {
        const other = skeleton.ridges[index];
        if (other.start === start || other.start === end || other.end === start || other.end === end) continue;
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

  /** To the sheets that are not `met`. With a normal, only sheets that face the point count. */
  private toSheets(p: Vec3, met: Set<number>, limit: number, normal?: Vec3): number {
    let gap = limit;
    for (const index of this.scene.sheetIndex.near(p, limit)) {
      const sheet = this.scene.sheets[index];
      if (met.has(index) || !isNear(sheet.bounds, p, gap)) continue;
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
