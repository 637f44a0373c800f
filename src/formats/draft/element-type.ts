export type Point = readonly [number, number, number];
export type ShapeName =
  'point' | 'line' | 'triangle' | 'quadrilateral' | 'tetrahedron' | 'hexahedron' | 'prism' | 'pyramid';

/** Lists of corners, in the order in which a format numbers the nodes on them. */
export interface Layout {
  edges: number[][];
  faces: number[][];
}

interface Shape extends Layout {
  dimension: number;
  corners: Point[];
}

/** '01 12' as [[0, 1], [1, 2]]. */
export function digitLists(text: string): number[][] {
  return text ? text.split(' ').map((word) => [...word].map(Number)) : [];
}

function shape(dimension: number, corners: string, edges: string, faces = ''): Shape {
  const points = digitLists(corners).map(([x, y, z]): Point => [x, y, z]);
  return { dimension, corners: points, edges: digitLists(edges), faces: digitLists(faces) };
}

/** Reference cells, with corners, edges and faces in Gmsh's order. */
export const SHAPES: Record<ShapeName, Shape> = {
  point: shape(0, '000', ''),
  line: shape(1, '000 100', '01'),
  triangle: shape(2, '000 100 010', '01 12 20', '012'),
  quadrilateral: shape(2, '000 100 110 010', '01 12 23 30', '0123'),
  tetrahedron: shape(3, '000 100 010 001', '01 12 20 30 32 31', '021 013 032 312'),
  hexahedron: shape(
    3,
    '000 100 110 010 001 101 111 011',
    '01 03 04 12 15 23 26 37 45 47 56 67',
    '0321 0154 0473 1265 2376 4567',
  ),
  prism: shape(3, '000 100 010 001 101 011', '01 02 03 12 14 25 34 35 45', '021 345 0143 0352 1254'),
  pyramid: shape(3, '000 100 110 010 001', '01 03 04 12 14 23 24 34', '014 304 124 234 0321'),
};

/** A kind of element as one format lays it out. */
export interface ElementType {
  shape: ShapeName;
  degree: number;
  /** Where each node lies in the reference cell. The corners come first. */
  points: Point[];
}

export function dimensionOf(type: ElementType): number {
  return SHAPES[type.shape].dimension;
}

/** Σ weight · point */
export function combine(points: readonly Point[], weights: readonly number[]): Point {
  const along = (axis: number): number => points.reduce((sum, point, index) => sum + weights[index] * point[axis], 0);
  return [along(0), along(1), along(2)];
}

export function centroid(points: readonly Point[]): Point {
  return combine(
    points,
    points.map(() => 1 / points.length),
  );
}

function insideLattice(name: ShapeName, degree: number, layout: Layout): Point[] {
  if (name === 'prism') {
    const levels = lattice('line', degree - 2, SHAPES.line);
    return lattice('triangle', degree - 3, SHAPES.triangle).flatMap(([x, y]) => levels.map(([z]): Point => [x, y, z]));
  }
  return lattice(name, degree - (name === 'tetrahedron' ? 4 : name === 'pyramid' ? 3 : 2), layout);
}

/** Whole-numbered points: corners, edges, then each face and the inside as a smaller cell numbered in the same way. */
function lattice(name: ShapeName, degree: number, layout: Layout): Point[] {
  if (degree <= 0) return degree === 0 ? [[0, 0, 0]] : [];
  const { corners, dimension } = SHAPES[name];
  const points = corners.map((corner) => combine([corner], [degree]));
  for (const [from, to] of layout.edges) {
    for (let step = 1; step < degree; step++) points.push(combine([corners[from], corners[to]], [degree - step, step]));
  }
  for (const face of layout.faces) {
    const [faceShape, inset] = face.length === 3 ? (['triangle', 3] as const) : (['quadrilateral', 2] as const);
    const frame = [corners[face[0]], corners[face[1]], corners[face[face.length - 1]]];
    for (const [u, v] of lattice(faceShape, degree - inset, SHAPES[faceShape])) {
      points.push(combine(frame, [degree - u - v - 2, u + 1, v + 1]));
    }
  }
  if (dimension === 3) for (const [x, y, z] of insideLattice(name, degree, layout)) points.push([x + 1, y + 1, z + 1]);
  return points;
}

/** The element with evenly spaced nodes, in Gmsh's order unless another layout is given. */
export function lagrangeType(name: ShapeName, degree: number, layout: Layout = SHAPES[name]): ElementType {
  const points = lattice(name, degree, layout).map(([x, y, z]): Point => [x / degree, y / degree, z / degree]);
  return { shape: name, degree, points };
}

/** The element with nodes on its corners and edges only, in Gmsh's order. */
export function serendipityType(name: ShapeName, degree: number): ElementType {
  const { corners, edges } = SHAPES[name];
  const { points } = lagrangeType(name, degree);
  return { shape: name, degree, points: points.slice(0, corners.length + edges.length * (degree - 1)) };
}

/** A straight element or, given the corners between which each further node lies ('01 12 20'), a quadratic one. */
export function elementType(name: ShapeName, furtherNodes = ''): ElementType {
  const { corners } = SHAPES[name];
  const further = digitLists(furtherNodes).map((between) => centroid(between.map((corner) => corners[corner])));
  return { shape: name, degree: further.length ? 2 : 1, points: [...corners, ...further] };
}

/** For each wanted point, which of the given points it is, or −1. */
export function matchPoints(wanted: readonly Point[], given: readonly Point[]): number[] {
  return wanted.map((point) => given.findIndex((other) => other.every((x, axis) => Math.abs(x - point[axis]) < 1e-9)));
}
