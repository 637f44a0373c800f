import { VOID } from '../geometry/layout.js';
import type { Sides } from '../geometry/scene.js';
import { distance } from '../geometry/vector.js';
import { Stuck } from './skin.js';
import { DEAD, type Tetrahedra } from './tetrahedra.js';

const UNLABELLED = -3;

/** For each triangle, the face of the cell that its normal points into, or −1. */
export function findFaces(mesh: Tetrahedra, triangles: number[][]): Int32Array {
  const startingAt: number[][] = Array.from({ length: mesh.vertexCount }, () => []);
  for (const [index, [first]] of triangles.entries()) startingAt[first].push(index);
  const fronts = new Int32Array(triangles.length).fill(-1);
  for (let face = 0; face < 4 * mesh.cellEnd; face++) {
    if (mesh.labels[face >> 2] === DEAD) continue;
    for (let turn = 0; turn < 3; turn++) {
      const second = mesh.faceCorner(face, (turn + 1) % 3);
      for (const index of startingAt[mesh.faceCorner(face, turn)]) {
        if (triangles[index][1] === second && triangles[index][2] === mesh.faceCorner(face, (turn + 2) % 3))
          fronts[index] = face;
      }
    }
  }
  return fronts;
}

/** Spreads the labels on the two sides of each facet through the cells. `fronts` are the facets' faces. */
export function labelCells(mesh: Tetrahedra, facets: { sides: Sides }[], fronts: Int32Array): void {
  const { labels, across } = mesh;
  const isFacet = new Uint8Array(4 * mesh.cellEnd);
  for (const face of fronts) isFacet[face] = isFacet[across[face]] = 1;
  for (let cell = 0; cell < mesh.cellEnd; cell++) if (labels[cell] !== DEAD) labels[cell] = UNLABELLED;
  const flood = (seed: number, label: number, facet: number): void => {
    const stack = [seed];
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      if (labels[cell] === label) continue;
      if (labels[cell] !== UNLABELLED) {
        const [a, b] = mesh.faceCorners(fronts[facet]).map((vertex) => mesh.point(vertex));
        throw new Stuck('the surfaces do not close', a, distance(a, b));
      }
      labels[cell] = label;
      for (let face = 4 * cell; face < 4 * cell + 4; face++)
        if (!isFacet[face] && across[face] >= 0) stack.push(across[face] >> 2);
    }
  };
  flood(mesh.cellAt[0], VOID, 0);
  facets.forEach(({ sides }, i) => {
    flood(fronts[i] >> 2, sides.front, i);
    flood(across[fronts[i]] >> 2, sides.back, i);
  });
}
