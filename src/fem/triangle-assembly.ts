import type { SparsePattern } from '../linalg/sparse.js';
import { cellCount } from '../mesh/mesh.js';
import { cellIntegrator, type Integral } from './triangle-integrals.js';
import type { Component, TriangleSpace } from './triangle-space.js';

/**
 * An integral between the functions of two components, and its mirror image if they differ. In an integral of
 * vectors, an axial function stands for its gradient.
 */
type Term = [factor: number, integral: Integral, rows: Component, columns: Component];

/** The unknowns of the components, one after the other. */
function joinNumberings(space: TriangleSpace, components: Component[]) {
  const perCell = components.reduce((sum, component) => sum + space[component].perCell, 0);
  const cellUnknowns = new Int32Array(perCell * cellCount(space.mesh));
  const firstFunctions = { transverse: 0, axial: 0 };
  let [count, first] = [0, 0];
  for (const component of components) {
    const own = space[component];
    own.cellUnknowns.forEach((unknown, at) => {
      const place = Math.floor(at / own.perCell) * perCell + first + (at % own.perCell);
      cellUnknowns[place] = unknown < 0 ? -1 : count + unknown;
    });
    firstFunctions[component] = first;
    count += own.count;
    first += own.perCell;
  }
  return { count, perCell, cellUnknowns, firstFunctions };
}

function couplingPattern(rows: number, perCell: number, cellUnknowns: Int32Array): SparsePattern {
  const lastUses = new Int32Array(rows).fill(-1);
  const earlierUses = cellUnknowns.map((unknown, at) => {
    if (unknown < 0) return -1;
    const earlier = lastUses[unknown];
    lastUses[unknown] = at;
    return earlier;
  });
  const rowStarts = new Int32Array(rows + 1);
  const columnIndices = new Int32Array(perCell * cellUnknowns.length);
  const seenIn = new Int32Array(rows).fill(-1);
  let end = 0;
  for (let row = 0; row < rows; row++) {
    for (let use = lastUses[row]; use >= 0; use = earlierUses[use]) {
      const first = use - (use % perCell);
      for (let at = first; at < first + perCell; at++) {
        const column = cellUnknowns[at];
        if (column < 0 || seenIn[column] === row) continue;
        seenIn[column] = row;
        columnIndices[end++] = column;
      }
    }
    rowStarts[row + 1] = end;
  }
  return { rows, columns: rows, rowStarts, columnIndices: columnIndices.subarray(0, end) };
}

/** One symmetric matrix for each list of terms, all on one pattern over the unknowns of the components in turn. */
export function assembleTriangles(
  space: TriangleSpace,
  components: Component[],
  termLists: Term[][],
): { pattern: SparsePattern; matrices: Float64Array[] } {
  const { count, perCell, cellUnknowns, firstFunctions } = joinNumberings(space, components);
  const pattern = couplingPattern(count, perCell, cellUnknowns);
  const { rowStarts, columnIndices } = pattern;
  const matrices = termLists.map(() => new Float64Array(columnIndices.length));
  const integrals = [...new Set(termLists.flat().map((term) => term[1]))];
  const integrate = cellIntegrator(space, integrals);
  const blocks = termLists.flatMap((terms, index) =>
    terms.flatMap(([factor, integral, rows, columns]) =>
      (rows === columns
        ? [[rows, columns]]
        : [
            [rows, columns],
            [columns, rows],
          ]
      ).map(([down, across]) => ({
        values: matrices[index],
        factor,
        source: integrals.indexOf(integral),
        top: firstFunctions[down],
        height: space[down].perCell,
        left: firstFunctions[across],
        width: space[across].perCell,
      })),
    ),
  );
  const blocksByRow = Array.from({ length: perCell }, (_, i) =>
    blocks.filter(({ top, height }) => i >= top && i < top + height),
  );
  const stride = space.transverse.perCell;
  const places = new Int32Array(count);
  for (let cell = 0, first = 0; first < cellUnknowns.length; cell++, first += perCell) {
    const locals = integrate(cell);
    for (let i = 0; i < perCell; i++) {
      const row = cellUnknowns[first + i];
      if (row < 0) continue;
      for (let at = rowStarts[row]; at < rowStarts[row + 1]; at++) places[columnIndices[at]] = at;
      for (const { values, factor, source, top, left, width } of blocksByRow[i]) {
        const local = locals[source];
        for (let j = 0; j < width; j++) {
          const column = cellUnknowns[first + left + j];
          if (column >= 0) values[places[column]] += factor * local[(i - top) * stride + j];
        }
      }
    }
  }
  return { pattern, matrices };
}
