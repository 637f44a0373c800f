import { inverse, Matrix } from 'ml-matrix';
import { type ElementType, type Point, SHAPES, type ShapeName } from './element-type.js';

/** The Chebyshev polynomial on [0, 1]. Monomials would be too ill conditioned at degree 10. */
function chebyshev(degree: number, x: number): number {
  return Math.cos(degree * Math.acos(Math.max(-1, Math.min(1, 2 * x - 1))));
}

function ratio(numerator: number, denominator: number): number {
  return denominator < 1e-12 ? 0 : numerator / denominator;
}

/** The degree of xⁱ yʲ zᵏ, as each shape counts it. */
function degreeOf(shape: ShapeName, i: number, j: number, k: number): number {
  if (shape === 'prism') return Math.max(i + j, k);
  if (shape === 'pyramid') return Math.max(i, j) + k;
  return shape === 'hexahedron' || shape === 'quadrilateral' ? Math.max(i, j, k) : i + j + k;
}

/** A basis of the full space of this degree. On a pyramid it is rational (Bergot, Cohen and Duruflé). */
function completeBasis(shape: ShapeName, degree: number, [x, y, z]: Point): number[] {
  const width = shape === 'pyramid' ? 1 - z : 1;
  const values: number[] = [];
  for (let k = 0; k <= (SHAPES[shape].dimension === 3 ? degree : 0); k++) {
    for (let j = 0; j <= degree; j++) {
      for (let i = 0; i <= degree && degreeOf(shape, i, j, k) <= degree; i++) {
        const across = chebyshev(i, ratio(x, width)) * chebyshev(j, ratio(y, width)) * width ** Math.max(i, j);
        values.push(across * chebyshev(k, z));
      }
    }
  }
  return values;
}

/** The factor that the corner functions of an edge's ends share, which is 1 on the edge itself. */
function edgeBlend(shape: ShapeName, corner: number[], a: number, b: number): number {
  if (shape === 'triangle' || shape === 'tetrahedron') return 1;
  if (shape === 'pyramid') return b === 4 ? 1 : ratio(corner[a] + corner[b], 1 - corner[4]);
  if (shape === 'prism' && b - a < 3)
    return a < 3 ? corner[0] + corner[1] + corner[2] : corner[3] + corner[4] + corner[5];
  return corner[a] + corner[b];
}

/** The corner functions N, and for each edge N_a N_b / f · ((N_b − N_a) / f)ᵏ, with f its blend. */
function serendipityBasis(shape: ShapeName, degree: number, edges: number[][], corner: number[]): number[] {
  const values = [...corner];
  for (const [a, b] of edges) {
    const blend = edgeBlend(shape, corner, a, b);
    for (let k = 0; k <= degree - 2; k++) {
      values.push(ratio(corner[a] * corner[b], blend) * ratio(corner[b] - corner[a], blend) ** k);
    }
  }
  return values;
}

/** Gives the weight of each node of an element in the position of any point of its reference cell. */
export function shapeFunctions(type: ElementType): (point: Point) => number[] {
  const { shape, degree, points } = type;
  let basis = (point: Point): number[] => completeBasis(shape, degree, point);
  if (basis(points[0]).length > points.length) {
    const cornerFunctions = shapeFunctions({ shape, degree: 1, points: SHAPES[shape].corners });
    // Nastran and Netgen leave out the nodes of edges that are straight.
    const weights = points.map(cornerFunctions);
    const edges = SHAPES[shape].edges.filter(([a, b]) => weights.some((weight) => weight[a] * weight[b] > 1e-6));
    basis = (point) => serendipityBasis(shape, degree, edges, cornerFunctions(point));
  }
  const coefficients = inverse(new Matrix(points.map(basis)));
  return (point) => Matrix.rowVector(basis(point)).mmul(coefficients).to1DArray();
}
