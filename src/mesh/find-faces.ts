import { DisjointSets } from '../base/disjoint-sets.js';
import { addScaled, distance, dot, normalize, pointAt, subtract, type Vec3 } from '../geometry/vector.js';
import { EdgeTable } from './edge-table.js';
import type { FacetFinder } from './facet-finder.js';
import type { Mesh } from './mesh.js';
import { oppositeSides, pointOnSide, sideCorners, sideLattice } from './sides.js';

/** A fold above this angle parts two faces. Straight cells fold on any curved wall, by 40° with nine to a circle. */
const FOLD_DEGREES = { curved: 15, straight: 41 };
/** Of a facet's width. Some formats keep only six or seven digits. */
const FLATNESS = 1e-4;

export interface FoundFace {
  isFlat: boolean;
  sides: number[];
}

/** Where facets meet: an edge, or in a cross-section a node given twice. */
interface Seam {
  nodes: [number, number];
  facets: number[];
}

/** The facets that are outer, between two parts or in a surface, each with a text of what lies beside it. */
function shapeFacets(finder: FacetFinder): { sides: number[]; settings: string[] } {
  const { mesh } = finder;
  const groups = new Map<number, string>();
  for (const [index, { facets }] of mesh.surfaces.entries())
    for (const side of finder.find(facets)) groups.set(side, `${groups.get(side) ?? ''} ${index}`);
  const partAt = (side: number) => (side < 0 ? -1 : mesh.cellParts[Math.floor(side / (mesh.dimension + 1))]);
  const [sides, settings]: [number[], string[]] = [[], []];
  oppositeSides(mesh).forEach((other, side) => {
    const [near, far] = [partAt(side), partAt(other)];
    if ((other >= 0 && other < side) || (near === far && !groups.has(side))) return;
    sides.push(side);
    settings.push(`${Math.min(near, far)} ${Math.max(near, far)}${groups.get(side) ?? ''}`);
  });
  return { sides, settings };
}

function seamsOf(corners: number[][]): Seam[] {
  const numbers = new EdgeTable();
  const seams: Seam[] = [];
  for (const [facet, own] of corners.entries()) {
    for (const [k, from] of own.entries()) {
      const to = own.length === 2 ? from : own[(k + 1) % 3];
      if (numbers.get(from, to) < 0) numbers.add(from, to, seams.push({ nodes: [from, to], facets: [] }) - 1);
      seams[numbers.get(from, to)].facets.push(facet);
    }
  }
  return seams;
}

function isFlatSide(mesh: Mesh, side: number): boolean {
  if (!mesh.curved) return true;
  const { position, normal } = pointOnSide(mesh, side, [1, 0, 0]);
  const [across, points] = [normalize(normal), sideLattice(mesh, side, mesh.curved.degree).flat()];
  const width = Math.max(...points.map((point) => distance(point, position)));
  return points.every((point) => Math.abs(dot(across, subtract(point, position))) <= FLATNESS * width);
}

/** The angle in radians by which two sides fold, in the middle of their seam. */
function foldAt(mesh: Mesh, sides: number[], [from, to]: Seam['nodes']): number {
  const [a, b] = sides.map((side) => {
    const corners = sideCorners(mesh, side);
    const weights = corners.map((node) => (Number(node === from) + Number(node === to)) / 2);
    const { position, normal } = pointOnSide(mesh, side, weights);
    const away = subtract(pointAt(mesh.nodes, corners[weights.indexOf(0)]), position);
    const edge: Vec3 =
      from === to ? [0, 0, 1] : normalize(subtract(pointAt(mesh.nodes, to), pointAt(mesh.nodes, from)));
    return { normal: normalize(normal), away: addScaled(away, edge, -dot(away, edge)) };
  });
  // Parallel normals are also those of a facet that is folded back on its neighbour.
  return dot(a.away, b.away) > 0 ? Math.PI : Math.acos(Math.min(1, Math.abs(dot(a.normal, b.normal))));
}

/**
 * The faces of a mesh that lists none, in no particular order. Facets make one face while they lie in the same
 * surfaces, have the same parts beside them, and meet without a fold. A plane is a face of its own even where it joins
 * a curved face smoothly. On straight cells that takes a node inside it, unless `isExact` says that no flat facet
 * stands for a curved one.
 */
export function findFaces(finder: FacetFinder, isExact: boolean): FoundFace[] {
  const { mesh } = finder;
  const { sides, settings } = shapeFacets(finder);
  const corners = sides.map((side) => sideCorners(mesh, side));
  const isFlat = sides.map((side) => isFlatSide(mesh, side));
  const isCurved = isExact || isFlat.includes(false);
  const seams = seamsOf(corners).map(({ nodes, facets }) => {
    const isPair = facets.length === 2 && settings[facets[0]] === settings[facets[1]];
    const fold = isPair ? foldAt(mesh, [sides[facets[0]], sides[facets[1]]], nodes) : Math.PI;
    return { nodes, facets, fold, isLevel: fold < 10 * FLATNESS && facets.every((facet) => isFlat[facet]) };
  });

  const sets = new DisjointSets(sides.length);
  const rimNodes = new Set<number>();
  for (const { nodes, facets, isLevel } of seams) {
    if (isLevel) sets.join(facets[0], facets[1]);
    else for (const node of nodes) rimNodes.add(node);
  }
  const patches = sets.label().labels;
  const planes = new Set(
    patches.filter((_, facet) => isFlat[facet] && (isCurved || corners[facet].some((node) => !rimNodes.has(node)))),
  );
  const gentlest = (FOLD_DEGREES[isCurved ? 'curved' : 'straight'] * Math.PI) / 180;
  for (const { facets, fold } of seams)
    if (fold < gentlest && !facets.some((facet) => planes.has(patches[facet]))) sets.join(facets[0], facets[1]);

  const { labels, count } = sets.label();
  const members = Array.from({ length: count }, (): number[] => []);
  for (const [facet, face] of labels.entries()) members[face].push(facet);
  return members.map((facets) => ({
    isFlat: facets.every((facet) => isFlat[facet] && patches[facet] === patches[facets[0]]),
    sides: facets.map((facet) => sides[facet]),
  }));
}
