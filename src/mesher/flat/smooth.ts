import { nextEdge } from './delaunay.js';
import type { Triangulation } from './triangulation.js';

/** 4√3 · area over the sum of the squared sides: 1 if equilateral, and negative if the triangle has turned over. */
function shapeOf({ coordinates, corners }: Triangulation, edge: number): number {
  const a = 2 * corners[edge];
  const b = 2 * corners[nextEdge(edge)];
  const c = 2 * corners[nextEdge(nextEdge(edge))];
  const ux = coordinates[b] - coordinates[a];
  const uy = coordinates[b + 1] - coordinates[a + 1];
  const vx = coordinates[c] - coordinates[a];
  const vy = coordinates[c + 1] - coordinates[a + 1];
  return (Math.sqrt(3) * (uy * vx - ux * vy)) / (ux * ux + uy * uy + vx * vx + vy * vy - ux * vx - uy * vy);
}

/** Moves each point that is on no link to the mean of its neighbours, if its worst triangle gains by that. */
export function smooth(mesh: Triangulation): void {
  const { coordinates, corners, twins, edgeLinks, shapes } = mesh;
  const visited = new Uint8Array(coordinates.length / 2);
  edgeLinks.forEach((link, edge) => {
    if (link >= 0) visited[corners[edge]] = 1;
  });
  corners.forEach((point, first) => {
    if (visited[point] || shapes[Math.floor(first / 3)] < 0) return;
    visited[point] = 1;
    const spokes = [first];
    for (let edge = nextEdge(twins[first]); edge !== first; edge = nextEdge(twins[edge])) spokes.push(edge);
    const worst = (): number => spokes.reduce((least, edge) => Math.min(least, shapeOf(mesh, edge)), 1);
    const [before, x, y] = [worst(), coordinates[2 * point], coordinates[2 * point + 1]];
    for (let axis = 0; axis < 2; axis++) {
      const sum = spokes.reduce((total, edge) => total + coordinates[2 * corners[twins[edge]] + axis], 0);
      coordinates[2 * point + axis] = sum / spokes.length;
    }
    if (worst() <= before) coordinates.set([x, y], 2 * point);
  });
}
