import { digitLists, type ElementType, elementType, lagrangeType, type ShapeName } from './draft/element-type.js';
import { rowLattice } from './draft/rows.js';
import { gmshTypeWith } from './gmsh-types.js';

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

const [QUADRILATERAL_EDGES, HEXAHEDRON_EDGES] = ['01 12 23 30', '01 12 23 30 45 56 67 74 04 15 26 37'];
const PRISM_EDGES = '01 12 20 34 45 53 03 14 25';

/** Cells with a fixed number of nodes, by VTK's number. Abaqus and Medit order most of theirs alike. */
export const VTK_TYPES: Record<number, ElementType> = {
  3: elementType('line'),
  5: elementType('triangle'),
  9: elementType('quadrilateral'),
  10: elementType('tetrahedron'),
  12: elementType('hexahedron'),
  13: elementType('prism'),
  14: elementType('pyramid'),
  21: elementType('line', '01'),
  22: elementType('triangle', '01 12 20'),
  23: elementType('quadrilateral', QUADRILATERAL_EDGES),
  24: elementType('tetrahedron', '01 12 20 03 13 23'),
  25: elementType('hexahedron', HEXAHEDRON_EDGES),
  26: elementType('prism', PRISM_EDGES),
  27: elementType('pyramid', '01 12 23 30 04 14 24 34'),
  28: elementType('quadrilateral', `${QUADRILATERAL_EDGES} 02`),
  29: elementType('hexahedron', `${HEXAHEDRON_EDGES} 07 16 05 27 02 46 06`),
  32: elementType('prism', `${PRISM_EDGES} 04 15 23`),
};

const LAGRANGE_SHAPES: Record<number, ShapeName> = {
  68: 'line',
  69: 'triangle',
  70: 'quadrilateral',
  71: 'tetrahedron',
  72: 'hexahedron',
  73: 'prism',
};
const HIGHEST_DEGREE = 10;

function lagrangeCell(shape: ShapeName, degree: number, oldHexahedra: boolean): ElementType {
  if (shape === 'line' || shape === 'triangle' || shape === 'tetrahedron') return vtkSimplex(shape, degree).type;
  const [edges, faces] =
    shape === 'quadrilateral'
      ? ['01 12 32 03', '']
      : shape === 'prism'
        ? [PRISM_EDGES, '012 345 0143 1254 2035']
        : [`01 12 32 03 45 56 76 47 04 15 ${oldHexahedra ? '37 26' : '26 37'}`, '0374 1265 0154 3267 0123 4567'];
  const lattice = rowLattice(shape, degree, { edges: digitLists(edges), faces: digitLists(faces) });
  return { shape, degree, points: lattice.map(([x, y, z]) => [x / degree, y / degree, z / degree]) };
}

/** Any cell with this number and so many nodes. Files from before VTK 9 swap two edges of a Lagrange hexahedron. */
export function vtkType(number: number, nodeCount: number, oldHexahedra: boolean): ElementType | undefined {
  // Gmsh writes a quadratic pyramid under the straight one's number, with its nodes in Gmsh's own order.
  if (number === 14 && nodeCount > 5) return gmshTypeWith('pyramid', nodeCount);
  const polygon = number === 7 ? VTK_TYPES[nodeCount === 3 ? 5 : 9] : undefined;
  let type: ElementType | undefined = polygon ?? VTK_TYPES[number];
  const shape = LAGRANGE_SHAPES[number];
  for (let degree = 1; shape && degree <= HIGHEST_DEGREE && (type?.points.length ?? 0) < nodeCount; degree++) {
    type = lagrangeCell(shape, degree, oldHexahedra);
  }
  return type?.points.length === nodeCount ? type : undefined;
}
