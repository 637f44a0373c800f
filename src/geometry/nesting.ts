import { diagonal, isNear } from './bounds.js';
import { BoundsIndex } from './bounds-index.js';
import { type Polyhedron, triangleOf } from './polyhedron.js';
import { TriangleSet } from './triangle-set.js';
import { addScaled, areaVector, distance, dot, interpolate, normalize, subtract, type Vec3 } from './vector.js';

/** Along the sides of a shell's triangles, samples are at most this share of its diagonal apart. */
const SAMPLE_SPACING = 1 / 64;
/** Shells within one another are the same if their volumes differ by less than this share. */
const SAME_VOLUME = 1e-5;

export interface Nested {
  shell: Polyhedron;
  isHollow: boolean;
  /** A point of a shell that adds nothing to the solid, and may have been meant as a hollow. */
  ignoredAt?: Vec3;
}

interface Measured extends Nested {
  set: TriangleSet;
  volume: number;
}

/** A point on a shell, and one just within it there. */
interface Sample {
  on: Vec3;
  within: Vec3;
}

/**
 * Tells hollows from solids, and orders them so that each hollow follows the solid that it is taken from.
 *
 * A shell that lies within a solid one and faces the other way is a hollow. So is any that is clear of its walls,
 * since many programs turn all shells outwards. The rest are solid, and unite.
 */
export function nest(shells: Polyhedron[], tolerance: number): Nested[] {
  if (shells.length === 1) return [{ shell: shells[0], isHollow: false }];
  const bySize = shells.map(measure).sort((a, b) => b.volume - a.volume);
  const index = new BoundsIndex(bySize.map(({ set }) => set.bounds));
  const holds = ({ set }: Measured, p: Vec3): boolean =>
    isNear(set.bounds, p, tolerance) && (set.encloses(p) || set.nearest(p).distance <= tolerance);
  const ordered: Measured[] = [];
  bySize.forEach((own, rank) => {
    const everywhere = (test: (sample: Sample) => boolean): boolean => {
      for (const sample of samplesOf(own.set, 4 * tolerance))
        if (!test(sample) && own.set.encloses(sample.within)) return false;
      return true;
    };
    const opposes = (a: Measured, b: Measured): boolean => a.shell.facing * b.shell.facing < 0;
    const larger = index
      .overlapping(own.set.bounds)
      .filter((other) => other < rank)
      .map((other) => bySize[other]);
    const holder = larger.findLast((other) => everywhere(({ within }) => holds(other, within)));
    if (holder && holder.volume - own.volume < SAME_VOLUME * own.volume) {
      own.isHollow = holder.isHollow;
      return;
    }
    if (!holder || holder.isHollow) {
      const solids = holder ? [] : larger.filter((other) => !other.isHollow && opposes(own, other));
      own.isHollow = solids.length > 1 && everywhere(({ within }) => solids.some((solid) => holds(solid, within)));
      ordered.push(own);
      return;
    }
    const hollows = larger.filter((other) => other.isHollow && opposes(other, holder));
    const fillsHollow = !everywhere(({ within }) => !hollows.some((hollow) => holds(hollow, within)));
    own.isHollow =
      opposes(own, holder) || (!fillsHollow && everywhere(({ on }) => holder.set.nearest(on).distance > tolerance));
    if (!own.isHollow && !fillsHollow) own.ignoredAt = own.shell.points[0];
    const after = ordered.indexOf(holder) + 1;
    ordered.splice(own.isHollow && after > 0 ? after : ordered.length, 0, own);
  });
  return ordered;
}

function measure(shell: Polyhedron): Measured {
  const set = new TriangleSet(shell.sources.map((_, t) => triangleOf(shell, t)));
  const [origin] = shell.points;
  const volume = set.triangles.reduce((sum, [a, b, c]) => sum + dot(subtract(a, origin), areaVector(a, b, c)) / 6, 0);
  return { shell, set, volume, isHollow: false };
}

function* samplesOf({ triangles, bounds }: TriangleSet, depth: number): Generator<Sample> {
  const spacing = SAMPLE_SPACING * diagonal(bounds);
  for (const triangle of triangles) {
    const normal = normalize(areaVector(...triangle));
    const middle = interpolate(interpolate(triangle[0], triangle[1], 0.5), triangle[2], 1 / 3);
    yield { on: middle, within: addScaled(middle, normal, -depth) };
    for (const [i, from] of triangle.entries()) {
      const to = triangle[(i + 1) % 3];
      for (let steps = Math.ceil(distance(from, to) / spacing), step = 0; step < steps; step++) {
        const on = interpolate(interpolate(from, to, step / steps), middle, 1e-3);
        yield { on, within: addScaled(on, normal, -depth) };
      }
    }
  }
}
