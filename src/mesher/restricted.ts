import type { Face } from '../geometry/body.js';
import { addScaled, cross, distance, dot, length, scale, subtract, type Vec3 } from '../geometry/vector.js';
import { DEAD, type Tetrahedra, triangleKey } from './tetrahedra.js';

/** A triangle whose corners lie on an empty ball that is centred on the surface. */
export interface SurfaceBall {
  /** Counter-clockwise, seen from the surface's front. */
  corners: [number, number, number];
  center: Vec3;
  radius: number;
}

/** Where the axis of a triangle's circle meets the surface. */
interface Crossing {
  onAxis: Vec3;
  center: Vec3;
  normal: Vec3;
}

/** By `triangleKey`. Worth keeping from round to round on facets, where each foot is a search. */
export type KnownCrossings = Map<string, Crossing | undefined>;

/**
 * The restricted Delaunay triangulation of points on a surface. `normals` has the surface's normal at each vertex,
 * zero where that is unknown, and no entry for a vertex that is off the surface.
 */
export function surfaceBalls(mesh: Tetrahedra, surface: Face, normals: Vec3[], known?: KnownCrossings): SurfaceBall[] {
  const balls: SurfaceBall[] = [];
  for (let face = 0; face < 4 * mesh.cellEnd; face++) {
    if (mesh.labels[face >> 2] === DEAD || mesh.across[face] < face) continue;
    const ball = ballOf(mesh, face, surface, normals, known);
    if (ball) balls.push(ball);
  }
  return balls;
}

function ballOf(
  mesh: Tetrahedra,
  face: number,
  surface: Face,
  normals: Vec3[],
  known?: KnownCrossings,
): SurfaceBall | undefined {
  const i = mesh.faceCorner(face, 0);
  const j = mesh.faceCorner(face, 1);
  const k = mesh.faceCorner(face, 2);
  if (!normals[i] || !normals[j] || !normals[k]) return undefined;
  const a = mesh.point(i);
  const u = subtract(mesh.point(j), a);
  const v = subtract(mesh.point(k), a);
  const area = cross(u, v);
  const doubled = length(area);
  const axis = scale(area, 1 / doubled);
  const agreement = dot(axis, normals[i]) + dot(axis, normals[j]) + dot(axis, normals[k]);
  const votes = dot(normals[i], normals[i]) + dot(normals[j], normals[j]) + dot(normals[k], normals[k]);
  if (!(Math.abs(agreement) >= 0.4 * votes)) return undefined;

  // The centres of the balls through the corners are a + inPlane + s · axis.
  const { weights } = mesh;
  const inPlane = addScaled(
    scale(cross(v, axis), (dot(u, u) + weights[i] - weights[j]) / (2 * doubled)),
    cross(axis, u),
    (dot(v, v) + weights[i] - weights[k]) / (2 * doubled),
  );
  // Those whose balls hold neither apex have s between two bounds.
  const [highest, lowest] = [face, mesh.across[face]].map((side) => {
    const apex = mesh.corners[side];
    const w = subtract(mesh.point(apex), a);
    return (dot(w, w) + weights[i] - weights[apex] - 2 * dot(w, inPlane)) / (2 * Math.abs(dot(w, axis)));
  });
  const flatRadius = length(inPlane);
  if (Math.min(highest, lowest) < -2 * flatRadius) return undefined;

  const base = addScaled(a, inPlane, 1);
  const key = known && triangleKey([i, j, k]);
  const crossing = key && known.has(key) ? known.get(key) : crossingOf(surface, base, axis, agreement, flatRadius);
  if (key) known.set(key, crossing);
  if (!crossing) return undefined;
  const s = dot(subtract(crossing.onAxis, base), axis);
  if (s > highest || -s > lowest) return undefined;
  const { center } = crossing;
  return { corners: dot(crossing.normal, axis) > 0 ? [i, j, k] : [i, k, j], center, radius: distance(center, a) };
}

/** By Newton's method. The surface must face along the axis as `agreement` says, unless that is zero. */
function crossingOf(surface: Face, base: Vec3, axis: Vec3, agreement: number, radius: number): Crossing | undefined {
  let s = 0;
  for (let iteration = 0; iteration < 12; iteration++) {
    const { point, normal, height } = surface.foot(addScaled(base, axis, s));
    const slope = dot(normal, axis);
    if (Math.abs(slope) < 0.2 || slope * agreement < 0) return undefined;
    s -= height / slope;
    if (Math.abs(height) <= 1e-6 * radius) return { onAxis: addScaled(base, axis, s), center: point, normal };
  }
  return undefined;
}
