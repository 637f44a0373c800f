import type { Brep, BrepEdge } from '../../geometry/brep.js';
import { wholeCurve } from '../../geometry/curve.js';
import { VOID } from '../../geometry/layout.js';
import { isFoil } from '../../geometry/scene.js';
import { addScaled, cross, scale, type Vec3 } from '../../geometry/vector.js';
import { type Flank, flanksAt, tangentAt, type Use } from './flanks.js';

// The field changes quickly across a re-entrant edge, a rounded one or a wire, and slowly along it. A sleeve is a set
// of rings of points round such an edge, in the plane across it at each of its nodes. Its cells are long and graded.

/** The field goes as r^(ν − 1), and the error of a frequency as (first ring / size)^2ν, which is held to this. */
const EDGE_ERROR = 0.006;
/** An edge that the field wraps by less than this is as good as flat. */
const LEAST_WRAP = (200 / 180) * Math.PI;
/** The exponent ν at the corner of a dielectric, which lies between 2/3 and 1, and the least contrast that counts. */
const DIELECTRIC = { exponent: 0.75, contrast: 1.2 };
/** A rounded edge needs a sleeve if its radius is below this share of the size. */
const TIGHT_RADIUS = 0.25;
/** Radians between the points of a ring, at most. */
const RING_STEP = 1.25;
export const RING_RATIO = 2.4;

/** Rays from a point, across an edge. */
export interface Fan {
  origin: Vec3;
  ways: Vec3[];
}

export interface Sleeve {
  /** Of the first ring. */
  radius: number;
  /** Whether the edge is sharp, so that a narrow gap beside it calls for a smaller first ring. */
  isSharp: boolean;
  /** That of the cells round it. */
  size: number;
  fanAt(t: number): Fan;
}

/** The sleeve that an edge needs among cells of a size, if any. */
export function sleeveOf(brep: Brep, edge: BrepEdge, uses: Use[], size: number, minSize: number): Sleeve | undefined {
  const { curve } = edge;
  const middle = 0.47 * wholeCurve(curve).to;
  const flanks = flanksAt(edge, uses, middle);
  const ringFor = (exponent: number): number => Math.max(minSize, size * EDGE_ERROR ** (0.5 / exponent));
  const exponent = exponentAt(brep, flanks);
  if (exponent < 1) {
    const fanAt = (t: number): Fan => ({
      origin: curve.at(t),
      ways: flanksAt(edge, uses, t).flatMap(({ way, opening, label }) =>
        label === VOID ? [] : sweep(way, tangentAt(curve, t), opening),
      ),
    });
    return { radius: ringFor(exponent), isSharp: true, size, fanAt };
  }

  const bulges = flanks.map((flank) => bulgeOf(brep, flank));
  const radius = 1 / Math.max(...bulges);
  if (flanks.length !== 2 || !(radius < TIGHT_RADIUS * size)) return undefined;
  const least = ringFor(2 / 3);
  const plain = flanks.find((_, i) => bulges[i] * radius < 0.5);
  if (plain) {
    // One side of a rounded edge. The other side's fan mirrors this one.
    const sense =
      plain.label === VOID || (flanks.every(({ label }) => label !== VOID) && isInside(plain, flanks)) ? -1 : 1;
    const fanAt = (t: number): Fan => {
      const { way } = flanksAt(edge, uses, t).find(({ use }) => use === plain.use) ?? plain;
      return { origin: curve.at(t), ways: sweep(way, scale(tangentAt(curve, t), sense), 0.75 * Math.PI) };
    };
    return { radius: Math.max(least, 1.3 * radius), isSharp: false, size, fanAt };
  }
  const fanAt = (t: number): Fan => {
    const [{ use, xy, way, normal }] = flanksAt(edge, uses, t);
    const outwards = scale(normal, -Math.sign(use.chart.curvatureAlong(xy, way)));
    const ways = sweep(outwards, tangentAt(curve, t), 2 * Math.PI).slice(1);
    return { origin: addScaled(curve.at(t), outwards, -radius), ways };
  };
  return { radius: Math.max(minSize, 2.4 * radius), isSharp: false, size, fanAt };
}

