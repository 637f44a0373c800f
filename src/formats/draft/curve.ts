import type { CurvedCells } from '../../mesh/mesh.js';
import { combine, type ElementType, lagrangeType, matchPoints } from './element-type.js';
import { shapeFunctions } from './interpolation.js';
import { firstAlike } from './node-sets.js';
import type { NumberList } from './number-list.js';
import { addWeightedNode, type Simplices, splitPoints } from './split.js';

/** The further nodes as the file has them, if its cells are already of the kind wanted. */
function keptNodes({ block, parents }: Simplices, target: ElementType, cornerCount: number): Int32Array | undefined {
  if (parents || block.type.degree !== target.degree) return undefined;
  const sources = matchPoints(target.points.slice(cornerCount), block.type.points);
  if (sources.includes(-1)) return undefined;
  const stride = block.type.points.length;
  const nodes = new Int32Array(block.numbers.length * sources.length);
  for (let cell = 0, at = 0; cell < block.numbers.length; cell++) {
    for (const source of sources) nodes[at++] = block.nodes[cell * stride + source];
  }
  return nodes;
}

/**
 * Names each further node by corners, so that neighbours can tell that they share it: the middle of edge ab is
 * {a, b}, the middle of a face is {a, b, c}, and the point a third of the way from a to b is {a, b, −a − 1}.
 */
function nodeKeys(cells: Int32Array, barycentric: number[][], degree: number): Int32Array {
  const cornerCount = barycentric[0].length;
  const keys = new Int32Array((cells.length / cornerCount) * barycentric.length * 3);
  const recipes = barycentric.map((weights) =>
    weights.flatMap((weight, corner) => [corner, ~corner].slice(0, Math.round(weight * degree))),
  );
  for (let start = 0, at = 0; start < cells.length; start += cornerCount) {
    for (const recipe of recipes) {
      for (let index = 0; index < 3; index++) {
        const corner = recipe[index];
        keys[at++] = corner === undefined ? -1 : corner < 0 ? ~cells[start + ~corner] : cells[start + corner];
      }
    }
  }
  return keys;
}

/** New nodes at the target's points, placed by the shape of the first element that has them. */
function resampledNodes(pieces: Simplices[], cells: Int32Array, target: ElementType, xyz: NumberList): Int32Array {
  const cornerCount = target.shape === 'tetrahedron' ? 4 : 3;
  const barycentric = target.points
    .slice(cornerCount)
    .map(([x, y, z]) => [1 - x - y - z, x, y, z].slice(0, cornerCount));
  const first = firstAlike(nodeKeys(cells, barycentric, target.degree), 3);
  const nodes = new Int32Array(first.length);
  let at = 0;
  for (const { block, corners, parents, localCorners } of pieces) {
    const weightsAt = shapeFunctions(block.type);
    const reference = splitPoints(block.type.shape);
    const weightsByCut = new Map<number, number[][]>();
    for (let cell = 0; cell < corners.length / cornerCount; cell++) {
      const local = [0, 1, 2, 3]
        .slice(0, cornerCount)
        .map((corner) => localCorners?.[cell * cornerCount + corner] ?? corner);
      const cut = local.reduce((key, corner) => key * reference.length + corner);
      let weights = weightsByCut.get(cut);
      if (!weights) {
        const frame = local.map((corner) => reference[corner]);
        weights = barycentric.map((point) => weightsAt(combine(frame, point)));
        weightsByCut.set(cut, weights);
      }
      const start = (parents ? parents[cell] : cell) * block.type.points.length;
      for (const row of weights) {
        nodes[at] = first[at] < at ? nodes[first[at]] : addWeightedNode(xyz, block.nodes, start, row);
        at++;
      }
    }
  }
  return nodes;
}

/**
 * The curvature of the simplices, whose corners are joined in `cells`, and whose highest degree comes first.
 * Pieces of a quadratic hexahedron, prism or pyramid are of higher degree than it, so they are made cubic.
 */
export function curvedCells(
  pieces: Simplices[],
  cells: Int32Array,
  dimension: 2 | 3,
  xyz: NumberList,
): CurvedCells | undefined {
  if (pieces[0].block.type.degree === 1) return undefined;
  const degree = pieces.some(({ block, parents }) => block.type.degree > (parents ? 1 : 2)) ? 3 : 2;
  const target = lagrangeType(dimension === 3 ? 'tetrahedron' : 'triangle', degree);
  const kept = pieces.length === 1 ? keptNodes(pieces[0], target, dimension + 1) : undefined;
  return { degree, nodes: kept ?? resampledNodes(pieces, cells, target, xyz) };
}
