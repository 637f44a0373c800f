import type { TopoDS_Shape } from 'replicad-opencascadejs';
import type { Shape } from '../geometry/model.js';
import { nextSide, type Polyhedron } from '../geometry/polyhedron.js';
import { shellsOf } from '../geometry/shells.js';
import { areaVector, normalize, scale as scaled } from '../geometry/vector.js';
import type { KernelScope } from './kernel.js';
import { kernelDirection, kernelPoint, madeBy } from './primitives.js';
import { operate } from './spaces.js';

/** Radians by which the rounding of an STL file may tilt a triangle of a flat face. */
const TILT = 1e-4;

/** The solid within a closed surface of triangles, with those of one plane merged into one face. */
function solidWithin(
  scope: KernelScope,
  { points, corners, twins }: Polyhedron,
  scale: number,
  tolerance: number,
): TopoDS_Shape {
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

  const shell = scope.own(new oc.TopoDS_Shell());
  builder.MakeShell(shell);
  for (let triangle = 0; 3 * triangle < corners.length; triangle++) builder.Add(shell, faceOf(triangle));
  shell.Closed(true);
  const solid = madeBy(scope, new oc.BRepBuilderAPI_MakeSolid(shell));
  const merger = scope.own(new oc.ShapeUpgrade_UnifySameDomain(solid, true, true, false));
  merger.SetLinearTolerance(tolerance);
  merger.SetAngularTolerance(TILT);
  merger.Build();
  const merged = scope.own(merger.Shape());
  // The corners of a merged face lie a little off its plane, which their tolerances must cover.
  oc.BRepLib.SameParameter(merged, 1e-7, true);
  return merged;
}

/** The solid of an STL file, or a compound of several, with all lengths times `scale`. */
export function facetedSolid(
  scope: KernelScope,
  { points, triangles }: Extract<Shape, { kind: 'facets' }>,
  name: string,
  scale: number,
): TopoDS_Shape {
  const { BRepAlgoAPI_Cut, BRepAlgoAPI_Fuse } = scope.oc;
  const { shells, uncertainty } = shellsOf(points, triangles, `"${name}"`);
  const tolerance = uncertainty * scale;
  const solids = shells.map(({ shell }) => solidWithin(scope, shell, scale, tolerance));
  let [whole] = solids;
  for (let first = 1, end = 1; first < solids.length; first = end) {
    const { isHollow } = shells[first];
    while (shells[end]?.isHollow === isHollow) end++;
    whole = operate(
      scope,
      isHollow ? new BRepAlgoAPI_Cut() : new BRepAlgoAPI_Fuse(),
      whole,
      solids.slice(first, end),
      tolerance,
    );
  }
  return whole;
}
