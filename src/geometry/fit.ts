import { type Face, footOnPlane } from './body.js';
import type { TriangleSet } from './triangle-set.js';
import { add, addScaled, areaVector, normalize, subtract, type Vec3 } from './vector.js';

export type ExactSurface = Pick<Face, 'form' | 'kind' | 'foot' | 'curvature'>;

/** The plane that holds all of some triangles, if one does. */
export function fitPlane({ triangles }: TriangleSet, tolerance: number): ExactSurface | undefined {
  const normal = normalize(triangles.reduce((sum: Vec3, triangle) => add(sum, areaVector(...triangle)), [0, 0, 0]));
  const origin = meanOf(triangles.flat());
  const plane: ExactSurface = {
    form: 'flat',
    kind: 'plane',
    foot: (p) => footOnPlane(origin, normal, p),
    curvature: () => 0,
  };
  return triangles.flat().every((p) => Math.abs(plane.foot(p).height) <= tolerance) ? plane : undefined;
}

function meanOf(points: Vec3[]): Vec3 {
  const [first] = points;
  return addScaled(
    first,
    points.reduce((sum: Vec3, point) => add(sum, subtract(point, first)), [0, 0, 0]),
    1 / points.length,
  );
}
