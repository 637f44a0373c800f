import { type Bounds, boundsOf, isNear } from './bounds.js';
import { ChordTree } from './chord-tree.js';
import { distance, dot, interpolate, subtract, type Vec3 } from './vector.js';

/** So few chords are searched one by one. */
const FEW_CHORDS = 64;

/** A curve in space. Its parameter counts the chords between `points`, and runs on round a closed one. */
export interface Curve {
  /** On the curve, and so close that it turns little between them. A closed curve repeats the first. */
  points: Vec3[];
  closed: boolean;
  bounds: Bounds;
  /** How far the curve strays from its chords, at most. */
  sag: number;
  at(t: number): Vec3;
  /** If it has many chords. */
  tree?: ChordTree;
}

/** A stretch of a curve, with from < to. */
export interface Span {
  curve: Curve;
  from: number;
  to: number;
}

/** `between` gives the point at a fraction of the way along a chord's stretch. Without it the chords are the curve. */
export function curveThrough(points: Vec3[], between?: (chord: number, fraction: number) => Vec3): Curve {
  const chords = points.length - 1;
  const closed = points[0] === points[chords];
  const at = (t: number): Vec3 => {
    const wrapped = closed ? t - chords * Math.floor(t / chords) : Math.max(0, Math.min(chords, t));
    const chord = Math.floor(wrapped);
    if (wrapped === chord) return points[chord];
    return between ? between(chord, wrapped - chord) : interpolate(points[chord], points[chord + 1], wrapped - chord);
  };
  let sag = 0;
  for (let chord = 0; between && chord < chords; chord++) {
    sag = Math.max(sag, 2 * distance(at(chord + 0.5), interpolate(points[chord], points[chord + 1], 0.5)));
  }
  return {
    points,
    closed,
    bounds: boundsOf(points),
    sag,
    at,
    tree: chords > FEW_CHORDS ? new ChordTree(points) : undefined,
  };
}

/** The curve that a function traces as its argument goes from 0 to 1. */
export function sampledCurve(trace: (s: number) => Vec3, chords: number, closed: boolean): Curve {
  const points = Array.from({ length: chords + 1 }, (_, i) => trace(i / chords));
  if (closed) points[chords] = points[0];
  return curveThrough(points, (chord, fraction) => trace((chord + fraction) / chords));
}

export function wholeCurve(curve: Curve): Span {
  return { curve, from: 0, to: curve.points.length - 1 };
}

/** In rising order. Those at the ends may lie in the span only in part, so they are always tried. */
function chordsToTry({ curve: { tree, points }, from, to }: Span, p: Vec3): number[] {
  const [first, last, chords] = [Math.floor(from), Math.ceil(to) - 1, points.length - 1];
  const found: number[] = [];
  if (!tree || last - first < 2) {
    for (let chord = first; chord <= last; chord++) found.push(chord);
    return found;
  }
  for (let lap = chords * Math.floor((first + 1) / chords); lap < last; lap += chords)
    found.push(lap + tree.nearest(p, first + 1 - lap, last - lap));
  return [first, ...found, last];
}

/** The parameter of a span's point nearest to p: exact if p is on it, and close if not. */
export function nearestParameter({ curve, from, to }: Span, p: Vec3): number {
  const { points } = curve;
  const chords = points.length - 1;
  let best = Infinity;
  let t = from;
  for (const chord of chordsToTry({ curve, from, to }, p)) {
    const a = points[chord % chords];
    const b = points[(chord % chords) + 1];
    const along = subtract(b, a);
    const raw = dot(subtract(p, a), along) / dot(along, along);
    const fraction = Math.max(0, from - chord, Math.min(1, to - chord, raw));
    const away = distance(p, interpolate(a, b, fraction));
    if (away < best) [best, t] = [away, chord + fraction];
  }
  const wraps = curve.closed && to - from === chords;
  for (let iteration = 0; curve.sag > 0 && iteration < 12; iteration++) {
    const chord = curve.closed ? Math.floor(t) % chords : Math.min(chords - 1, Math.floor(t));
    const along = subtract(points[chord + 1], points[chord]);
    const moved = t + dot(subtract(p, curve.at(t)), along) / dot(along, along);
    const next = wraps ? moved - chords * Math.floor((moved - from) / chords) : Math.max(from, Math.min(to, moved));
    if (Math.abs(next - t) < 1e-12) break;
    t = next;
  }
  return t;
}

/** The parameter at which a span passes through p, if it does. */
export function parameterThrough(span: Span, p: Vec3, tolerance: number): number | undefined {
  if (!isNear(span.curve.bounds, p, span.curve.sag + tolerance)) return undefined;
  const t = nearestParameter(span, p);
  return distance(span.curve.at(t), p) <= tolerance ? t : undefined;
}

export function distanceToSpan(span: Span, p: Vec3): number {
  return distance(span.curve.at(nearestParameter(span, p)), p);
}

export function pointAlong({ curve, from, to }: Span, fraction: number): Vec3 {
  return curve.at(from + fraction * (to - from));
}

/** The span's ends and the whole numbers between them. */
export function knotsOf({ from, to }: Span): number[] {
  const knots = [from];
  for (let t = Math.floor(from + 1e-6) + 1; t < to - 1e-6; t++) knots.push(t);
  return [...knots, to];
}

export function spanLength(span: Span): number {
  const points = knotsOf(span).map(span.curve.at);
  return points.slice(1).reduce((sum, point, i) => sum + distance(points[i], point), 0);
}