/** Directions from `way` round an axis through an angle, both ends included. */
function sweep(way: Vec3, axis: Vec3, angle: number): Vec3[] {
  const steps = Math.ceil(angle / RING_STEP);
  const onward = cross(axis, way);
  return Array.from({ length: steps + 1 }, (_, step) =>
    addScaled(scale(way, Math.cos((step * angle) / steps)), onward, Math.sin((step * angle) / steps)),
  );
}

/** Whether the wedge after a flank is the one that the other flank curls round. */
function isInside(plain: Flank, flanks: Flank[]): boolean {
  const [{ use, xy, way }] = flanks.filter((flank) => flank !== plain);
  const { front, back } = use.chart.face.sides;
  return plain.label === (use.chart.curvatureAlong(xy, way) > 0 ? front : back);
}

function contrastOf({ bodies }: Brep, labels: number[]): number {
  const indices = labels.map((label) => bodies.find((body) => body.label === label)?.solid.refractiveIndex ?? 1);
  return Math.max(...indices) / Math.min(...indices);
}

/** The curvature across the edge of a face that bulges into the field, and otherwise 0. */
function bulgeOf(brep: Brep, { use, xy, way }: Flank): number {
  const { front, back } = use.chart.face.sides;
  const curvature = use.chart.curvatureAlong(xy, way);
  if ((curvature < 0 ? front : back) === VOID) return 0;
  const isFaint = front !== VOID && back !== VOID && contrastOf(brep, [front, back]) < DIELECTRIC.contrast;
  return isFaint ? 0 : Math.abs(curvature);
}

/** Meixner's ν = π / angle for the wedge of field between two metal faces. 1 where the field is finite. */
function exponentAt(brep: Brep, flanks: Flank[]): number {
  const ownersOf = ({ use }: Flank): number[] => use.chart.face.sides.owners;
  const isSheet = (flank: Flank): boolean => ownersOf(flank).some((body) => isFoil(brep.bodies[body].solid));
  const isMirror = (flank: Flank): boolean => !isSheet(flank) && ownersOf(flank).some((body) => body >= brep.firstCut);
  const isWall = (flank: Flank, i: number): boolean =>
    isSheet(flank) || flank.label === VOID || flanks.at(i - 1)?.label === VOID;
  const walls = [...flanks.keys()].filter((i) => isWall(flanks[i], i));
  const isCorner = ({ opening }: Flank): boolean => Math.abs(opening - Math.PI) > LEAST_WRAP - Math.PI;
  const labelsOf = (some: Flank[]): number[] => some.map(({ label }) => label);
  if (walls.length === 0)
    return flanks.some(isCorner) && contrastOf(brep, labelsOf(flanks)) > DIELECTRIC.contrast ? DIELECTRIC.exponent : 1;
  const exponents = walls.map((first, i) => {
    const last = walls.at(i + 1) ?? walls[0] + flanks.length;
    const wedges = [...flanks, ...flanks].slice(first, last);
    if (wedges[0].label === VOID) return 1;
    const mirrors = [flanks[first], flanks[last % flanks.length]].filter(isMirror).length;
    const angle = wedges.reduce((sum, { opening }) => sum + opening, 0) * (mirrors === 1 ? 2 : 1);
    if (mirrors < 2 && angle > LEAST_WRAP) return Math.max(0.5, Math.PI / angle);
    // An interface that meets a wall at right angles joins its own image smoothly.
    const isOblique = wedges.some(({ opening }) => opening > LEAST_WRAP - Math.PI / 2);
    return isOblique && contrastOf(brep, labelsOf(wedges)) > DIELECTRIC.contrast ? DIELECTRIC.exponent : 1;
  });
  return Math.min(...exponents);
}
