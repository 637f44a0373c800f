import type { BRepAlgoAPI_BuilderAlgo, TopoDS_Shape } from 'replicad-opencascadejs';
import { diagonal } from '../geometry/bounds.js';
import { addScaled } from '../geometry/vector.js';
import { KernelFailure, type KernelScope } from './kernel.js';
import { compoundOf, kernelPoint, madeBy, ShapeMap, tightBounds } from './primitives.js';

type Operation = BRepAlgoAPI_BuilderAlgo & { SetTools(tools: ReturnType<KernelScope['listOf']>): void };

/** Runs a Boolean operation, which leaves its arguments as they were. */
export function operate(
  scope: KernelScope,
  operation: Operation,
  shape: TopoDS_Shape,
  tools: TopoDS_Shape[],
  gap = 0,
): TopoDS_Shape {
  scope.own(operation);
  operation.SetArguments(scope.listOf([shape]));
  operation.SetTools(scope.listOf(tools));
  operation.SetNonDestructive(true);
  operation.SetFuzzyValue(gap);
  operation.Build();
  if (operation.HasErrors()) throw new KernelFailure('a Boolean operation failed');
  return scope.own(operation.Shape());
}

/** A box that holds the shapes with room to spare. */
export function boxRound(scope: KernelScope, shapes: TopoDS_Shape[]): TopoDS_Shape {
  const bounds = tightBounds(scope, compoundOf(scope, shapes));
  const [min, max] = [bounds.min, bounds.max].map((corner, end) =>
    kernelPoint(scope, addScaled(corner, [1, 1, 1], (end - 0.5) * diagonal(bounds))),
  );
  return madeBy(scope, new scope.oc.BRepPrimAPI_MakeBox(min, max));
}

/** The solids of a divided box: first the one that reaches its sides. */
export function outermostFirst(scope: KernelScope, divided: TopoDS_Shape): TopoDS_Shape[] {
  const solids = scope
    .subShapes(divided, 'SOLID')
    .map((solid) => ({ solid, size: diagonal(tightBounds(scope, solid)) }));
  return solids.sort((a, b) => b.size - a.size).map(({ solid }) => solid);
}

/**
 * The spaces that sheets close off within `outside`, which is by default a box round them, and the sheets that part
 * those from the rest. Sheets within a space do not divide it.
 */
export function closedOff(
  scope: KernelScope,
  sheets: TopoDS_Shape[],
  gap: number,
  outside = boxRound(scope, sheets),
): { enclosed: TopoDS_Shape[]; walls: TopoDS_Shape[] } {
  if (sheets.length === 0) return { enclosed: [], walls: [] };
  const splitter = new scope.oc.BRepAlgoAPI_Splitter();
  const [outer, ...enclosed] = outermostFirst(scope, operate(scope, splitter, outside, sheets, gap));
  const [onOuter, onEnclosed] = [[outer], enclosed].map((solids) => {
    const faces = new ShapeMap<boolean>(scope);
    for (const face of solids.flatMap((solid) => scope.subShapes(solid, 'FACE'))) faces.set(face, true);
    return faces;
  });
  const walls = sheets.filter((sheet) =>
    scope
      .subShapes(sheet, 'FACE')
      .flatMap((face) => [face, ...scope.itemsOf(splitter.Modified(face))])
      .some((piece) => onOuter.get(piece) && onEnclosed.get(piece)),
  );
  return walls.length === sheets.length ? { enclosed, walls } : closedOff(scope, walls, gap, outside);
}
