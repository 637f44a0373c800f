import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';
import { InputError } from '../../base/errors.js';
import { formatPoint } from '../../geometry/vector.js';
import type { Skeleton } from './skeleton.js';

/** Clockwise triangles. Half-edge e starts at corner e, and belongs to triangle ⌊e / 3⌋. */
export interface Triangulation {
  /** The skeleton's points, and then four that frame them. */
  coordinates: Float64Array;
  corners: Uint32Array;
  /** The half-edge that runs the other way. */
  twins: Int32Array;
  /** The link that each half-edge lies on, or −1. */
  edgeLinks: Int32Array;
  /** The shape that fills each triangle, or −1. */
  shapes: Int32Array;
}

export function nextEdge(edge: number): number {
  return edge % 3 === 2 ? edge - 2 : edge + 1;
}

/** Gives each triangle the shape of a neighbour that no link parts it from. */
function flood({ twins, edgeLinks, shapes }: Triangulation): void {
  const pending = Array.from(shapes.keys()).filter((triangle) => shapes[triangle] >= 0);
  for (const triangle of pending) {
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const neighbour = Math.floor(twins[edge] / 3);
      if (edgeLinks[edge] >= 0 || shapes[neighbour] !== -1) continue;
      shapes[neighbour] = shapes[triangle];
      pending.push(neighbour);
    }
  }
}

/** The Delaunay triangulation of the skeleton's points that has all of its links as edges. */
export function triangulate(skeleton: Skeleton, span: number): Triangulation {
  const [x, y] = skeleton.point(0);
  // An irregular frame keeps the rows of points along straight walls off the convex hull.
  const frame = [-2.1, -2.3, 2.2, -2.5, 2.4, 2.7, -2.6, 2.9].map((offset, at) => (at % 2 ? y : x) + offset * span);
  const coordinates = Float64Array.from(skeleton.coordinates.concat(frame));
  const delaunay = new Delaunator(coordinates);
  const constrainer = new Constrainautor(delaunay);
  for (const { points } of skeleton.links) {
    try {
      constrainer.constrainOne(...points);
    } catch (cause) {
      throw new InputError(
        `The cross-section cannot be meshed near ${formatPoint(skeleton.point(points[0]))}, where outlines almost meet. Let them touch exactly, or move them apart.`,
        { cause },
      );
    }
  }
  const { triangles: corners, halfedges: twins } = delaunay;
  const edgeLinks = new Int32Array(corners.length).fill(-1);
  const shapes = new Int32Array(corners.length / 3).fill(-1);
  skeleton.links.forEach(({ points, border }, link) => {
    const forward = constrainer.findEdge(...points);
    [twins[forward], forward].forEach((edge, side) => {
      edgeLinks[edge] = link;
      shapes[Math.floor(edge / 3)] = border.sides[side];
    });
  });
  const triangulation = { coordinates, corners, twins, edgeLinks, shapes };
  flood(triangulation);
  return triangulation;
}
