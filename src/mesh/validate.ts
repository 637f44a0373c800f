import { InputError } from '../base/errors.js';
import { isCurved, mapPoint } from './cell-shape.js';
import { cellCount, type Mesh } from './mesh.js';
import { CELL_FACES } from './topology.js';

/** "tetrahedron 12 at (0.1, 0.25, 3)", with the file's own number and unit. */
export function describeCell(mesh: Mesh, cell: number): string {
  const corners = mesh.cells.subarray(4 * cell, 4 * cell + 4);
  const centre = [0, 1, 2].map((axis) => corners.reduce((sum, node) => sum + mesh.nodes[3 * node + axis] / 4, 0));
  return `tetrahedron ${mesh.cellNumbers?.[cell] ?? cell + 1} at (${centre.map((x) => Number(x.toPrecision(6))).join(', ')})`;
}

function largestFace(mesh: Mesh, cell: number): number {
  const areas = CELL_FACES.map((corners) => {
    const [a, b, c] = corners.map((corner) => 3 * mesh.cells[4 * cell + corner]);
    const u = [0, 1, 2].map((axis) => mesh.nodes[b + axis] - mesh.nodes[a + axis]);
    const v = [0, 1, 2].map((axis) => mesh.nodes[c + axis] - mesh.nodes[a + axis]);
    return Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]) / 2;
  });
  return Math.max(...areas);
}

/** The sign of a straight cell's volume, or 0 if its least height is lost against its length or its coordinates. */
function straightOrientation(mesh: Mesh, cell: number): number {
  const { nodes, cells } = mesh;
  const o = 3 * cells[4 * cell];
  const a = 3 * cells[4 * cell + 1];
  const b = 3 * cells[4 * cell + 2];
  const c = 3 * cells[4 * cell + 3];
  let determinant = 0;
  let squares = 0;
  for (let i = 0, j = 1, k = 2; i < 3; j = k, k = i, i++) {
    const along = nodes[a + i] - nodes[o + i];
    const cross =
      (nodes[b + j] - nodes[o + j]) * (nodes[c + k] - nodes[o + k]) -
      (nodes[b + k] - nodes[o + k]) * (nodes[c + j] - nodes[o + j]);
    determinant += along * cross;
    squares += along * along + (nodes[b + i] - nodes[o + i]) ** 2 + (nodes[c + i] - nodes[o + i]) ** 2;
  }
  const leastHeight =
    1e-11 * Math.sqrt(squares) + 1e-15 * (Math.abs(nodes[o]) + Math.abs(nodes[o + 1]) + Math.abs(nodes[o + 2]));
  const size = Math.abs(determinant);
  if (size > 2 * squares * leastHeight || size > 2 * largestFace(mesh, cell) * leastHeight + 1e-15 * squares ** 1.5)
    return Math.sign(determinant);
  return 0;
}

function latticePoints(steps: number): number[][] {
  const points: number[][] = [];
  for (let i = 0; i <= steps; i++) {
    for (let j = 0; i + j <= steps; j++) {
      for (let k = 0; i + j + k <= steps; k++) points.push([steps - i - j - k, i, j, k].map((n) => n / steps));
    }
  }
  return points;
}

/** Ever finer samples of the Jacobian's determinant, each enough if the least is above this share of the greatest. */
const SAMPLINGS = [
  { points: latticePoints(3), share: 0.5 },
  { points: latticePoints(6), share: 0.15 },
  { points: latticePoints(18), share: 0 },
];
const position = new Float64Array(3);
const jacobian = new Float64Array(9);

/** The sign of a curved cell's Jacobian, or 0 if it changes within the cell. */
function curvedOrientation(mesh: Mesh, cell: number): number {
  for (const { points, share } of SAMPLINGS) {
    let least = Infinity;
    let greatest = -Infinity;
    for (const point of points) {
      const determinant = mapPoint(mesh, cell, point, position, jacobian);
      least = Math.min(least, determinant);
      greatest = Math.max(greatest, determinant);
    }
    if (least > 0 && least > share * greatest) return 1;
    if (greatest < 0 && greatest < share * least) return -1;
  }
  return 0;
}

/** +1 or −1, or 0 for a flat or tangled tetrahedron. */
function cellOrientation(mesh: Mesh, cell: number): number {
  const curved = isCurved(mesh, cell) && new Set(mesh.cells.subarray(4 * cell, 4 * cell + 4)).size === 4;
  return curved ? curvedOrientation(mesh, cell) : straightOrientation(mesh, cell);
}

/** Refuses flat and tangled tetrahedra. Returns each cell's orientation, +1 or −1. */
export function validateCells(mesh: Mesh): Int8Array {
  const orientations = new Int8Array(cellCount(mesh));
  for (let cell = 0; cell < orientations.length; cell++) {
    orientations[cell] = cellOrientation(mesh, cell);
    if (orientations[cell] !== 0) continue;
    throw new InputError(
      isCurved(mesh, cell)
        ? `The curved ${describeCell(mesh, cell)} is tangled: it folds through itself. Mesh more finely there, or set Mesh.HighOrderOptimize = 2 in Gmsh.`
        : `The ${describeCell(mesh, cell)} is flat: its four corners lie in one plane. Mesh again, with optimisation on.`,
    );
  }
  return orientations;
}
