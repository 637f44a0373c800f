import { InputError } from '../base/errors.js';
import { formatPoint } from '../geometry/vector.js';
import { simplexRule } from './quadrature.js';
import { NODAL_COUNTS, ROTATIONAL_COUNTS, type TriangleBasis, triangleBasis } from './triangle-element.js';
import { TriangleMap } from './triangle-map.js';
import type { TriangleSpace } from './triangle-space.js';

/** ∫ c curl u curl v, ∫ u·C v, or ∫ c φ ψ, with c or the xx, xy and yy of C for each part of the mesh. */
export interface Integral {
  of: 'curls' | 'vectors' | 'scalars';
  coefficients: number[][];
}

/** Where the map is sampled, and the weighted products of the functions that go with the sample. */
interface Sample {
  basis: TriangleBasis;
  products: Record<Integral['of'], Float64Array[]>;
}

const CENTRE = triangleBasis([1 / 3, 1 / 3, 1 / 3]);

function quadratureSamples(order: number, degree: number): Sample[] {
  const nodalCount = NODAL_COUNTS[order];
  const size = nodalCount + ROTATIONAL_COUNTS[order];
  const { points, weights } = simplexRule(2, degree);
  return Array.from(weights, (weight, point) => {
    const basis = triangleBasis(points.subarray(3 * point));
    const table = (product: (i: number, j: number) => number) =>
      new Float64Array(size * size).map((_, at) => (weight / 2) * product(Math.floor(at / size), at % size));
    const vector = (i: number, axis: number) =>
      i < nodalCount ? basis.gradients[2 * i + axis] : basis.rotational[2 * (i - nodalCount) + axis];
    const curl = (i: number) => (i < nodalCount ? 0 : basis.curls[i - nodalCount]);
    const scalar = (i: number) => (i < nodalCount ? basis.nodal[i] : 0);
    const products = {
      curls: [table((i, j) => curl(i) * curl(j))],
      vectors: [
        table((i, j) => vector(i, 0) * vector(j, 0)),
        table((i, j) => vector(i, 0) * vector(j, 1) + vector(i, 1) * vector(j, 0)),
        table((i, j) => vector(i, 1) * vector(j, 1)),
      ],
      scalars: [table((i, j) => scalar(i) * scalar(j)).subarray(0, nodalCount * size)],
    };
    return { basis, products };
  });
}

/** On a straight cell the map is the same everywhere, so the whole rule folds into one sample. */
function fold(samples: Sample[]): Sample {
  const sum = (kind: Integral['of']) =>
    samples[0].products[kind].map((table, index) =>
      table.map((_, at) => samples.reduce((total, { products }) => total + products[kind][index][at], 0)),
    );
  return { basis: CENTRE, products: { curls: sum('curls'), vectors: sum('vectors'), scalars: sum('scalars') } };
}

const samplesByOrder: { straight: Sample[]; curved: Sample[] }[] = [];

function addMultiple(matrix: Float64Array, factor: number, table: Float64Array): void {
  for (let at = 0; at < table.length; at++) matrix[at] += factor * table[at];
}

/**
 * Gives a function that fills one matrix for each integral over a cell, on the cell's transverse functions. A gradient
 * stands for its nodal function in an integral of scalars. The matrices are overwritten by the next call.
 */
export function cellIntegrator(space: TriangleSpace, integrals: Integral[]): (cell: number) => Float64Array[] {
  const { mesh, order } = space;
  samplesByOrder[order] ??= {
    straight: [fold(quadratureSamples(order, 2 * order))],
    curved: quadratureSamples(order, 2 * order + 2),
  };
  const map = new TriangleMap(mesh, space.length);
  const matrices = integrals.map(() => new Float64Array(space.transverse.perCell ** 2));
  return (cell) => {
    map.moveTo(cell);
    const orientation = Math.sign(map.differentiate(CENTRE));
    for (const matrix of matrices) matrix.fill(0);
    for (const { basis, products } of samplesByOrder[order][map.curved ? 'curved' : 'straight']) {
      const area = orientation * map.differentiate(basis);
      const [x1, y1, x2, y2] = map.jacobian;
      if (!(area > 1e-13 * (x1 * x1 + y1 * y1 + x2 * x2 + y2 * y2))) {
        throw new InputError(
          `Triangle ${mesh.cellNumbers?.[cell] ?? cell + 1}, at ${formatPoint(map.position(CENTRE))}, ` +
            (map.curved
              ? 'is tangled: a curved side crosses another. Refine the mesh there.'
              : 'is flat. Mesh it again.'),
        );
      }
      integrals.forEach(({ of, coefficients }, index) => {
        const [c, xy, yy] = coefficients[mesh.cellParts[cell]];
        const [matrix, tables] = [matrices[index], products[of]];
        if (of !== 'vectors') {
          addMultiple(matrix, of === 'curls' ? c / area : c * area, tables[0]);
          return;
        }
        // |J| J⁻¹ C J⁻ᵀ
        addMultiple(matrix, (c * y2 * y2 - 2 * xy * x2 * y2 + yy * x2 * x2) / area, tables[0]);
        addMultiple(matrix, (xy * (x1 * y2 + x2 * y1) - c * y1 * y2 - yy * x1 * x2) / area, tables[1]);
        addMultiple(matrix, (c * y1 * y1 - 2 * xy * x1 * y1 + yy * x1 * x1) / area, tables[2]);
      });
    }
    return matrices;
  };
}
