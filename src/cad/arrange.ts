import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { VOID } from '../geometry/layout.js';
import type { Sides } from '../geometry/scene.js';
import { KernelFailure, type KernelScope } from './kernel.js';
import { ShapeMap, volumeOf } from './primitives.js';

/** The kernel's quick rule for volumes can miss by 1 % on splines. */
const VOLUME_SLACK = 0.04;

export interface Arrangement {
  /** Those that part two labels or are metal with no thickness, in the order of the shapes and their own faces. */
  faces: { face: TopoDS_Shape; sides: Sides }[];
  /** The connected solids that the shapes cut each other into. */
  pieces: { solid: TopoDS_Shape; label: number; volume: number }[];
}

/** Numbers shapes from 0. Two that differ only in orientation are the same. */
export function shapeNumbering(scope: KernelScope): (shape: TopoDS_Shape) => number {
  const numbers = new ShapeMap<number>(scope);
  let count = 0;
  return (shape) => {
    const known = numbers.get(shape);
    if (known === undefined) numbers.set(shape, count);
    return known ?? count++;
  };
}

/** Cuts all shapes by each other, and returns what became of any part of one. */
function generalFuse(
  scope: KernelScope,
  shapes: TopoDS_Shape[],
  tolerance: number,
): (part: TopoDS_Shape) => TopoDS_Shape[] {
  if (shapes.length === 1) return (part) => [part];
  const fuse = scope.own(new scope.oc.BRepAlgoAPI_BuilderAlgo());
  fuse.SetArguments(scope.listOf(shapes));
  fuse.SetFuzzyValue(tolerance);
  fuse.Build(scope.own(new scope.oc.Message_ProgressRange()));
  if (fuse.HasErrors()) throw new KernelFailure('the shapes could not be cut by each other');
  return (part) => {
    const images = scope.itemsOf(fuse.Modified(part));
    return images.length > 0 || fuse.IsDeleted(part) ? images : [part];
  };
}

/** A later shape replaces what it overlaps. Shapes closer than `tolerance` are taken to touch. */
export function arrange(
  scope: KernelScope,
  bodies: { shape: TopoDS_Shape; label: number }[],
  tolerance: number,
): Arrangement {
  const shapes = bodies.map(({ shape }) => shape);
  const imagesOf = generalFuse(scope, shapes, tolerance);
  const numberOfPiece = shapeNumbering(scope);
  const numberOfFace = shapeNumbering(scope);
  const pieces: (Arrangement['pieces'][number] & { body: number })[] = [];
  const faces: (Arrangement['faces'][number] & { lastSheet: number; lastSolid: number })[] = [];
  const entryOf = (face: TopoDS_Shape): (typeof faces)[number] => {
    const number = numberOfFace(face);
    faces[number] ??= { face, sides: { front: VOID, back: VOID, owners: [] }, lastSheet: -1, lastSolid: -1 };
    return faces[number];
  };
  bodies.forEach(({ shape, label }, body) => {
    const solids = scope.subShapes(shape, 'SOLID');
    let inPieces = 0;
    for (const solid of solids.flatMap(imagesOf)) {
      const number = numberOfPiece(solid);
      pieces[number] = { solid, label, body, volume: pieces[number]?.volume ?? volumeOf(scope, solid) };
      inPieces += pieces[number].volume;
    }
    // The kernel can lose or double a piece without a word.
    if (shapes.length > 1 && solids.length > 0 && Math.abs(inPieces / volumeOf(scope, shape) - 1) > VOLUME_SLACK)
      throw new KernelFailure('the pieces of a solid do not add up to it');
    for (const entry of scope.subShapes(shape, 'FACE').flatMap(imagesOf).map(entryOf)) {
      entry.sides.owners.push(body);
      if (solids.length === 0) entry.lastSheet = body;
    }
  });
  for (const { solid, label, body } of pieces) {
    for (const face of scope.subShapes(solid, 'FACE')) {
      const entry = entryOf(face);
      const orientation = face.Orientation();
      if (orientation !== 'TopAbs_REVERSED') entry.sides.back = label;
      if (orientation !== 'TopAbs_FORWARD') entry.sides.front = label;
      // A later solid cuts a hole in a sheet that runs through it, but not in one that lies on its surface.
      if (!entry.sides.owners.includes(body)) entry.lastSolid = Math.max(entry.lastSolid, body);
      // A wall that a later shape has carved out of metal is that metal's too.
      if (label === VOID && !entry.sides.owners.includes(body)) entry.sides.owners.push(body);
    }
  }
  return {
    pieces,
    faces: faces.filter(
      ({ sides: { front, back }, lastSheet, lastSolid }) => front !== back || (front !== VOID && lastSheet > lastSolid),
    ),
  };
}
