import { cellPoints } from '../../src/formats/writers/vtu.js';
import { pointAt } from '../../src/geometry/vector.js';
import { rowsOf } from './meshes.js';

/** The quadratic map by which export.py bends straight cells. Every curved type can follow it exactly. */
export function bend([x, y, z], dimension) {
  return [x, y + 0.2 * x * x, dimension === 3 ? z + 0.15 * x * y + 0.1 * y * y : z];
}

function unbend([x, bentY, z], dimension) {
  const y = bentY - 0.2 * x * x;
  return [x, y, dimension === 3 ? z - 0.15 * x * y - 0.1 * y * y : z];
}

/** How far the further nodes lie from their places in the straight cells, once the mesh is straightened. */
export function largestStray({ dimension, nodes, cells, curved }, straighten = unbend) {
  const lattice = cellPoints(dimension === 3 ? 'tetrahedron' : 'triangle', curved.degree).slice(dimension + 1);
  const straight = (node) => straighten(pointAt(nodes, node), dimension);
  const strays = rowsOf(cells, dimension + 1).flatMap((corners, cell) =>
    lattice.flatMap(([x, y, z], place) =>
      straight(curved.nodes[cell * lattice.length + place]).map((found, axis) =>
        Math.abs(
          corners.reduce((rest, corner, k) => rest - [1 - x - y - z, x, y, z][k] * straight(corner)[axis], found),
        ),
      ),
    ),
  );
  return Math.max(...strays);
}
