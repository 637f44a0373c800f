import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { diagonal } from '../geometry/bounds.js';
import type { Vec3 } from '../geometry/vector.js';
import type { KernelScope } from './kernel.js';
import { bodiesOf, compoundOf, ShapeMap, takeVector, tightBounds, volumeOf } from './primitives.js';
import { closedOff } from './spaces.js';

/** Gaps that are closed, as shares of the faces' diagonal. The wider is tried only on what the narrower leaves open. */
const GAPS = [1e-6, 1e-4];

export interface Sewn {
  shape: TopoDS_Shape;
  /** The numbers of the given sheets that it is made of, rising. */
  sources: number[];
}

interface Sewing {
  solids: Sewn[];
  sheets: Sewn[];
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

const shapesOf = (pieces: { shape: TopoDS_Shape }[]): TopoDS_Shape[] => pieces.map(({ shape }) => shape);

function parted(scope: KernelScope, pieces: Sewn[]): Sewing {
  const sewing: Sewing = { solids: [], sheets: [] };
  for (const { shape, sources } of pieces) {
    if (edgesOnRim(scope, shape).length > 0) sewing.sheets.push({ shape, sources });
    else sewing.solids.push({ shape: solidWithin(scope, shape), sources });
  }
  return sewing;
}

/** Sewing joins two faces at an edge. Where three meet, as at a wall between two rooms, space is split instead. */
function bySplitting(scope: KernelScope, pieces: Sewn[], gap: number): Sewing {
  const { walls, enclosed } = closedOff(scope, shapesOf(pieces), gap);
  const sources = pieces.flatMap((piece) => (walls.includes(piece.shape) ? piece.sources : []));
  return {
    solids: enclosed.map((shape) => ({ shape, sources })),
    sheets: pieces.filter(({ shape }) => !walls.includes(shape)),
  };
}

/**
 * Makes solids of the shells and faces that close, alone or together. The others stay sheets, and those that meet and
 * have one name become one.
 */
export function sew(scope: KernelScope, given: { shape: TopoDS_Shape; name: string }[]): Sewing {
  const alone = parted(
    scope,
    given.map(({ shape }, index) => ({ shape, sources: [index] })),
  );
  if (alone.sheets.length === 0) return alone;
  const size = diagonal(tightBounds(scope, compoundOf(scope, shapesOf(given))));
  let together: Sewing = { solids: [], sheets: alone.sheets };
  for (const gap of GAPS) {
    const { solids, sheets } = parted(scope, sewTogether(scope, together.sheets, gap * size));
    together = { solids: [...together.solids, ...solids], sheets };
  }
  if (together.sheets.length > 0 && alone.sheets.length > 1) {
    const split = bySplitting(scope, alone.sheets, GAPS[0] * size);
    const volume = ({ solids }: Sewing): number => volumeOf(scope, compoundOf(scope, shapesOf(solids)));
    if (volume(split) > 1.001 * volume(together)) together = split;
  }
  const left = new Set(together.sheets.flatMap(({ sources }) => sources));
  const names = new Set([...left].map((source) => given[source].name));
  const called = (name: string): Sewn[] =>
    alone.sheets.filter(({ sources: [source] }) => left.has(source) && given[source].name === name);
  return {
    solids: [...alone.solids, ...together.solids],
    sheets: [...names].flatMap((name) => sewTogether(scope, called(name), GAPS[0] * size)),
  };
}
