import { InputError } from '../base/errors.js';
import type { Body, Face } from './body.js';
import { type Bounds, diagonal, overlap, unite } from './bounds.js';
import type { Cut, Model, Solid } from './model.js';
import { joinedSurface } from './overlapping-faces.js';
import { bodyOf } from './shapes.js';
import { frameAlong, toLocal } from './transform.js';
import { dot, formatPoint, interpolate, length, type Vec3 } from './vector.js';

/** The label of metal, and of all that lies outside the shapes. Other labels count the regions from 0. */
export const VOID = -1;

interface PlacedBody extends Body {
  solid: Solid;
  label: number;
}

/** One surface, with the faces of all the solids that lie in it. */
export interface Sheet {
  /** Its foot and normal stand for the whole sheet. */
  surface: Face;
  faces: { face: Face; body: number }[];
  bounds: Bounds;
}

/** What a sheet separates at some point. Only a foil may have the same on both sides. */
export interface Sides {
  /** The labels on the side that the sheet's normal points to, and on the other. */
  front: number;
  back: number;
  /** The bodies whose boundary passes there. */
  owners: number[];
}

/** A model's solids, and then its cuts, as bodies whose coincident faces have been matched. */
export interface Scene {
  bodies: PlacedBody[];
  regionNames: string[];
  sheets: Sheet[];
  /** Of all that is not metal. */
  bounds: Bounds;
  /** The diagonal of `bounds`. */
  extent: number;
  tolerance: number;
}

/** Faces closer than `touching`, as a share of the model's diagonal, are taken to touch. */
export function sceneOf({ solids, cuts = [] }: Model, touching = 1e-7): Scene {
  const regionNames = [...new Set(solids.filter((solid) => !solid.metal).map((solid) => solid.name))];
  if (regionNames.length === 0) {
    throw new InputError(
      'The geometry has no volume to mesh. Metal is carved out: start with the shape that it encloses.',
    );
  }
  const place = (solid: Solid): PlacedBody => ({
    ...bodyOf(solid),
    solid,
    label: solid.metal ? VOID : regionNames.indexOf(solid.name),
  });
  const placed = solids.map(place);
  const bounds = unite(placed.filter((body) => body.label !== VOID).map((body) => body.bounds));
  const extent = diagonal(bounds);
  const bodies = [...placed, ...cuts.map((cut) => place(blockBeyond(cut, bounds)))];
  const tolerance = bodies.reduce((largest, body) => Math.max(largest, body.uncertainty), touching * extent);
  return { bodies, regionNames, sheets: matchFaces(bodies, bounds, tolerance), bounds, extent, tolerance };
}

export function labelAt({ bodies }: Scene, p: Vec3): number {
  for (let body = bodies.length - 1; body >= 0; body--) if (bodies[body].contains(p)) return bodies[body].label;
  return VOID;
}

/** What a sheet separates at one of its points, or undefined if it is out of view there. */
export function sidesAt({ bodies, tolerance }: Scene, sheet: Sheet, p: Vec3): Sides | undefined {
  const present = sheet.faces.filter(({ face }) => face.contains(p, tolerance));
  if (present.length === 0) return undefined;
  const { normal } = sheet.surface.foot(p);
  let front: number | undefined;
  let back: number | undefined;
  let hasFoil = false;
  for (let index = bodies.length - 1; index >= 0 && (front === undefined || back === undefined); index--) {
    const { label } = bodies[index];
    const face = present.find(({ body }) => body === index)?.face;
    if (!face) {
      if (!bodies[index].contains(p)) continue;
      front ??= label;
      back ??= label;
    } else if (isFoil(bodies[index].solid)) hasFoil = true;
    else if (face === sheet.surface || dot(face.foot(p).normal, normal) > 0) back ??= label;
    else front ??= label;
  }
  front ??= VOID;
  back ??= VOID;
  const isInView = front !== back || (hasFoil && front !== VOID);
  return isInView ? { front, back, owners: present.map(({ body }) => body) } : undefined;
}

export function isFoil({ shape }: Solid): boolean {
  return shape.kind === 'foil';
}

export function sheetContains(sheet: Sheet, p: Vec3, tolerance: number): boolean {
  return sheet.faces.some(({ face }) => face.contains(p, tolerance));
}

