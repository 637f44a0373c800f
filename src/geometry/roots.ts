import type { Face } from './body.js';
import { isNear, overlap } from './bounds.js';
import type { Curve } from './curve.js';
import { distance, dot, normalize, subtract, type Vec3 } from './vector.js';

const LEAST_SAMPLES = 32;

/** Where f changes sign between two arguments. */
function bisect(f: (t: number) => number, from: number, to: number): number {
  const startsPositive = f(from) > 0;
  for (let step = 0; step < 52; step++) {
    const middle = (from + to) / 2;
    if (f(middle) > 0 === startsPositive) from = middle;
    else to = middle;
  }
  return (from + to) / 2;
}

/** Where f is least between two arguments, by golden sections. */
function minimize(f: (t: number) => number, from: number, to: number): number {
  const ratio = (Math.sqrt(5) - 1) / 2;
  let best = from + ratio * (to - from);
  let least = f(best);
  for (let step = 0; step < 45; step++) {
    const trial = to - ratio * (to - from);
    const value = f(trial);
    if (value < least) [to, best, least] = [best, trial, value];
    else [from, to] = [to, trial];
  }
  return best;
}

export interface Meeting {
  point: Vec3;
  curve: Curve;
  face: Face;
  /** The sine of the angle between them. */
  steepness: number;
}

/** The points at which a curve crosses or touches a face. There are none where it lies in the face. */
export function meetings(curve: Curve, face: Face, tolerance: number): Meeting[] {
  if (!overlap(curve.bounds, face.bounds, curve.sag + tolerance)) return [];
  const roots = (curve.points.length === 2 && curve.sag === 0 && face.form === 'flat' ? lineRoots : sampledRoots)(
    curve,
    face,
    tolerance,
  );
  return roots
    .filter((t) => face.contains(curve.at(t), tolerance))
    .map((t) => {
      const point = curve.at(t);
      const tangent = normalize(subtract(curve.at(t + 1e-4), curve.at(t - 1e-4)));
      return { point, curve, face, steepness: Math.abs(dot(tangent, face.foot(point).normal)) };
    });
}

/** A line that only ends on a plane has a corner there already. */
function lineRoots({ points }: Curve, plane: Face, tolerance: number): number[] {
  const [from, to] = points.map((point) => plane.foot(point).height);
  return from * to < 0 && Math.min(Math.abs(from), Math.abs(to)) > tolerance ? [from / (from - to)] : [];
}

function sampledRoots(curve: Curve, face: Face, tolerance: number): number[] {
  const chords = curve.points.length - 1;
  const split = Math.ceil(LEAST_SAMPLES / chords);
  const margin = curve.closed ? 2 : 0;
  const ts = Array.from({ length: chords * split + 1 + 2 * margin }, (_, i) => (i - margin) / split);
  const points = ts.map(curve.at);
  const heightAt = (t: number): number => face.foot(curve.at(t)).height;
  const heights = points.map((point) => face.foot(point).height);
  const roots: number[] = [];

  let lastClear = -1;
  heights.forEach((height, i) => {
    if (Math.abs(height) > tolerance) {
      if (lastClear >= 0 && height * heights[lastClear] < 0) roots.push(bisect(heightAt, ts[lastClear], ts[i]));
      lastClear = i;
    }
    // Between samples the curve may dip to the face, or through it and back.
    const [before, after] = [Math.max(0, i - 1), Math.min(ts.length - 1, i + 1)];
    const sign = Math.sign(heights[before] + heights[after]);
    const [left, here, right] = [before, i, after].map((j) => sign * heights[j]);
    const reach = Math.max(distance(points[before], points[i]), distance(points[i], points[after]));
    if (here > left || here > right || here < -tolerance || here > reach || Math.max(left, right) <= tolerance) return;
    if (!isNear(face.bounds, points[i], 2 * reach)) return;
    const lowest = minimize((t) => sign * heightAt(t), ts[before], ts[after]);
    const depth = sign * heightAt(lowest);
    if (depth < -tolerance) {
      for (const end of [before, after]) if (sign * heights[end] > 0) roots.push(bisect(heightAt, ts[end], lowest));
    } else if (depth <= tolerance && (before === i || after === i || Math.min(left, right) > tolerance)) {
      roots.push(lowest);
    }
  });
  return roots;
}
