import type { OrderedCells } from './locality.js';
import type { Mesh } from './mesh.js';
import type { Topology } from './topology.js';

/**
 * A cell of the mesh that lies on the same side of a face as its neighbour there, or −1. The topology is that of the
 * ordered cells, and `orientations` comes from `validateCells`.
 */
export function findFoldedCell(
  { cells }: Mesh,
  { meshCells, ranks }: OrderedCells,
  { cellFaces, faces }: Topology,
  orientations: Int8Array,
): number {
  const sides = new Int8Array(faces.length / 3);
  for (let cell = 0; cell < meshCells.length; cell++) {
    const at = 4 * meshCells[cell];
    const a = ranks[cells[at]];
    const b = ranks[cells[at + 1]];
    const c = ranks[cells[at + 2]];
    const d = ranks[cells[at + 3]];
    // Sorting the corners flips the orientation once for each pair out of order, and so does each step to the next face.
    const flips = ((b - a) ^ (c - a) ^ (d - a) ^ (c - b) ^ (d - b) ^ (d - c)) >> 31;
    for (let k = 0, side = orientations[meshCells[cell]] * (flips | 1); k < 4; k++, side = -side) {
      const face = cellFaces[4 * cell + k];
      if (sides[face] === side) return meshCells[cell];
      sides[face] = side;
    }
  }
  return -1;
}
