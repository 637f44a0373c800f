import { orient2d } from 'robust-predicates';
import type { Border } from '../../geometry/arrangement.js';
import { bisect, separation, velocityOn } from '../../geometry/crossings.js';
import { pointOn, stepsAlong } from '../../geometry/segment.js';
import type { Vec2 } from '../../geometry/vector.js';
import type { Corner } from './corners.js';
import { borderSize, type FlatSizing, sizeField } from './size-field.js';

/** A mesh edge on a border, between two points and two values of the border's parameter. */
export interface Link {
  border: Border;
  points: [number, number];
  parameters: [number, number];
  /** The links that leave a sharp corner have one length and keep it, or they would split each other without end. */
  locked?: boolean;
}

const SHARP = Math.PI / 3 - 1e-3;
/** An edge may pass the wanted size by this factor, so that edges come out at that size on average. */
const SLACK = 1.25;

/** The points of a growing mesh, and the links among them that trace the borders. */
export class Skeleton {
  /** x and y of each point. The first points are the corners. */
  readonly coordinates: number[] = [];
  /** The size field at each point. */
  readonly sizes: number[] = [];
  readonly links: Link[] = [];
  private readonly sizeAt: (x: number, y: number) => number;

  constructor(borders: Border[], corners: Corner[], sizing: FlatSizing) {
    this.sizeAt = sizeField(borders, corners, sizing);
    for (const { point } of corners) this.addPoint(point);
    const collars = corners.map(({ narrowest, clearance }, vertex) =>
      narrowest < SHARP ? Math.min(this.sizes[vertex], 0.3 * clearance) : 0,
    );
    for (const border of borders) {
      for (const end of border.ends) collars[end] = Math.min(collars[end], borderSize(border, sizing));
    }
    for (const border of borders) this.trace(border, collars, sizing);
    for (let index = 0; index < this.links.length; index++) while (this.isLong(this.links[index])) this.split(index);
  }

  point(index: number): Vec2 {
    return [this.coordinates[2 * index], this.coordinates[2 * index + 1]];
  }

  addPoint(point: Vec2): number {
    this.coordinates.push(...point);
    return this.sizes.push(this.sizeAt(...point)) - 1;
  }

  /** Halves a link at a point of the true curve. The first half keeps its place in the list. */
  split(index: number): void {
    const { border, points, parameters } = this.links[index];
    const t = (parameters[0] + parameters[1]) / 2;
    const middle = this.addPoint(pointOn(border.segment, t));
    this.links[index] = { border, points: [points[0], middle], parameters: [parameters[0], t] };
    this.links.push({ border, points: [middle, points[1]], parameters: [t, parameters[1]] });
  }

  /** Splits curved links until no other link ends between one and its chord. No two chords then cross. */
  untangle(): void {
    for (let tangled = true; tangled; ) {
      tangled = false;
      const ends = [...new Set(this.links.flatMap(({ points }) => points))];
      this.links.forEach((link, index) => {
        if (link.locked || link.border.segment.kind === 'line' || !this.bulgesOver(link, ends)) return;
        this.split(index);
        tangled = true;
      });
    }
  }

  private bulgesOver({ border: { segment }, points, parameters }: Link, candidates: number[]): boolean {
    if (segment.kind === 'line') return false;
    const { coordinates } = this;
    const [[ax, ay], [bx, by]] = points.map((point) => this.point(point));
    const bulge = Math.sign(orient2d(ax, ay, bx, by, ...pointOn(segment, (parameters[0] + parameters[1]) / 2)));
    return candidates.some((point) => {
      const x = coordinates[2 * point];
      const y = coordinates[2 * point + 1];
      if ((x - ax) * (x - bx) + (y - ay) * (y - by) >= 0) return false;
      const reach = Math.hypot((x - segment.center[0]) / segment.radii[0], (y - segment.center[1]) / segment.radii[1]);
      return reach <= 1 && bulge * orient2d(ax, ay, bx, by, x, y) >= 0 && bulge !== 0;
    });
  }

  private isLong({ points, locked }: Link): boolean {
    const wanted = Math.min(this.sizes[points[0]], this.sizes[points[1]]);
    return !locked && separation(this.point(points[0]), this.point(points[1])) > SLACK * wanted;
  }

  /** Even steps along a border, between the locked links at its sharp ends. */
  private trace(border: Border, collars: number[], sizing: FlatSizing): void {
    const { segment, ends } = border;
    const [first, last] = [0, 1].map((end) => {
      const collar = collars[ends[end]];
      const corner = this.point(ends[end]);
      return collar > 0 ? bisect((t) => separation(pointOn(segment, t), corner) > collar, end, 0.5) : end;
    });
    const length = [0.25, 0.75].reduce((sum, t) => sum + Math.hypot(...velocityOn(segment, t)) / 2, 0);
    const turns = segment.kind === 'arc' ? Math.abs(segment.sweep) / sizing.turn : 0;
    const wanted = (last - first) * Math.max(length / borderSize(border, sizing), turns);
    const steps = Math.max(Math.ceil(wanted - 1e-6), stepsAlong(segment, 1));
    const inner = Array.from({ length: steps - 1 }, (_, step) => first + ((last - first) * (step + 1)) / steps);
    const stops = [...new Set([0, first, ...inner, last, 1])];
    const points = stops.map((t) => (t === 0 || t === 1 ? ends[t] : this.addPoint(pointOn(segment, t))));
    for (let stop = 1; stop < stops.length; stop++) {
      this.links.push({
        border,
        points: [points[stop - 1], points[stop]],
        parameters: [stops[stop - 1], stops[stop]],
        locked: stops[stop] <= first || stops[stop - 1] >= last,
      });
    }
  }
}
