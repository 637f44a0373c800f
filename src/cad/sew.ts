import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { diagonal } from '../geometry/bounds.js';
import type { Vec3 } from '../geometry/vector.js';
import type { KernelScope } from './kernel.js';
import { bodiesOf, compoundOf, ShapeMap, takeVector, tightBounds } from './primitives.js';
import { spacesRound } from './spaces.js';

/** Gaps that are closed, as shares of the faces' diagonal. The wider is tried only on what the narrower leaves open. */
const GAPS = [1e-6, 1e-4];

export interface Sewn {
  shape: TopoDS_Shape;
  /** The numbers of the given sheets that it is made of, rising. */
  sources: number[];
}

function isClosed(scope: KernelScope, shape: TopoDS_Shape): boolean {
  return edgesOnRim(scope, shape).length === 0;
}

/** The edges that have a face on one side only. */
function edgesOnRim(scope: KernelScope, shape: TopoDS_Shape): TopoDS_Shape[] {
  const { BRep_Tool, TopoDS } = scope.oc;
  const edges = scope.subShapes(shape, 'EDGE').filter((edge) => !BRep_Tool.Degenerated(scope.own(TopoDS.Edge(edge))));
  const uses = new ShapeMap<number>(scope);
  for (const edge of edges) uses.set(edge, (uses.get(edge) ?? 0) + 1);
  return edges.filter((edge) => uses.get(edge) === 1);
}

/** The middle of an edge on a sheet's rim. */
export function pointOnRim(scope: KernelScope, sheet: TopoDS_Shape): Vec3 | undefined {
  const [edge] = edgesOnRim(scope, sheet);
  if (!edge) return undefined;
  const curve = scope.own(new scope.oc.BRepAdaptor_Curve(scope.own(scope.oc.TopoDS.Edge(edge))));
  return takeVector(curve.Value((curve.FirstParameter() + curve.LastParameter()) / 2));
}

function solidWithin(scope: KernelScope, closed: TopoDS_Shape): TopoDS_Shape {
  const { oc } = scope;
  const builder = scope.own(new oc.TopoDS_Builder());
  const shell = scope.own(new oc.TopoDS_Shell());
  builder.MakeShell(shell);
  for (const face of scope.subShapes(closed, 'FACE')) builder.Add(shell, face);
  shell.Closed(true);
  return scope.own(scope.own(new oc.ShapeFix_Solid()).SolidFromShell(shell));
}

function sewTogether(scope: KernelScope, pieces: Sewn[], gap: number): Sewn[] {
  if (pieces.length === 0) return [];
  const sewing = scope.own(new scope.oc.BRepBuilderAPI_Sewing(gap, true, true, true, false));
  for (const { shape } of pieces) sewing.Add(shape);
  sewing.Perform();
  const sources = new ShapeMap<number[]>(scope);
  for (const piece of pieces) {
    for (const face of scope.subShapes(piece.shape, 'FACE')) {
      const sewn = scope.own(sewing.ModifiedSubShape(face));
      if (!sewn.IsNull()) sources.set(sewn, piece.sources);
    }
  }
  return bodiesOf(scope, scope.own(sewing.SewedShape())).map((shape) => {
    const all = scope.subShapes(shape, 'FACE').flatMap((face) => sources.get(face) ?? []);
    return { shape, sources: [...new Set(all)].sort((a, b) => a - b) };
  });
}

/**
 * Makes solids of the shells and faces that close, alone or together. The others stay sheets, and those that meet and
 * have one name become one.
 */
export function sew(
  scope: KernelScope,
  given: { shape: TopoDS_Shape; name: string }[],
): { solids: Sewn[]; sheets: Sewn[] } {
  if (given.length === 0) return { solids: [], sheets: [] };
  const solids: Sewn[] = [];
  const takeClosed = (pieces: Sewn[]): Sewn[] =>
    pieces.filter(
      ({ shape, sources }) => !(isClosed(scope, shape) && solids.push({ shape: solidWithin(scope, shape), sources })),
    );
  const whole = (pieces: { shape: TopoDS_Shape }[]): TopoDS_Shape =>
    compoundOf(
      scope,
      pieces.map(({ shape }) => shape),
    );
  const size = diagonal(tightBounds(scope, whole(given)));
  const loose = takeClosed(given.map(({ shape }, index) => ({ shape, sources: [index] })));
  const open = GAPS.reduce((pieces, gap) => takeClosed(sewTogether(scope, pieces, gap * size)), loose);

  // Sewing joins two faces at an edge. Where three meet, as at a wall between two rooms, space is split instead.
  const rooms =
    open.length > 1
      ? spacesRound(
          scope,
          open.map(({ shape }) => shape),
          GAPS[0] * size,
        )
      : undefined;
  const isWall = ({ shape }: Sewn): boolean => rooms?.isWall(shape) ?? false;
  const walls = open.filter(isWall).flatMap(({ sources }) => sources);
  solids.push(...(rooms?.enclosed ?? []).map((shape) => ({ shape, sources: walls })));

  const sheets = open
    .filter((piece) => !isWall(piece))
    .flatMap((piece) => {
      const names = [...new Set(piece.sources.map((source) => given[source].name))];
      if (names.length < 2) return [piece];
      const called = (name: string): Sewn[] =>
        piece.sources
          .filter((source) => given[source].name === name)
          .map((source) => ({ shape: given[source].shape, sources: [source] }));
      return names.flatMap((name) => sewTogether(scope, called(name), GAPS[0] * size));
    });
  return { solids, sheets };
}
