import { DisjointSets } from '../base/disjoint-sets.js';
import type { Scene } from '../geometry/scene.js';
import type { Skeleton } from '../geometry/skeleton.js';
import { edgeKey } from './skin.js';

/** A triangle of a wall or an interface, counter-clockwise as seen from its sheet's front. */
export interface SheetTriangle {
  corners: readonly number[];
  sheet: number;
}

/** The ridge that an edge from a to b lies on, if any, and whether it runs the same way. */
export type RidgeFinder = (a: number, b: number) => { ridge: number; isForward: boolean } | undefined;

/**
 * For each triangle, its face: the connected part of its sheet between ridges. Faces are in the order of their first
 * bodies, then of their sheets, then of the ridges round them, so the size of the mesh has no say.
 */
export function numberFaces(
  { sheets }: Scene,
  { ridges }: Skeleton,
  triangles: SheetTriangle[],
  ridgeAlong: RidgeFinder,
): Int32Array {
  const parts = new DisjointSets(triangles.length);
  const firstAt = sheets.map(() => new Map<number, number>());
  const firstFlanks = triangles.map(({ corners, sheet }, triangle) => {
    let first = 2 * ridges.length;
    corners.forEach((a, i) => {
      const b = corners[(i + 1) % 3];
      const found = ridgeAlong(a, b);
      if (found && !ridges[found.ridge].isCrease) {
        first = Math.min(first, 2 * found.ridge + Number(found.isForward));
        return;
      }
      const neighbour = firstAt[sheet].get(edgeKey(a, b));
      if (neighbour === undefined) firstAt[sheet].set(edgeKey(a, b), triangle);
      else parts.join(neighbour, triangle);
    });
    return first;
  });

  const { labels, count } = parts.label();
  const faces = Array.from({ length: count }, (_, part) => ({ part, sheet: 0, flank: Infinity }));
  labels.forEach((part, triangle) => {
    faces[part].sheet = triangles[triangle].sheet;
    faces[part].flank = Math.min(faces[part].flank, firstFlanks[triangle]);
  });
  const firstBodies = sheets.map((sheet) => sheet.faces.reduce((least, { body }) => Math.min(least, body), Infinity));
  faces.sort((a, b) => firstBodies[a.sheet] - firstBodies[b.sheet] || a.sheet - b.sheet || a.flank - b.flank);
  const numbers = new Int32Array(count);
  for (const [number, { part }] of faces.entries()) numbers[part] = number;
  return labels.map((part) => numbers[part]);
}
