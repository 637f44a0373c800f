import type { EdgeSpace } from './edge-space.js';

/** A cell is stretched if its longest edge is more than this many times its shortest. */
const STRETCH = 4;
/** Graded meshes of round cells have a few such cells, which do no harm. They count if one in a hundred has this ratio. */
const CLEAR_STRETCH = 6;
const LEAST_SHARE = 0.01;
/** Or if any has this. */
const EXTREME_STRETCH = 30;

function squaredEdgeLengths({ ordered: { points }, topology: { edges }, extent }: EdgeSpace): Float32Array {
  const squares = new Float32Array(edges.length / 2);
  for (let edge = 0; edge < squares.length; edge++) {
    const a = 3 * edges[2 * edge];
    const b = 3 * edges[2 * edge + 1];
    const x = points[a] - points[b];
    const y = points[a + 1] - points[b + 1];
    const z = points[a + 2] - points[b + 2];
    squares[edge] = (x * x + y * y + z * z) / (extent * extent);
  }
  return squares;
}

/** The stretched cells, or none where they are too few and too mild to slow an iteration. */
export function stretchedCells(space: EdgeSpace): number[] {
  const { cellEdges } = space.topology;
  const squares = squaredEdgeLengths(space);
  const count = cellEdges.length / 6;
  const cells: number[] = [];
  let clear = 0;
  for (let cell = 0; cell < count; cell++) {
    let least = Infinity;
    let most = 0;
    for (let at = 6 * cell; at < 6 * cell + 6; at++) {
      least = Math.min(least, squares[cellEdges[at]]);
      most = Math.max(most, squares[cellEdges[at]]);
    }
    if (most <= STRETCH ** 2 * least) continue;
    cells.push(cell);
    if (most > CLEAR_STRETCH ** 2 * least) clear += most > EXTREME_STRETCH ** 2 * least ? count : 1;
  }
  return clear >= LEAST_SHARE * count ? cells : [];
}

/** 1 for each unknown of these cells. */
export function markUnknowns({ element: { size }, unknowns, cellUnknowns }: EdgeSpace, cells: number[]): Uint8Array {
  const marks = new Uint8Array(unknowns);
  for (const cell of cells) {
    for (let at = cell * size; at < (cell + 1) * size; at++) if (cellUnknowns[at] >= 0) marks[cellUnknowns[at]] = 1;
  }
  return marks;
}
