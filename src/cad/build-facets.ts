import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { nextSide, type Polyhedron } from '../geometry/polyhedron.js';
import { areaVector, length, normalize, scale as scaled } from '../geometry/vector.js';
import type { KernelScope } from './kernel.js';
import { kernelDirection, kernelPoint, madeBy } from './primitives.js';

/** The seven digits of an STL file, as a share of its largest coordinate. */
const ROUNDING = 2e-7;
/** Radians by which that rounding may tilt a triangle of a flat face. */
const TILT = 1e-4;

/** The solid within a closed surface of triangles, with those of one plane merged into one face. */
export function facetedSolid(scope: KernelScope, { points, corners, twins }: Polyhedron, scale: number): TopoDS_Shape {
  const { oc } = scope;
  const places = points.map((point) => scaled(point, scale));
  const vertices = places.map((place) =>
    scope.own(scope.own(new oc.BRepBuilderAPI_MakeVertex(kernelPoint(scope, place))).Vertex()),
  );
  const edges: TopoDS_Shape[] = [];
  for (const [side, twin] of twins.entries()) {
    const [from, to] = [vertices[corners[side]], vertices[corners[nextSide(side)]]];
    edges.push(
      twin < side ? scope.own(edges[twin].Reversed()) : madeBy(scope, new oc.BRepBuilderAPI_MakeEdge(from, to)),
    );
  }

  const builder = scope.own(new oc.TopoDS_Builder());
  const faceOf = (triangle: number): TopoDS_Shape => {
    const wire = scope.own(new oc.TopoDS_Wire());
    builder.MakeWire(wire);
    for (let i = 0; i < 3; i++) builder.Add(wire, edges[3 * triangle + i]);
    wire.Closed(true);
    const [a, b, c] = [0, 1, 2].map((i) => places[corners[3 * triangle + i]]);
    const normal = kernelDirection(scope, normalize(areaVector(a, b, c)));
    return madeBy(
      scope,
      new oc.BRepBuilderAPI_MakeFace(scope.own(new oc.gp_Pln(kernelPoint(scope, a), normal)), wire, false),
    );
  };

  const solid = scope.own(new oc.TopoDS_Solid());
  builder.MakeSolid(solid);
  const isTaken = new Uint8Array(corners.length / 3);
  for (const seed of isTaken.keys()) {
    if (isTaken[seed]) continue;
    const shell = scope.own(new oc.TopoDS_Shell());
    builder.MakeShell(shell);
    const piece = new Set([seed]);
    for (const triangle of piece) {
      isTaken[triangle] = 1;
      builder.Add(shell, faceOf(triangle));
      for (let i = 0; i < 3; i++) piece.add(Math.floor(twins[3 * triangle + i] / 3));
    }
    shell.Closed(true);
    builder.Add(solid, shell);
  }

  const merger = scope.own(new oc.ShapeUpgrade_UnifySameDomain(solid, true, true, false));
  merger.SetLinearTolerance(ROUNDING * places.reduce((largest, place) => Math.max(largest, length(place)), 0));
  merger.SetAngularTolerance(TILT);
  merger.Build();
  const merged = scope.own(merger.Shape());
  if (solid.NbChildren() === 1) return merged;
  // Several shells may be voids of one solid, or solids apart.
  const sorter = scope.own(new oc.ShapeFix_Solid(scope.own(oc.TopoDS.Solid(merged))));
  sorter.Perform();
  return scope.own(sorter.Shape());
}
