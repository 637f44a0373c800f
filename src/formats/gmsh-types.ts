import { type ElementType, lagrangeType, type ShapeName, serendipityType } from './draft/element-type.js';

/** Gmsh's type numbers, from degree 1 up. */
export const GMSH_COMPLETE_TYPES: Record<ShapeName, number[]> = {
  point: [15],
  line: [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
  triangle: [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
  quadrilateral: [3, 10, 36, 37, 38, 47, 48, 49, 50, 51],
  tetrahedron: [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
  hexahedron: [5, 12, 92, 93, 94, 95, 96, 97, 98],
  prism: [6, 13, 90, 91, 106, 107, 108, 109, 110],
  pyramid: [7, 14, 118, 119, 120, 121, 122, 123, 124],
};

/** The same, for elements with nodes on their edges only. */
const INCOMPLETE_TYPES: Record<ShapeName, number[]> = {
  point: [],
  line: [],
  triangle: [2, 9, 20, 22, 24, 52, 53, 54, 55, 56],
  quadrilateral: [3, 16, 39, 40, 41, 57, 58, 59, 60, 61],
  tetrahedron: [4, 11, 137, 32, 33, 79, 80, 81, 82, 83],
  hexahedron: [5, 17, 99, 100, 101, 102, 103, 104, 105],
  prism: [6, 18, 111, 112, 113, 114, 115, 116, 117],
  pyramid: [7, 19, 125, 126, 127, 128, 129, 130, 131],
};

const made = new Map<number, ElementType>();

export function gmshType(number: number): ElementType | undefined {
  if (made.has(number)) return made.get(number);
  for (const shape of Object.keys(GMSH_COMPLETE_TYPES) as ShapeName[]) {
    const complete = GMSH_COMPLETE_TYPES[shape].indexOf(number) + 1;
    const incomplete = INCOMPLETE_TYPES[shape].indexOf(number) + 1;
    if (complete) made.set(number, lagrangeType(shape, complete));
    else if (incomplete) made.set(number, serendipityType(shape, incomplete));
  }
  return made.get(number);
}

/** The quadratic or cubic element with so many nodes. Gmsh writes these, in its own order, into formats that lack them. */
export function gmshTypeWith(shape: ShapeName, nodeCount: number): ElementType | undefined {
  const numbers = [GMSH_COMPLETE_TYPES, INCOMPLETE_TYPES].flatMap((table) => table[shape].slice(1, 3));
  return numbers.map(gmshType).find((type) => type?.points.length === nodeCount);
}
