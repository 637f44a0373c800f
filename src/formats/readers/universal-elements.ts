import type { ShapeName } from '../draft/element-type.js';
import { cornersFirst, type NodeOrder, nodeOrder } from '../draft/node-order.js';
import { gmshTypeWith } from '../gmsh-types.js';

interface Family {
  shape: ShapeName;
  /** FE descriptors. */
  linear: number[];
  parabolic: number[];
  /**
   * The linear element, and then the parabolic ones. These list the corners and middles round the base in turn, then
   * the middles of the rising edges, and then the top as they did the base.
   */
  layouts: string[];
}

/** Plane stress, plane strain, plates, membranes, axisymmetric solids and thin shells. */
const FLAT = {
  triangle: { linear: [41, 51, 61, 74, 81, 91], parabolic: [42, 52, 62, 72, 82, 92] },
  quadrilateral: { linear: [44, 54, 64, 71, 84, 94], parabolic: [45, 55, 65, 75, 85, 95] },
};
const TRIANGLE = '0 01 1 12 2 20';
const SQUARE = '0 01 1 12 2 23 3 30';

const FAMILIES: Family[] = [
  { shape: 'line', linear: [11, 21], parabolic: [22, 23, 24, 25, 31, 32], layouts: ['0 1', '0 01 1'] },
  { shape: 'triangle', ...FLAT.triangle, layouts: ['0 1 2', TRIANGLE, `${TRIANGLE} 012`] },
  { shape: 'quadrilateral', ...FLAT.quadrilateral, layouts: ['0 1 2 3', SQUARE, `${SQUARE} 0123`] },
  { shape: 'tetrahedron', linear: [111], parabolic: [118], layouts: ['0 1 2 3', `${TRIANGLE} 03 13 23 3`] },
  {
    shape: 'prism',
    linear: [101, 112],
    parabolic: [102, 113],
    layouts: ['0 1 2 3 4 5', `${TRIANGLE} 03 14 25 3 34 4 45 5 53`],
  },
  {
    shape: 'hexahedron',
    linear: [104, 115],
    parabolic: [105, 116],
    layouts: ['0 1 2 3 4 5 6 7', `${SQUARE} 04 15 26 37 4 45 5 56 6 67 7 74`],
  },
];
/** Pyramids are not in the original format, and programs number them as they like. */
const PYRAMIDS: Family = {
  shape: 'pyramid',
  linear: [],
  parabolic: [],
  layouts: ['0 1 2 3 4', `${SQUARE} 04 14 24 34 4`],
};

/** Rods, beams and pipes, which have a further record for their cross-section. */
export function isBeam(descriptor: number): boolean {
  return descriptor >= 11 && descriptor < 40;
}

/** Springs, masses, rigid links and the like, which fill no space. */
export function isDiscrete(descriptor: number): boolean {
  return descriptor > 120 && descriptor < 300;
}

function findOrder(descriptor: number, count: number): NodeOrder | undefined {
  const { shape, linear, layouts } =
    FAMILIES.find((family) => [...family.linear, ...family.parabolic].includes(descriptor)) ?? PYRAMIDS;
  if (shape === 'pyramid' && descriptor < 100) return undefined;
  const layout = layouts.find((nodes) => nodes.split(' ').length === count);
  // Gmsh writes an element that the format lacks whole, in its own order, under the linear one's descriptor.
  const isGmshOrder = linear.includes(descriptor) && (!layout || (shape === 'quadrilateral' && count === 9));
  if (!isGmshOrder) return layout ? nodeOrder(shape, layout) : undefined;
  const type = gmshTypeWith(shape, count);
  return type && cornersFirst(type);
}

const found = new Map<number, NodeOrder>();
const MOST_NODES = 64;

/** The element that an FE descriptor stands for with so many nodes. */
export function orderOf(descriptor: number, count: number): NodeOrder | undefined {
  if (isDiscrete(descriptor) || count > MOST_NODES) return undefined;
  const key = descriptor * (MOST_NODES + 1) + count;
  const order = found.get(key) ?? findOrder(descriptor, count);
  if (order) found.set(key, order);
  return order;
}
