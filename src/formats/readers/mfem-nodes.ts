import type { Draft } from '../draft/draft.js';
import {
  digitLists,
  type ElementType,
  type Layout,
  type Point,
  SHAPES,
  type ShapeName,
} from '../draft/element-type.js';
import { firstAlike } from '../draft/node-sets.js';
import { NumberList } from '../draft/number-list.js';
import { faceShape, innerRows, rowLattice } from '../draft/rows.js';
import type { Scanner } from '../scanner.js';
import { counted, quoted } from '../text.js';

/** Straight elements in the file's order. */
export interface MfemElements {
  types: ElementType[];
  labels: NumberList;
  corners: NumberList;
}

const layout = (edges: string, faces = ''): Layout => ({ edges: digitLists(edges), faces: digitLists(faces) });
const LAYOUTS: Record<ShapeName, Layout> = {
  point: layout(''),
  line: layout('01'),
  triangle: layout('01 12 20'),
  quadrilateral: layout('01 12 23 30'),
  tetrahedron: layout('01 02 03 12 13 23', '123 032 013 021'),
  hexahedron: layout('01 12 32 03 45 56 76 47 04 15 26 37', '3210 0154 1265 2376 3047 4567'),
  prism: layout('01 12 20 34 45 53 03 14 25', '021 345 0143 1254 2035'),
  pyramid: layout(''),
};

/** The Gauss–Lobatto points on [0, 1], by Newton's method on x·Pₙ − Pₙ₋₁ from the Chebyshev points. */
function lobattoPoints(degree: number): number[] {
  return Array.from({ length: degree + 1 }, (_, index) => {
    let x = -Math.cos((Math.PI * index) / degree);
    for (let step = 0; step < 20; step++) {
      let [lower, legendre] = [1, x];
      for (let n = 2; n <= degree; n++)
        [lower, legendre] = [legendre, ((2 * n - 1) * x * legendre - (n - 1) * lower) / n];
      x -= (x * legendre - lower) / ((degree + 1) * legendre);
    }
    return (x + 1) / 2;
  });
}

/** On a simplex, a node's barycentric coordinates are the points on a line for its indices, scaled to sum to 1. */
function curvedType(shape: ShapeName, linePoints: number[]): ElementType {
  const degree = linePoints.length - 1;
  const simplexAxes = shape === 'tetrahedron' ? 3 : shape === 'triangle' || shape === 'prism' ? 2 : 0;
  const points = rowLattice(shape, degree, LAYOUTS[shape]).map((indices): Point => {
    const within = indices.slice(0, simplexAxes);
    const last = within.reduce((left, index) => left - index, degree);
    const total = within.reduce((sum, index) => sum + linePoints[index], linePoints[last]);
    const [x, y, z] = indices.map((index, axis) => linePoints[index] / (axis < simplexAxes ? total : 1));
    return [x, y, z];
  });
  return { shape, degree, points };
}

/** Reads the header of the nodes' grid function. */
function readSpace(scanner: Scanner, shapes: Set<ShapeName>): { linePoints: number[]; axes: number; byNode: boolean } {
  scanner.expect('FiniteElementSpace');
  scanner.expect('FiniteElementCollection:');
  const name = scanner.word();
  const [, even, digits] = /^H1(@U)?_\dD_P([1-9])$/i.exec(name) ?? [];
  const degree = digits ? Number(digits) : ['linear', 'quadratic', 'cubic'].indexOf(name.toLowerCase()) + 1;
  if (degree === 0 || (degree > 1 && shapes.has('pyramid')) || (!digits && degree === 3 && shapes.has('hexahedron'))) {
    scanner.fail(
      `nodes in ${quoted(name)} are not supported on these elements. Save the mesh, not periodic and without curved ` +
        'pyramids, after SetCurvature(order, false).',
    );
  }
  scanner.expect('VDim:');
  const axes = scanner.integer();
  if (axes !== 2 && axes !== 3) scanner.fail(`nodes have ${axes} coordinates. They must have 2 or 3.`);
  scanner.expect('Ordering:');
  const linePoints =
    digits && !even ? lobattoPoints(degree) : Array.from({ length: degree + 1 }, (_, index) => index / degree);
  return { linePoints, axes, byNode: scanner.integer() === 1 };
}

interface Sides {
  /** Four for each edge or face of each element, padded with −1. */
  corners: Int32Array;
  /** The first side with the same corners. */
  first: Int32Array;
  /** The number of each side's first inner node. */
  starts: Float64Array;
  end: number;
}

