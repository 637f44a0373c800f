import { addScaled, areaVector, distance, dot, length, pointAt, subtract, type Vec3 } from '../geometry/vector.js';
import type { Mesh } from './mesh.js';
import { sideCorners, sideLattice } from './sides.js';

/** A curved side is taken as flat pieces, this many along each edge. They miss it by 1/64 of its own sag. */
const PIECES = 8;

function segmentDistance(point: Vec3, from: Vec3, to: Vec3): number {
  const along = subtract(to, from);
  const share = dot(subtract(point, from), along) / dot(along, along);
  return distance(point, addScaled(from, along, Math.min(1, Math.max(0, share || 0))));
}

function triangleDistance(point: Vec3, corners: [Vec3, Vec3, Vec3]): number {
  const normal = areaVector(...corners);
  const edges = corners.map((corner, k) => [corner, corners[(k + 1) % 3]] as const);
  return edges.every((ends) => dot(areaVector(...ends, point), normal) > 0)
    ? Math.abs(dot(subtract(point, corners[0]), normal)) / length(normal)
    : Math.min(...edges.map((ends) => segmentDistance(point, ...ends)));
}

function sideDistance(mesh: Mesh, side: number, point: Vec3): number {
  const rows = sideLattice(mesh, side, mesh.curved ? PIECES : 1);
  let least = Infinity;
  for (const [index, row] of rows.entries()) {
    const next = rows[index + 1];
    for (let k = 0; k + 1 < row.length; k++) {
      if (!next) least = Math.min(least, segmentDistance(point, row[k], row[k + 1]));
      else least = Math.min(least, triangleDistance(point, [row[k], row[k + 1], next[k]]));
      if (next?.[k + 1]) least = Math.min(least, triangleDistance(point, [row[k + 1], next[k + 1], next[k]]));
    }
  }
  return least;
}

/** From a point to each set of sides. A set that cannot be the nearest, nor as near, may get Infinity. */
export function distancesToSides(mesh: Mesh, sets: readonly number[][], point: Vec3): number[] {
  const cornersOf = (side: number) => sideCorners(mesh, side).map((node) => pointAt(mesh.nodes, node));
  let reach = Infinity;
  for (const sides of sets) for (const side of sides) reach = Math.min(reach, distance(point, cornersOf(side)[0]));
  return sets.map((sides) =>
    sides.reduce((least, side) => {
      const [first, ...others] = cornersOf(side);
      const width = Math.max(...others.map((corner) => distance(first, corner)));
      if (distance(point, first) - 1.5 * width > reach) return least;
      const found = sideDistance(mesh, side, point);
      reach = Math.min(reach, found);
      return Math.min(least, found);
    }, Infinity),
  );
}
