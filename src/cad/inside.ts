import type { TopoDS_Shape } from 'replicad-opencascadejs';
import type { KernelScope } from './kernel.js';
import { madeBy, volumeOf } from './primitives.js';
import { boxRound, operate, outermostFirst, spacesRound } from './spaces.js';

export interface InnerSpace {
  shape: TopoDS_Shape;
  volume: number;
  /** Whether it has openings, which were closed. */
  isCapped: boolean;
}

/** A face over each hole in a flat face of a solid. */
function capsOf(scope: KernelScope, solid: TopoDS_Shape): TopoDS_Shape[] {
  const { oc } = scope;
  // An opening may run across the joint between two parts.
  const merger = scope.own(new oc.ShapeUpgrade_UnifySameDomain(solid, false, true, false));
  merger.Build();
  return scope.subShapes(scope.own(merger.Shape()), 'FACE').flatMap((shape) => {
    const face = scope.own(oc.TopoDS.Face(shape));
    if (face.NbChildren() < 2) return [];
    const rim = scope.own(oc.BRepTools.OuterWire(face));
    return scope.subShapes(face, 'WIRE').flatMap((wire) => {
      if (wire.IsSame(rim)) return [];
      // A copy, as the maker may turn the wire round and write to its edges.
      const copy = madeBy(scope, new oc.BRepBuilderAPI_Transform(wire, scope.own(new oc.gp_Trsf()), true, false));
      const maker = scope.own(new oc.BRepBuilderAPI_MakeFace(scope.own(oc.TopoDS.Wire(copy)), true));
      return maker.IsDone() ? [scope.own(maker.Face())] : [];
    });
  });
}

/** The spaces that solids enclose, once the openings in their flat outer faces are closed. The largest is first. */
export function spacesInside(scope: KernelScope, housing: TopoDS_Shape[], gap: number): InnerSpace[] {
  const air = operate(scope, new scope.oc.BRepAlgoAPI_Cut(), boxRound(scope, housing), housing, gap);
  const [outside, ...sealed] = outermostFirst(scope, air);
  const caps = capsOf(scope, outside);
  const all = caps.length > 0 ? spacesRound(scope, caps, gap, outside) : undefined;
  // A cap over an iris or a hole within the pocket would divide it.
  const outer = caps.filter((cap) => all?.isWall(cap));
  const capped = outer.length > 0 ? spacesRound(scope, outer, gap, outside).enclosed : [];
  return [...sealed, ...capped]
    .map((shape, index) => ({ shape, volume: volumeOf(scope, shape), isCapped: index >= sealed.length }))
    .sort((a, b) => b.volume - a.volume);
}
