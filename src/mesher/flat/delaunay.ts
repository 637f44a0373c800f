import { incircle, orient2d } from 'robust-predicates';
import type { Vec2 } from '../../geometry/vector.js';

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

/**
 * A Delaunay triangulation that grows point by point (Bowyer and Watson), in the layout of Delaunator. That library's
 * circle test is inexact, and fails where corners are graded by more than about 1e8.
 */
export class Delaunay {
  /** x and y of each point. The first three are those of a triangle around all others. */
  readonly coordinates: number[];
  /** Clockwise. Half-edge e starts at corner e, and belongs to triangle ⌊e / 3⌋. */
  readonly corners = [0, 1, 2];
  /** The half-edge that runs the other way, or −1. */
  readonly twins = [-1, -1, -1];
  /** A half-edge that starts at each point. */
  private readonly leaving = [0, 1, 2];

  /** For points within `reach` of a centre. */
  constructor([x, y]: Vec2, reach: number) {
    this.coordinates = [x - 4 * reach, y - 3 * reach, x, y + 5 * reach, x + 4 * reach, y - 3 * reach];
  }

  /** Adds a point and returns its number. The search for its place starts at the point `near`. */
  insert([x, y]: Vec2, near: number): number {
    const { corners, twins, leaving } = this;
    const point = this.coordinates.push(x, y) / 2 - 1;
    const start = this.locate(x, y, Math.floor(leaving[near] / 3));
    leaving.push(leaving[near]);
    if (!this.circleHolds(start, x, y)) return point;
    const cavity = [start];
    const rim: { from: number; to: number; twin: number }[] = [];
    for (const triangle of cavity) {
      for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
        const neighbour = Math.floor(twins[edge] / 3);
        if (cavity.includes(neighbour)) continue;
        if (neighbour >= 0 && this.circleHolds(neighbour, x, y)) cavity.push(neighbour);
        else rim.push({ from: corners[edge], to: corners[nextEdge(edge)], twin: twins[edge] });
      }
    }
    cavity.push(corners.length / 3, corners.length / 3 + 1);
    corners.push(0, 0, 0, 0, 0, 0);
    twins.push(0, 0, 0, 0, 0, 0);
    rim.forEach(({ from, to, twin }, index) => {
      const edge = 3 * cavity[index];
      corners[edge] = from;
      corners[edge + 1] = to;
      corners[edge + 2] = point;
      twins[edge] = twin;
      if (twin >= 0) twins[twin] = edge;
      leaving[from] = edge;
    });
    for (const triangle of cavity) {
      const following = leaving[corners[3 * triangle + 1]];
      twins[3 * triangle + 1] = following + 2;
      twins[following + 2] = 3 * triangle + 1;
    }
    leaving[point] = 3 * start + 2;
    return point;
  }

  private locate(x: number, y: number, first: number): number {
    const { coordinates: xy, corners, twins } = this;
    let triangle = first;
    for (let side = 0; side < 3; side++) {
      const edge = 3 * triangle + side;
      const a = 2 * corners[edge];
      const b = 2 * corners[nextEdge(edge)];
      if (orient2d(xy[a], xy[a + 1], xy[b], xy[b + 1], x, y) >= 0 || twins[edge] < 0) continue;
      triangle = Math.floor(twins[edge] / 3);
      side = -1;
    }
    return triangle;
  }

  private circleHolds(triangle: number, x: number, y: number): boolean {
    const { coordinates: xy, corners } = this;
    const a = 2 * corners[3 * triangle];
    const b = 2 * corners[3 * triangle + 1];
    const c = 2 * corners[3 * triangle + 2];
    return incircle(xy[a], xy[a + 1], xy[b], xy[b + 1], xy[c], xy[c + 1], x, y) < 0;
  }
}
