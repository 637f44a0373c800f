import { InputError } from '../base/errors.js';
import { FacetFinder, meshBounds } from '../mesh/facet-finder.js';
import type { Mesh, Surface } from '../mesh/mesh.js';
import { findGroups, groupKey, matchGroups } from './groups.js';
import { type OpenStudy, overlay } from './open.js';
import { entryName, isFoilEntry } from './placement.js';
import { matchName } from './spelling.js';
import type { BoundarySettings } from './study.js';
import { located, type StudyPath } from './study-error.js';

/** With neither value, metal has no loss. */
export type WallLoss = Pick<BoundarySettings, 'conductivity' | 'surfaceResistance'>;

/** Facets with one boundary condition. No facet lies in two walls. */
export interface Wall extends WallLoss {
  name: string;
  type: 'pec' | 'pmc';
  /** Corner nodes, `dimension` to a facet. Only metal may lie within the volume. */
  facets: Int32Array;
  symmetry: boolean;
  plane?: Plane;
}

export interface Plane {
  /** 0, 1 or 2 for x, y or z. */
  axis: number;
  position: number;
}

interface Boundary {
  settings: BoundarySettings;
  path: StudyPath;
}

const DEFAULT = 'default';

export function planeOf({ plane }: BoundarySettings): Plane | undefined {
  const positions = [plane?.x, plane?.y, plane?.z];
  const axis = positions.findIndex((position) => position !== undefined);
  return axis < 0 ? undefined : { axis, position: positions[axis] ?? 0 };
}

function lossOf({ conductivity, surfaceResistance }: BoundarySettings): WallLoss | undefined {
  if (conductivity !== undefined) return { conductivity };
  return surfaceResistance === undefined ? undefined : { surfaceResistance };
}

/** The study's boundaries and the overrides, merged under each surface's own name. */
export function boundariesOf(open: OpenStudy, surfaces: readonly Omit<Surface, 'facets'>[]): Map<string, Boundary> {
  const owner = open.study.geometry ? 'The geometry' : 'The mesh';
  const boundaries = new Map<string, Boundary>();
  const add = (key: string, changes: BoundarySettings, path: StudyPath) => {
    const planes = [...boundaries].filter(([, { settings }]) => settings.plane).map(([name]) => name);
    const name =
      matchName(key, [DEFAULT, ...planes]) ??
      (changes.plane
        ? key
        : groupKey(
            located(
              (cause) => open.error(path, cause),
              () => findGroups(surfaces, key, 'surface', owner),
            )[0],
          ));
    if (name === DEFAULT && (changes.plane || changes.symmetry)) {
      throw open.error(path, '"default" stands for all other walls. Give a plane its own name.');
    }
    const earlier = boundaries.get(name);
    if (earlier && path.length > 0) throw open.error(path, `the boundary "${name}" is given twice. Remove one.`);
    const { conductivity: _, surfaceResistance: __, ...lossless } = earlier?.settings ?? {};
    const kept = changes.type === 'pmc' || lossOf(changes) ? lossless : (earlier?.settings ?? {});
    boundaries.set(name, { settings: overlay<BoundarySettings>(kept, changes), path: earlier?.path ?? path });
  };
  for (const [key, settings] of Object.entries(open.study.boundaries)) add(key, settings, ['boundaries', key]);
  for (const [key, settings] of open.overrides.boundaries ?? []) add(key, settings, []);
  return boundaries;
}

function facetsOnPlane(finder: FacetFinder, { axis, position }: Plane, symmetry: boolean): number[] {
  const { min, max } = meshBounds(finder.mesh);
  // Some formats keep only six or seven digits.
  const tolerance = 1e-6 * Math.max(...max.map((high, other) => high - min[other]));
  const name = 'xyz'[axis];
  const extent = `The mesh runs from ${name} = ${Number(min[axis].toPrecision(7))} to ${Number(max[axis].toPrecision(7))}.`;
  const runsThrough = min[axis] < position - tolerance && max[axis] > position + tolerance;
  if (symmetry && runsThrough) {
    throw new InputError(
      `the symmetry plane ${name} = ${position} runs through the mesh, and a mesh file is not cut. ${extent}`,
    );
  }
  const facets = finder.outerFacets((node) => Math.abs(finder.mesh.nodes[3 * node + axis] - position) <= tolerance);
  if (facets.length > 0) return facets;
  throw new InputError(
    `no wall lies on the plane ${name} = ${position}. ${extent}${runsThrough ? ' To cut geometry there, add symmetry: true.' : ''}`,
  );
}

