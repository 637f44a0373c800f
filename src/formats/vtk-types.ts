import { digitLists, type ElementType, lagrangeType } from './draft/element-type.js';

const TETRAHEDRON_LAYOUT = { edges: digitLists('01 12 20 03 13 23'), faces: digitLists('013 231 032 021') };

export type SimplexShape = 'line' | 'triangle' | 'tetrahedron';

/** VTK's numbers for the straight, the quadratic and the general Lagrange cell. */
const SIMPLEX_NUMBERS = { line: [3, 21, 68], triangle: [5, 22, 69], tetrahedron: [10, 24, 71] };

export function vtkSimplex(shape: SimplexShape, degree: number): { number: number; type: ElementType } {
  return {
    number: SIMPLEX_NUMBERS[shape][Math.min(degree, 3) - 1],
    type: lagrangeType(shape, degree, shape === 'tetrahedron' ? TETRAHEDRON_LAYOUT : undefined),
  };
}
