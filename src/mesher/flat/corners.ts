import type { Arrangement, Border } from '../../geometry/arrangement.js';
import { bisect, separation, velocityOn } from '../../geometry/crossings.js';
import { distanceToSegment, pointOn } from '../../geometry/segment.js';
import type { Vec2 } from '../../geometry/vector.js';

/** What decides how the field behaves at a corner. */
export interface CornerPhysics {
  /** The relative permittivity and permeability of each shape. */
  eps: number[];
  mu: number[];
  isMagnetic: (wall: Border) => boolean;
}

/** Near a corner the field is the gradient of strength · r^exponent. */
interface Singularity {
  exponent: number;
  /** From 0 to 1. It fades as the corner opens into a straight line. */
  strength: number;
}

export interface Corner {
  point: Vec2;
  /** The distance to the nearest feature that does not start here. */
  clearance: number;
  /** The narrowest filled angle between two borders. It is 0 where curves touch. */
  narrowest: number;
  singularity?: Singularity;
}

/** A border as it leaves a vertex, with the sector that follows it counter-clockwise. */
interface Ray {
  border: Border;
  /** 0 if the border starts here, 1 if it ends here. */
  end: number;
  opening: number;
  shape: number;
}

const FULL_TURN = 2 * Math.PI;

function raysAround(leaving: { border: Border; end: number }[]): Ray[] {
  const rays = leaving.map(({ border, end }) => {
    const [tangent, onward] = [end, Math.abs(end - 1e-6)].map((t) => velocityOn(border.segment, t));
    const sign = end === 0 ? 1 : -1;
    // Borders that leave in the same direction are told apart by how they bend within a short common length.
    const bend = (tangent[0] * onward[1] - tangent[1] * onward[0]) / Math.hypot(...tangent) ** 3;
    return { border, end, direction: Math.atan2(sign * tangent[1], sign * tangent[0]), bend };
  });
  const sharpest = Math.max(Number.MIN_VALUE, ...rays.map(({ bend }) => Math.abs(bend)));
  const ordered = rays
    .map((ray) => ({ ...ray, direction: (ray.direction + 1e-6 * (ray.bend / sharpest) + FULL_TURN) % FULL_TURN }))
    .sort((a, b) => a.direction - b.direction);
  return ordered.map(({ border, end, direction }, index) => ({
    border,
    end,
    opening: (ordered[index + 1]?.direction ?? ordered[0].direction + FULL_TURN) - direction,
    shape: border.sides[end],
  }));
}

/**
 * Carries [u, c u′/α] of a potential r^α u(φ) counter-clockwise through sectors with the coefficients c. Both are
 * continuous where two materials meet.
 */
function carry(state: Vec2, exponent: number, sectors: Ray[], coefficients: number[]): Vec2 {
  return sectors.reduce(([value, flux], { opening, shape }): Vec2 => {
    const [cos, sin] = [Math.cos(exponent * opening), Math.sin(exponent * opening)];
    return [cos * value + (sin * flux) / coefficients[shape], cos * flux - sin * value * coefficients[shape]];
  }, state);
}

/** The exponents below 3 at which a condition is met. A whole one is no singularity. */
function singularRoots(mismatch: (exponent: number) => number): Singularity[] {
  const isPositive = (exponent: number): boolean => mismatch(exponent) > 0;
  const found: Singularity[] = [];
  for (let step = 1; step < 150; step++) {
    if (isPositive(step / 50) === isPositive((step + 1) / 50)) continue;
    const exponent = bisect(isPositive, step / 50, (step + 1) / 50);
    const offset = Math.abs(exponent - Math.max(1, Math.round(exponent)));
    if (offset > 1e-4) found.push({ exponent, strength: Math.min(1, 3 * offset) });
  }
  return found;
}

/** Of the electric potential, which is zero on metal, and of the magnetic one, which is zero on magnetic walls. */
function singularitiesAround(rays: Ray[], { eps, mu, isMagnetic }: CornerPhysics): Singularity[] {
  const walls = rays.flatMap((ray, index) => (ray.border.isWall ? [index] : []));
  const twice = [...rays, ...rays];
  return [eps, mu].flatMap((coefficients, magnetic) => {
    if (walls.length === 0) {
      const trace = (exponent: number): number =>
        carry([1, 0], exponent, rays, coefficients)[0] + carry([0, 1], exponent, rays, coefficients)[1];
      return singularRoots((exponent) => trace(exponent) - 2);
    }
    return walls.flatMap((first, wall) => {
      const last = walls[wall + 1] ?? walls[0] + rays.length;
      if (rays[first].shape < 0) return [];
      const [startsAtZero, endsAtZero] = [first, last].map((ray) => Number(isMagnetic(twice[ray].border)) === magnetic);
      const start: Vec2 = startsAtZero ? [0, 1] : [1, 0];
      return singularRoots(
        (exponent) => carry(start, exponent, twice.slice(first, last), coefficients)[endsAtZero ? 0 : 1],
      );
    });
  });
}

/** One for each vertex. */
export function findCorners({ vertices, borders }: Arrangement, physics: CornerPhysics): Corner[] {
  const leaving = vertices.map((): { border: Border; end: number }[] => []);
  for (const border of borders) for (const end of [0, 1]) leaving[border.ends[end]].push({ border, end });
  return vertices.map((point, vertex) => {
    const rays = raysAround(leaving[vertex]);
    const clearance = borders.reduce((nearest, { segment, ends }) => {
      if (!ends.includes(vertex)) return Math.min(nearest, distanceToSegment(segment, ...point));
      const far = ends[0] === ends[1] ? pointOn(segment, 0.5) : vertices[ends[0] + ends[1] - vertex];
      return Math.min(nearest, separation(point, far));
    }, Infinity);
    return {
      point,
      clearance,
      narrowest: Math.min(...rays.map(({ shape, opening }) => (shape < 0 ? FULL_TURN : opening))),
      singularity: singularitiesAround(rays, physics).sort((a, b) => a.exponent - b.exponent)[0],
    };
  });
}
