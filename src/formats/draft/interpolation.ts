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

/** Gauss–Jordan elimination with row pivoting. A matrix library would add its loading time to every run. */
function inverse(matrix: number[][]): Float64Array[] {
  const size = matrix.length;
  const rows = matrix.map((values, index) => {
    const row = new Float64Array(2 * size);
    row.set(values);
    row[size + index] = 1;
    return row;
  });
  for (let column = 0; column < size; column++) {
    let best = column;
    for (let row = column; row < size; row++)
      if (Math.abs(rows[row][column]) > Math.abs(rows[best][column])) best = row;
    const pivot = rows[best].map((value) => value / rows[best][column]);
    rows[best] = rows[column];
    rows[column] = pivot;
    for (const row of rows) {
      const factor = row[column];
      if (row !== pivot) for (let at = column; at < 2 * size; at++) row[at] -= factor * pivot[at];
    }
  }
  return rows.map((row) => row.subarray(size));
}

type ShapeFunctions = (point: Point) => number[];

/** A complete hexahedron's functions are products of those on a line, which spares inverting a large matrix. */
function productFunctions(points: Point[]): ShapeFunctions {
  const levels = points.filter(([, y, z]) => Math.abs(y) + Math.abs(z) < 1e-9).map(([x]) => x);
  const onLine = (own: number, x: number): number =>
    levels.reduce(
      (product, level) => (Math.abs(level - own) < 1e-9 ? product : (product * (x - level)) / (own - level)),
      1,
    );
  return ([x, y, z]) => points.map((own) => onLine(own[0], x) * onLine(own[1], y) * onLine(own[2], z));
}

function deriveFunctions({ shape, degree, points }: ElementType): ShapeFunctions {
  let basis = (point: Point): number[] => completeBasis(shape, degree, point);
  if (basis(points[0]).length > points.length) {
    const cornerFunctions = deriveFunctions({ shape, degree: 1, points: SHAPES[shape].corners });
    // Nastran and Netgen leave out the nodes of edges that are straight.
    const weights = points.map(cornerFunctions);
    const edges = SHAPES[shape].edges.filter(([a, b]) => weights.some((weight) => weight[a] * weight[b] > 1e-6));
    basis = (point) => serendipityBasis(shape, degree, edges, cornerFunctions(point));
  } else if (shape === 'hexahedron') return productFunctions(points);
  const coefficients = inverse(points.map(basis));
  return (point) => {
    const values = basis(point);
    return points.map((_, node) => values.reduce((sum, value, term) => sum + value * coefficients[term][node], 0));
  };
}

const derived = new WeakMap<ElementType, ShapeFunctions>();

/** Gives the weight of each node of an element in the position of any point of its reference cell. */
export function shapeFunctions(type: ElementType): ShapeFunctions {
  const functions = derived.get(type) ?? deriveFunctions(type);
  derived.set(type, functions);
  return functions;
}
