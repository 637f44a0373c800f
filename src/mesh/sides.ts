import type { Vec3 } from '../geometry/vector.js';
import { mapPoint } from './cell-shape.js';
import { EdgeTable } from './edge-table.js';
import type { Mesh } from './mesh.js';
import { buildTopology } from './topology.js';

// A side is a facet as one cell sees it. It is known by the position in `mesh.cells` of the corner opposite it.

/** For each side, the same facet in the neighbouring cell, or −1 on the outside. */
export function oppositeSides(mesh: Mesh): Int32Array {
  const { cells, nodes, dimension } = mesh;
  const opposite = new Int32Array(cells.length).fill(-1);
  const pair = (first: number, second: number): void => {
    opposite[first] = second;
    opposite[second] = first;
  };
  if (dimension === 2) {
    const edges = new EdgeTable();
    for (let side = 0; side < cells.length; side++) {
      const [from, to] = sideCorners(mesh, side);
      if (edges.get(from, to) < 0) edges.add(from, to, side);
      else pair(edges.get(from, to), side);
    }
    return opposite;
  }
  const { cellFaces, faces } = buildTopology(cells, nodes.length / 3);
  const firsts = new Int32Array(faces.length / 3).fill(-1);
  for (let side = 0; side < cells.length; side++) {
    if (firsts[cellFaces[side]] < 0) firsts[cellFaces[side]] = side;
    else pair(firsts[cellFaces[side]], side);
  }
  return opposite;
}

/** The nodes of a side, in its cell's order. */
export function sideCorners({ cells, dimension }: Mesh, side: number): number[] {
  const first = side - (side % (dimension + 1));
  const corners: number[] = [];
  for (let at = first; at <= first + dimension; at++) if (at !== side) corners.push(cells[at]);
  return corners;
}

export interface SidePoint {
  position: Vec3;
  /** To either side. Its length is the area that a flat facet with these tangents has; in a cross-section, the length. */
  normal: Vec3;
}

/** The point at the share `t` of the way from a side's first corner to its second. */
function pointOnEdge({ cells, nodes, curved }: Mesh, side: number, t: number): SidePoint {
  const [first, degree] = [side - (side % 3), curved?.degree ?? 1];
  // Gmsh lists the further nodes of the edges 01, 12 and 20, each in that direction.
  const edge = (side + 1) % 3;
  const start = (degree === 2 ? 3 : 7) * (first / 3) + (degree - 1) * edge;
  const inner = Array.from(curved?.nodes.subarray(start, start + degree - 1) ?? []);
  const along = [cells[first + edge], ...inner, cells[first + ((edge + 1) % 3)]];
  if (edge === 2) along.reverse();
  let [x, y, dx, dy] = [0, 0, 0, 0];
  for (const [i, node] of along.entries()) {
    let [value, slope] = [1, 0];
    for (let j = 0; j <= degree; j++) {
      if (j === i) continue;
      slope = (slope * (degree * t - j) + value * degree) / (i - j);
      value *= (degree * t - j) / (i - j);
    }
    x += value * nodes[3 * node];
    y += value * nodes[3 * node + 1];
    dx += slope * (nodes[3 * node] - nodes[3 * along[0]]);
    dy += slope * (nodes[3 * node + 1] - nodes[3 * along[0] + 1]);
  }
  return { position: [x, y, 0], normal: [dy, -dx, 0] };
}

const barycentric = new Float64Array(4);
const position = new Float64Array(3);
const jacobian = new Float64Array(9);

/** The point of a straight or curved side that has these barycentric weights for its `sideCorners`. */
export function pointOnSide(mesh: Mesh, side: number, weights: ArrayLike<number>): SidePoint {
  if (mesh.dimension === 2) return pointOnEdge(mesh, side, weights[1]);
  const opposite = side & 3;
  for (let k = 0; k < 4; k++) barycentric[k] = k === opposite ? 0 : weights[k > opposite ? k - 1 : k];
  mapPoint(mesh, side >> 2, barycentric, position, jacobian);
  const slope = (corner: number, axis: number): number => {
    const k = corner < opposite ? corner : corner + 1;
    return k === 0 ? 0 : jacobian[3 * axis + k - 1];
  };
  const [ux, uy, uz] = [slope(1, 0) - slope(0, 0), slope(1, 1) - slope(0, 1), slope(1, 2) - slope(0, 2)];
  const [vx, vy, vz] = [slope(2, 0) - slope(0, 0), slope(2, 1) - slope(0, 1), slope(2, 2) - slope(0, 2)];
  return {
    position: [position[0], position[1], position[2]],
    normal: [(uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2],
  };
}

/** Points of a side, `steps` apart along each edge, row by row from the edge between its first two corners. */
export function sideLattice(mesh: Mesh, side: number, steps: number): Vec3[][] {
  return Array.from({ length: mesh.dimension === 2 ? 1 : steps + 1 }, (_, row) =>
    Array.from(
      { length: steps + 1 - row },
      (_, step) => pointOnSide(mesh, side, [1 - (step + row) / steps, step / steps, row / steps]).position,
    ),
  );
}