/** For messages: a point, and the solids whose boundaries pass within `reach` of it. */
export function describePlace({ bodies }: Scene, p: Vec3, reach: number): string {
  const near = bodies.filter((body) => body.faces.some((face) => face.contains(p, reach)));
  const names = [...new Set(near.map((body) => `"${body.solid.name}"`))];
  return names.length > 0 ? `near ${formatPoint(p)}, at ${names.join(' and ')}` : `near ${formatPoint(p)}`;
}

/** A block of metal that stands on the cut's plane and holds all of the model on that side. */
function blockBeyond({ name, point, normal }: Cut, bounds: Bounds): Solid {
  if (!(length(normal) > 0)) throw new InputError(`The plane "${name}" has a normal of no length.`);
  const transform = frameAlong(point, normal);
  const [x, y, z] = toLocal(transform, interpolate(bounds.min, bounds.max, 0.5));
  const reach = diagonal(bounds);
  const shape = {
    kind: 'box',
    min: [x - reach, y - reach, 0],
    max: [x + reach, y + reach, Math.abs(z) + reach],
  } as const;
  return { name, shape, transform, metal: true };
}

function matchFaces(bodies: PlacedBody[], within: Bounds, tolerance: number): Sheet[] {
  // A sheet's first face stands for it, so closed forms come first, and large faces before small.
  const isExact = ({ form }: Face): number => Number(form === 'flat' || form === 'curved');
  const faces = bodies
    .flatMap(({ faces }, body) => faces.map((face) => ({ face, body })))
    .filter(({ face }) => overlap(face.bounds, within, tolerance))
    .sort((a, b) => isExact(b.face) - isExact(a.face) || diagonal(b.face.bounds) - diagonal(a.face.bounds));
  const sheets: Sheet[] = [];
  for (const entry of faces) {
    const { face } = entry;
    const stride = Math.ceil(face.tiles.length / 50);
    const probes = face.tiles
      .filter((_, i) => i % stride === 0)
      .flat()
      .filter((p) => isExact(face) || face.contains(p, tolerance));
    const matching = sheets.filter(
      ({ surface, bounds }) =>
        (surface.form === 'flat') === (face.form === 'flat') &&
        overlap(bounds, face.bounds, tolerance) &&
        probes.length > 0 &&
        probes.every((p) =>
          isExact(surface) ? Math.abs(surface.foot(p).height) <= tolerance : surface.contains(p, tolerance),
        ),
    );
    const [sheet, ...joined] = matching;
    if (!sheet) {
      sheets.push(joinOverlapping({ surface: face, faces: [entry], bounds: face.bounds }, sheets, tolerance));
      continue;
    }
    const isBackOf = (other: Face): boolean =>
      probes.some(
        (p) =>
          other.contains(p, tolerance) &&
          face.contains(p, tolerance) &&
          dot(other.foot(p).normal, face.foot(p).normal) < 0,
      );
    if (sheet.faces.some((other) => other.body === entry.body && isBackOf(other.face))) {
      throw new InputError(
        `"${bodies[entry.body].solid.name}" is thinner than ${tolerance.toPrecision(2)}, which is too thin to mesh in a model of this size. ` +
          'Make it thicker, and check its unit.',
      );
    }
    for (const other of joined) sheets.splice(sheets.indexOf(other), 1);
    sheet.faces.push(entry, ...joined.flatMap((other) => other.faces));
    sheet.bounds = unite(sheet.faces.map(({ face }) => face.bounds));
  }
  return sheets;
}

/** Takes out of `sheets` those of other bodies that share part of their facets' surface with a new one, and unites them. */
function joinOverlapping(fresh: Sheet, sheets: Sheet[], tolerance: number): Sheet {
  const [{ face, body }] = fresh.faces;
  if (face.form !== 'faceted') return fresh;
  let whole = fresh;
  for (const sheet of sheets.filter(({ faces }) => faces.some((other) => other.body !== body))) {
    const surface = joinedSurface(sheet.surface, whole.surface, tolerance);
    if (!surface) continue;
    sheets.splice(sheets.indexOf(sheet), 1);
    whole = { surface, faces: [...sheet.faces, ...whole.faces], bounds: surface.bounds };
  }
  return whole;
}
