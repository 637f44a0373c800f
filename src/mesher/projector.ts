import { nearestParameter, parameterThrough } from '../geometry/curve.js';
import type { Model } from '../geometry/model.js';
import { sceneOf, sheetContains } from '../geometry/scene.js';
import { bodyOf } from '../geometry/shapes.js';
import { skeletonOf } from '../geometry/skeleton.js';
import { distance, interpolate, type Vec3 } from '../geometry/vector.js';
import type { Projector } from '../mesh/snap.js';

/** Whether every face of a model is known in closed form. The planes of an STL file may stand for a curved one. */
export function isExact({ solids }: Model): boolean {
  return solids.every(
    (solid) => solid.shape.kind !== 'facets' && bodyOf(solid).faces.every(({ form }) => form !== 'faceted'),
  );
}

/** For refining a mesh of a model. A point that belongs to none of the model's surfaces stays where it is. */
export function surfaceProjector(model: Model): Projector {
  const scene = sceneOf(model);
  const { ridges } = skeletonOf(scene);
  return (point, corners) => {
    const span = distance(corners[0], corners[1]);
    // A corner may have been kept a little off the surface to save a thin cell, so a loose match is the second choice.
    for (const tolerance of [8 * scene.tolerance, 0.02 * span]) {
      const sheets = [...scene.sheets.keys()].filter((sheet) =>
        corners.every((corner) => sheetContains(scene.sheets[sheet], corner, tolerance)),
      );
      const feet = sheets.map((sheet) => scene.sheets[sheet].surface.foot(point).point);
      const onRidges = (corners.length === 2 && sheets.length > 0 ? ridges : [])
        .filter((ridge) => corners.every((corner) => parameterThrough(ridge, corner, tolerance) !== undefined))
        .flatMap((ridge) => {
          const onto = (p: Vec3): Vec3 => ridge.curve.at(nearestParameter(ridge, p));
          return followsRidge(point, corners, onto) ? [onto(point)] : [];
        });
      const [nearest] = (onRidges.length > 0 ? onRidges : feet).sort((a, b) => distance(a, point) - distance(b, point));
      if (nearest && distance(nearest, point) < 0.25 * span) return nearest;
    }
    return point;
  };
}

/**
 * Whether an edge whose ends are on a ridge runs along it, and is no short cut across a face. A short cut spans two
 * or more of the ridge's edges, and does not bend towards it.
 */
function followsRidge(point: Vec3, [a, b]: Vec3[], onto: (p: Vec3) => Vec3): boolean {
  const span = distance(a, b);
  const middle = interpolate(a, b, 0.5);
  const onChord = interpolate(a, b, distance(a, point) / (distance(a, point) + distance(point, b)));
  const isBent = distance(point, onto(point)) <= 0.5 * distance(onChord, onto(onChord));
  return isBent || distance(middle, onto(middle)) < 0.045 * span;
}
