import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { type Bounds, diagonal } from '../geometry/bounds.js';
import { interpolate } from '../geometry/vector.js';
import type { KernelScope } from './kernel.js';
import { kernelPoint, volumeOf } from './primitives.js';
import { operate } from './spaces.js';

export interface BoundedSolid {
  shape: TopoDS_Shape;
  bounds: Bounds;
}

/** As a share of the outer solid's diagonal. */
const FLUSH = 1e-5;

/** On how many of its six sides a box stays clear of one round it, or −1 if it reaches out. */
function clearSides(inner: Bounds, outer: Bounds): number {
  const clearances = [0, 1, 2].flatMap((axis) => [
    inner.min[axis] - outer.min[axis],
    outer.max[axis] - inner.max[axis],
  ]);
  const slack = FLUSH * diagonal(outer);
  return clearances.some((clearance) => clearance < -slack)
    ? -1
    : clearances.filter((clearance) => clearance > slack).length;
}

/** Whether all of a solid is part of a larger one. */
function isWithin(scope: KernelScope, inner: BoundedSolid, outer: BoundedSolid): boolean {
  if (clearSides(inner.bounds, outer.bounds) < 0) return false;
  const volume = volumeOf(scope, inner.shape);
  if (volume >= volumeOf(scope, outer.shape)) return false;
  return volumeOf(scope, operate(scope, new scope.oc.BRepAlgoAPI_Cut(), inner.shape, [outer.shape])) < 1e-3 * volume;
}

/** The order of a file's solids is accidental. In this one, none lies wholly within a later one, which would replace it. */
export function innerLast(scope: KernelScope, solids: BoundedSolid[]): number[] {
  const order = [...solids.keys()];
  for (const index of order.toSorted((a, b) => diagonal(solids[b].bounds) - diagonal(solids[a].bounds))) {
    const at = order.indexOf(index);
    if (order.slice(at + 1).some((later) => isWithin(scope, solids[index], solids[later])))
      order.push(...order.splice(at, 1));
  }
  return order;
}

/** For each solid, the others that it surrounds on at least five sides, judged by the boxes round them. */
export function enclosures(scope: KernelScope, solids: BoundedSolid[]): number[][] {
  return solids.map((outer) => {
    const nested = [...solids.keys()].filter((inner) => clearSides(solids[inner].bounds, outer.bounds) >= 5);
    if (nested.length === 0) return [];
    // The box along the axes is far too large for a tilted plate.
    const box = scope.own(new scope.oc.Bnd_OBB());
    scope.oc.BRepBndLib.AddOBB(outer.shape, box, false, false, false);
    const middleOf = ({ bounds }: BoundedSolid) => kernelPoint(scope, interpolate(bounds.min, bounds.max, 0.5));
    return nested.filter((inner) => box.Contains(middleOf(solids[inner])));
  });
}