/** MFEM numbers edges and faces as the elements first meet them, and their inner nodes in that order. */
function numberSides(
  cells: MfemElements,
  kind: keyof Layout,
  start: number,
  innerCount: (corners: number) => number,
): Sides {
  const list = new NumberList();
  let at = 0;
  for (const { shape, points } of cells.types) {
    for (const side of LAYOUTS[shape][kind]) {
      for (let corner = 0; corner < 4; corner++)
        list.push(corner < side.length ? cells.corners.at(at + side[corner]) : -1);
    }
    at += points.length;
  }
  const corners = list.integers();
  const first = firstAlike(corners, 4);
  const starts = new Float64Array(first.length);
  let end = start;
  for (let side = 0; side < first.length; side++) {
    starts[side] = first[side] === side ? end : starts[first[side]];
    if (first[side] === side) end += innerCount(corners[4 * side + 3] < 0 ? 3 : 4);
  }
  return { corners, first, starts, end };
}

/** A face's inner nodes are in rows along the corners of the first element that has it. */
function pushFaceNodes(nodes: NumberList, faces: Sides, side: number, rows: Point[], degree: number): void {
  const own = faces.corners.subarray(4 * side, 4 * side + 4);
  const [, second, third, fourth] = [0, 1, 2, 3].map((corner) =>
    own.indexOf(faces.corners[4 * faces.first[side] + corner]),
  );
  for (const [u, v] of rows) {
    const [restU, restV] = [degree - u, degree - v];
    const weights = own[3] < 0 ? [degree - u - v, u, v] : [restU * restV, u * restV, u * v, restU * v];
    const x = own[3] < 0 ? weights[second] : (weights[second] + weights[third]) / degree;
    const y = own[3] < 0 ? weights[third] : (weights[fourth] + weights[third]) / degree;
    nodes.push(faces.starts[side] + rows.findIndex((point) => point[0] === x && point[1] === y));
  }
}

/** Reads the section `nodes`, which gives the vertices, then the nodes inside edges, faces and elements. */
export function readCurvedElements(scanner: Scanner, draft: Draft, cells: MfemElements, vertexCount: number): void {
  const shapes = new Set(cells.types.map(({ shape }) => shape));
  const { linePoints, axes, byNode } = readSpace(scanner, shapes);
  const degree = linePoints.length - 1;
  const types = new Map([...shapes].map((shape) => [shape, curvedType(shape, linePoints)]));
  const rows = { triangle: innerRows('triangle', degree), quadrilateral: innerRows('quadrilateral', degree) };
  const insideCounts = new Map(
    [...shapes].map((shape) => [shape, SHAPES[shape].dimension > 1 ? innerRows(shape, degree).length : 0]),
  );
  const edges = numberSides(cells, 'edges', vertexCount, () => degree - 1);
  const faces = numberSides(
    cells,
    'faces',
    edges.end,
    (corners) => rows[corners === 3 ? 'triangle' : 'quadrilateral'].length,
  );
  const nodeCount = cells.types.reduce((sum, { shape }) => sum + (insideCounts.get(shape) ?? 0), faces.end);

  const values = new Float64Array(scanner.checkCount(nodeCount, 'nodes', 2 * axes) * axes).map(() => scanner.real());
  if (scanner.atNumber())
    scanner.fail(`there are more values than the ${counted(nodeCount, 'node')} need. Save the mesh again.`);
  const value = (node: number, axis: number): number => values[byNode ? node * axes + axis : axis * nodeCount + node];
  for (let node = 0; node < nodeCount; node++)
    draft.addNode(node, value(node, 0), value(node, 1), axes === 3 ? value(node, 2) : 0);

  let [corner, edge, face, inside] = [0, 0, 0, faces.end];
  for (const [element, straight] of cells.types.entries()) {
    const { shape } = straight;
    const block = draft.block(types.get(shape) ?? straight);
    draft.addElement(block, element, cells.labels.at(element));
    for (let left = straight.points.length; left > 0; left--) block.nodes.push(cells.corners.at(corner++));
    for (let left = LAYOUTS[shape].edges.length; left > 0; left--, edge++) {
      // An edge's nodes run from its lower vertex to its higher one.
      const rises = edges.corners[4 * edge] < edges.corners[4 * edge + 1];
      for (let step = 0; step < degree - 1; step++)
        block.nodes.push(edges.starts[edge] + (rises ? step : degree - 2 - step));
    }
    for (const side of LAYOUTS[shape].faces) pushFaceNodes(block.nodes, faces, face++, rows[faceShape(side)], degree);
    for (let left = insideCounts.get(shape) ?? 0; left > 0; left--) block.nodes.push(inside++);
  }
}