function facetsOfSurface(
  finder: FacetFinder,
  name: string,
  { type, symmetry }: BoundarySettings,
  warn: (message: string) => void,
): number[] {
  const all = matchGroups(finder.mesh.surfaces, name).flatMap(({ facets }) => finder.find(facets));
  if (all.includes(-1)) {
    throw new InputError(
      `the surface "${name}" has faces that belong to no cell. Embed it in the volume, and mesh again.`,
    );
  }
  if (all.length === 0) throw new InputError(`the surface "${name}" has no faces.`);
  if (type !== 'pmc' && !symmetry) return all;
  const outer = all.filter((facet) => finder.isOuter(facet));
  const what = symmetry ? 'a symmetry plane' : 'a magnetic wall';
  if (outer.length === 0)
    throw new InputError(`the surface "${name}" lies inside the volume, and ${what} must be on the outside.`);
  if (outer.length < all.length)
    warn(`Only the outer faces of "${name}" are ${what}. Those inside the volume stay open.`);
  return outer;
}

/** The place in the study of each sheet of metal that is drawn among solids and has faces in the mesh, by its name. */
function foilsOf({ study }: OpenStudy, { dimension, surfaces }: Mesh): Map<string, StudyPath> {
  const foils = new Map<string, StudyPath>();
  for (const [index, entry] of (dimension === 3 ? (study.geometry ?? []) : []).entries()) {
    const name = entryName(entry, index);
    if (isFoilEntry(entry) && surfaces.some((surface) => surface.name === name && surface.facets.length > 0))
      foils.set(name, ['geometry', index]);
  }
  return foils;
}

/**
 * Finds the facets of each boundary. Where boundaries overlap, a drawn sheet of metal holds over a plane, a plane
 * over a surface, and a smaller surface over a larger. Outer facets in no wall are metal with the loss of `defaultWall`.
 */
export function assignWalls(
  open: OpenStudy,
  mesh: Mesh,
  warn: (message: string) => void,
): { walls: Wall[]; defaultWall: WallLoss; settings: Record<string, BoundarySettings> } {
  const boundaries = boundariesOf(open, mesh.surfaces);
  const settings = Object.fromEntries([...boundaries].map(([name, boundary]) => [name, boundary.settings]));
  const fallback = boundaries.get(DEFAULT)?.settings ?? {};
  const defaultWall = lossOf(fallback) ?? {};
  boundaries.delete(DEFAULT);
  const foils = foilsOf(open, mesh);
  for (const [name, path] of foils) if (!boundaries.has(name)) boundaries.set(name, { settings: {}, path });
  if (boundaries.size === 0 && fallback.type !== 'pmc') return { walls: [], defaultWall, settings };

  const finder = new FacetFinder(mesh);
  const chosen = [...boundaries].map(([name, { settings, path }]) => {
    const plane = planeOf(settings);
    const facets = located(
      (cause) => open.error(path, cause),
      () =>
        plane
          ? facetsOnPlane(finder, plane, settings.symmetry ?? false)
          : facetsOfSurface(finder, name, settings, warn),
    );
    return { name, settings, path, plane, facets };
  });
  const rank = ({ name, plane }: (typeof chosen)[number]): number => (plane ? 1 : foils.has(name) ? 0 : 2);
  chosen.sort((a, b) => rank(a) - rank(b) || a.facets.length - b.facets.length);

  const owners = new Map<number, string>();
  const claim = (name: string, facets: number[]) =>
    finder.corners(facets.filter((facet) => !owners.has(facet) && owners.set(facet, name)));
  const walls = chosen.map(({ name, settings, path, plane, facets }): Wall => {
    const { type = 'pec', symmetry = false } = settings;
    const own = claim(name, facets);
    if (own.length === 0) {
      throw open.error(
        path,
        `every face of "${name}" belongs to "${owners.get(facets[0])}" too. Remove one of the two boundaries.`,
      );
    }
    const loss = type === 'pec' && !symmetry ? (lossOf(settings) ?? defaultWall) : {};
    return { name, type, facets: own, symmetry, plane, ...loss };
  });
  if (fallback.type === 'pmc') {
    // What is drawn as metal stays metal.
    const metal = (open.study.geometry ?? []).flatMap((entry, index) =>
      entry.metal || entry.strip ? [entryName(entry, index)] : [],
    );
    for (const { name, facets } of mesh.surfaces) if (name && metal.includes(name)) claim(name, finder.find(facets));
    walls.push({ name: DEFAULT, type: 'pmc', facets: claim(DEFAULT, finder.outerFacets()), symmetry: false });
  }
  return { walls, defaultWall, settings };
}

/** The facets of all walls of one type. */
export function wallFacets(walls: readonly Wall[], type: Wall['type']): Int32Array {
  return Int32Array.from(walls.filter((wall) => wall.type === type).flatMap(({ facets }) => Array.from(facets)));
}

/** The mesh with a surface for each wall that was chosen by a plane, so that a saved mesh can name it. */
export function withWallSurfaces(mesh: Mesh, walls: readonly Wall[]): Mesh {
  const unnamed = walls.filter(({ name, plane }) => plane && !mesh.surfaces.some((surface) => surface.name === name));
  const lastId = mesh.surfaces.reduce((highest, { id }) => Math.max(highest, id), 0);
  const added = unnamed.map(({ name, facets }, index) => ({ id: lastId + 1 + index, name, facets }));
  return { ...mesh, surfaces: [...mesh.surfaces, ...added] };
}
