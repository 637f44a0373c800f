import { pointAt } from '../../geometry/vector.js';
import { curvedEvenness } from './curved-evenness.js';
import { centroid, type Point, SHAPES, type ShapeName } from './element-type.js';
import { shapeFunctions } from './interpolation.js';
import { NumberList } from './number-list.js';
import type { Block } from './numbering.js';

/** The triangles or tetrahedra that a block's elements are cut into. */
export interface Simplices {
  block: Block;
  corners: Int32Array;
  /** The element of each simplex. Absent, like `localCorners`, where the elements are simplices already. */
  parents?: Int32Array;
  /** Each corner as an index into `splitPoints`. */
  localCorners?: Int32Array;
}

/** The corners of a reference cell, then its centre. */
export function splitPoints(shape: ShapeName): Point[] {
  return [...SHAPES[shape].corners, centroid(SHAPES[shape].corners)];
}

function lowestOf(corners: number[], nodes: number[]): number {
  return corners.reduce((best, corner) => (nodes[corner] < nodes[best] ? corner : best));
}

/** A quadrilateral is cut through its lowest node, so the cells and the surface that share it all cut it alike. */
export function faceTriangles(face: number[], nodes: number[]): number[][] {
  if (face.length === 3) return [face];
  const [a, b, c, d] = face;
  const lowest = lowestOf(face, nodes);
  if (lowest === a || lowest === c) {
    return [
      [a, b, c],
      [a, c, d],
    ];
  }
  return [
    [b, c, d],
    [b, d, a],
  ];
}

/** Joins an apex to the element's sides. Those that hold it, or that repeated nodes have collapsed, give nothing. */
function cone(shape: ShapeName, nodes: number[], apex: number): number[][] {
  const { dimension, edges, faces } = SHAPES[shape];
  const simplices: number[][] = [];
  for (const side of dimension === 3 ? faces : edges) {
    if (side.some((corner) => nodes[corner] === nodes[apex])) continue;
    for (const base of dimension === 3 ? faceTriangles(side, nodes) : [side]) {
      if (base.every((corner, at) => nodes[corner] !== nodes[base[(at + 1) % base.length]]))
        simplices.push([apex, ...base]);
    }
  }
  return simplices;
}

/** Six times the signed volume of a tetrahedron, or twice the area of a triangle in the plane z = 0. */
function signedSize(xyz: NumberList, [origin, a, b, c]: number[]): number {
  const edge = (node: number, axis: number): number => xyz.at(3 * node + axis) - xyz.at(3 * origin + axis);
  const normal = (i: number, j: number): number => edge(a, i) * edge(b, j) - edge(a, j) * edge(b, i);
  return c === undefined
    ? normal(0, 1)
    : normal(1, 2) * edge(c, 0) + normal(2, 0) * edge(c, 1) + normal(0, 1) * edge(c, 2);
}

/** The smallest simplex over the mean one. It is negative if one is folded over. */
function evenness(xyz: NumberList, nodes: number[], simplices: number[][]): number {
  if (simplices.length === 0) return 0;
  const sizes = simplices.map((simplex) =>
    signedSize(
      xyz,
      simplex.map((corner) => nodes[corner]),
    ),
  );
  const mean = sizes.reduce((sum, size) => sum + size, 0) / sizes.length;
  return Math.min(...sizes.map((size) => size / mean));
}

/** Appends the point that has these weights on the nodes from `nodes[start]` on, and gives its index. */
export function addWeightedNode(xyz: NumberList, nodes: Int32Array, start: number, weights: number[]): number {
  for (let axis = 0; axis < 3; axis++) {
    // Offsets from one node keep a constant coordinate exact.
    const origin = xyz.at(3 * nodes[start] + axis);
    let offset = 0;
    for (let at = 1; at < weights.length; at++) offset += weights[at] * (xyz.at(3 * nodes[start + at] + axis) - origin);
    xyz.push(origin + offset);
  }
  return xyz.length / 3 - 1;
}

/** The leading `count` nodes of each element. */
function leadingNodes({ type, nodes, numbers }: Block, count: number): Int32Array {
  const stride = type.points.length;
  if (stride === count) return nodes;
  return new Int32Array(count * numbers.length).map((_, at) => nodes[Math.floor(at / count) * stride + (at % count)]);
}

const LEAST_EVENNESS = 0.1;

/**
 * Cuts each element into a cone from its lowest node, which conforms between neighbours (Dompierre and others).
 * Where that would give a sliver or a fold, the cone is from a new node at the element's centre.
 */
export function splitBlock(block: Block, xyz: NumberList, onFolded: (number: number) => never): Simplices {
  const { shape, points } = block.type;
  const { dimension, corners: reference } = SHAPES[shape];
  if (reference.length === dimension + 1) return { block, corners: leadingNodes(block, dimension + 1) };
  const [centre, frame] = [reference.length, splitPoints(shape)];
  const centreWeights = shapeFunctions(block.type)(centroid(reference));
  const allCorners = reference.map((_, corner) => corner);
  const [corners, parents, localCorners] = [new NumberList(), new NumberList(), new NumberList()];
  for (let element = 0; element < block.numbers.length; element++) {
    const start = element * points.length;
    const nodes = allCorners.map((corner) => block.nodes[start + corner]);
    const plain = cone(shape, nodes, lowestOf(allCorners, nodes));
    let simplices = plain;
    let plainEvenness = evenness(xyz, nodes, plain);
    if (!(plainEvenness > LEAST_EVENNESS)) {
      nodes[centre] = addWeightedNode(xyz, block.nodes, start, centreWeights);
      const centred = cone(shape, nodes, centre);
      let centredEvenness = evenness(xyz, nodes, centred);
      // The corners of a bent or twisted element say little of its shape.
      if (block.type.degree > 1 && !(centredEvenness > LEAST_EVENNESS)) {
        const positions = points.map((_, node) => pointAt(xyz.values(), block.nodes[start + node]));
        const [plainCurved, centredCurved] = [plain, centred].map((cut) =>
          curvedEvenness(
            block.type,
            positions,
            cut.map((simplex) => simplex.map((corner) => frame[corner])),
          ),
        );
        if (plainCurved > 0 || centredCurved > 0) [plainEvenness, centredEvenness] = [plainCurved, centredCurved];
      }
      if (!(plainEvenness > 0 || centredEvenness > 0)) onFolded(block.numbers[element]);
      if (!(plainEvenness >= centredEvenness)) simplices = centred;
    }
    for (const simplex of simplices) {
      parents.push(element);
      for (const corner of simplex) {
        corners.push(nodes[corner]);
        localCorners.push(corner);
      }
    }
  }
  return {
    block,
    corners: corners.integers(),
    parents: parents.integers(),
    localCorners: localCorners.integers(),
  };
}
