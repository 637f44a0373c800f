import type { Face } from './body.js';
import { diagonal, isNear, overlap } from './bounds.js';
import { type Curve, parameterThrough, pointAlong, type Span, spanLength, wholeCurve } from './curve.js';
import { intersect } from './intersections.js';
import { meetings } from './roots.js';
import type { Scene } from './scene.js';
import { distance, type Vec3 } from './vector.js';

/** A stretch of a curve between two corners. A closed curve that has no corner has −1 for both. */
export interface Link extends Span {
  start: number;
  end: number;
  isCrease: boolean;
}

/** Every edge of a solid and every curve where two solids meet, hidden or not, cut at the corners and listed once. */
export interface Network {
  corners: Vec3[];
  links: Link[];
}

/** Three places along a span, chosen to miss whatever a symmetric model has in the middle. */
export const PROBE_FRACTIONS = [0.4713, 0.1937, 0.8291];

export function networkOf(scene: Scene): Network {
  const { bodies, tolerance } = scene;
  const corners: Vec3[] = [];
  const addCorner = (point: Vec3, isSame: (corner: Vec3) => boolean = () => false): void => {
    if (!isNear(scene.bounds, point, 0.01 * scene.extent)) return;
    if (!corners.some((corner) => distance(corner, point) <= 8 * tolerance || isSame(corner))) corners.push(point);
  };
  /** A grazing meeting is blurred along the curve by the root of the tolerance, so a corner in that blur serves. */
  const addMeeting = (point: Vec3, curve: Curve, face: Face): void => {
    const blur = 4 * Math.sqrt(tolerance * Math.min(scene.extent, diagonal(curve.bounds) + diagonal(face.bounds)));
    addCorner(point, (corner) => {
      if (distance(corner, point) > blur || !face.contains(corner, 2 * tolerance)) return false;
      return parameterThrough(wholeCurve(curve), corner, 2 * tolerance) !== undefined;
    });
  };

  const faces = scene.sheets.flatMap(({ faces }, sheet) => faces.map((entry) => ({ ...entry, sheet })));
  const edges = bodies.flatMap(({ edges, creases }, body) =>
    [...edges, ...creases].map((curve, i) => ({ curve, body, isCrease: i >= edges.length })),
  );
  for (const { curve } of edges) for (const end of endsOf(curve)) addCorner(end);

  // Where the edges of each body meet each face of another.
  const seeds = faces.map(() => new Map<number, Vec3[]>());
  const found: { point: Vec3; curve: Curve; face: Face }[] = [];
  for (const { curve, body } of edges) {
    faces.forEach(({ face, body: owner }, index) => {
      if (owner === body) return;
      const points = Object.values(meetings(curve, face, tolerance)).flat();
      found.push(...points.map((point) => ({ point, curve, face })));
      points.push(...endsOf(curve).filter((end) => face.contains(end, tolerance)));
      if (points.length > 0) seeds[index].set(body, [...(seeds[index].get(body) ?? []), ...points]);
    });
  }

  const traced: { curve: Curve; pair: number[] }[] = [];
  faces.forEach((a, i) => {
    faces.slice(0, i).forEach((b, j) => {
      if (a.body === b.body || a.sheet === b.sheet || !overlap(a.face.bounds, b.face.bounds, tolerance)) return;
      const starts = [...(seeds[i].get(b.body) ?? []), ...(seeds[j].get(a.body) ?? [])].filter(
        (p) => a.face.contains(p, 2 * tolerance) && b.face.contains(p, 2 * tolerance),
      );
      const { curves, contacts } = intersect(a.face, b.face, starts, tolerance);
      for (const contact of contacts) addCorner(contact);
      traced.push(...curves.map((curve) => ({ curve, pair: [a.body, b.body] })));
    });
  });
  for (const { curve, pair } of traced) {
    for (const { face, body } of faces) {
      if (pair.includes(body)) continue;
      found.push(
        ...Object.values(meetings(curve, face, tolerance)).flatMap((points) =>
          points.map((point) => ({ point, curve, face })),
        ),
      );
    }
  }
  for (const { point, curve, face } of found) addMeeting(point, curve, face);

  const links: Link[] = [];
  const byEnds = new Map<string, Link[]>();
  for (const { curve, isCrease } of [...edges, ...traced.map(({ curve }) => ({ curve, isCrease: false }))]) {
    for (const link of cutAtCorners(curve, corners, isCrease, tolerance)) {
      const key = [link.start, link.end].sort().join();
      const rivals = byEnds.get(key) ?? [];
      const probes = PROBE_FRACTIONS.map((fraction) => pointAlong(link, fraction));
      if (rivals.some((rival) => probes.every((p) => parameterThrough(rival, p, 8 * tolerance) !== undefined)))
        continue;
      byEnds.set(key, [...rivals, link]);
      links.push(link);
    }
  }
  return { corners, links };
}

function endsOf({ points, closed }: Curve): Vec3[] {
  return closed ? [] : [points[0], points[points.length - 1]];
}

/** What lies beyond an open curve's outermost corners is outside the model or the faces, and is dropped. */
function cutAtCorners(curve: Curve, corners: Vec3[], isCrease: boolean, tolerance: number): Link[] {
  const whole = wholeCurve(curve);
  const stops = corners.flatMap((point, corner) => {
    const t = parameterThrough(whole, point, 8 * tolerance);
    if (t === undefined) return [];
    const isLoopEnd = !curve.closed && endsOf(curve).every((end) => distance(end, point) <= 8 * tolerance);
    return (isLoopEnd ? [0, whole.to] : [t]).map((t) => ({ t, corner }));
  });
  stops.sort((a, b) => a.t - b.t);
  if (curve.closed) {
    if (stops.length === 0) return [{ ...whole, start: -1, end: -1, isCrease }];
    stops.push({ t: stops[0].t + whole.to, corner: stops[0].corner });
  }
  return stops
    .slice(1)
    .map(({ t, corner }, i) => ({ curve, from: stops[i].t, to: t, start: stops[i].corner, end: corner, isCrease }))
    .filter((link) => spanLength(link) > tolerance);
}
