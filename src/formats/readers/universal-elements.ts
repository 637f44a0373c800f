import { type NodeOrder, nodeOrder } from '../draft/node-order.js';

// A parabolic element lists the corners and middles round its base in turn, then the middles of the rising edges, and
// then its top as it did its base.
const LINES = [nodeOrder('line', '0 1'), nodeOrder('line', '0 01 1')];
const TRIANGLES = ['0 1 2', '0 01 1 12 2 20', '0 01 1 12 2 20 012'].map((nodes) => nodeOrder('triangle', nodes));
const QUADRILATERALS = ['0 1 2 3', '0 01 1 12 2 23 3 30', '0 01 1 12 2 23 3 30 0123'].map((nodes) =>
  nodeOrder('quadrilateral', nodes),
);
const SOLIDS = [
  nodeOrder('tetrahedron', '0 1 2 3'),
  nodeOrder('tetrahedron', '0 01 1 12 2 20 03 13 23 3'),
  nodeOrder('pyramid', '0 1 2 3 4'),
  nodeOrder('pyramid', '0 01 1 12 2 23 3 30 04 14 24 34 4'),
  nodeOrder('prism', '0 1 2 3 4 5'),
  nodeOrder('prism', '0 01 1 12 2 20 03 14 25 3 34 4 45 5 53'),
  nodeOrder('hexahedron', '0 1 2 3 4 5 6 7'),
  nodeOrder('hexahedron', '0 01 1 12 2 23 3 30 04 15 26 37 4 45 5 56 6 67 7 74'),
];

/** Rods, beams and pipes, which have a further record for their cross-section. */
export function isBeam(descriptor: number): boolean {
  return descriptor >= 11 && descriptor < 40;
}

/** The elements that an FE descriptor may stand for. Springs, masses, rigid links and the like have none. */
export function ordersOf(descriptor: number): NodeOrder[] {
  if (isBeam(descriptor)) return LINES;
  // Plane stress, plane strain, plates, membranes, axisymmetric solids and thin shells, which the format numbers alike.
  if (descriptor > 40 && descriptor < 100) {
    const isMembrane = descriptor > 70 && descriptor < 80;
    const isTriangle = (isMembrane ? [2, 3, 4] : [1, 2, 3]).includes(descriptor % 10);
    return isTriangle ? TRIANGLES : QUADRILATERALS;
  }
  // Pyramids are not in the original format, and programs number them as they like.
  return (descriptor > 100 && descriptor < 120) || descriptor > 300 ? SOLIDS : [];
}

/** Cubic elements, some of which have as many nodes as another kind. */
export function isCubic(descriptor: number): boolean {
  return [43, 46, 53, 56, 63, 66, 73, 76, 93, 96, 103, 106, 117].includes(descriptor);
}
