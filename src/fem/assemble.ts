import type { Pencil } from '../linalg/sparse.js';
import { accumulateCounts } from '../linalg/sparse-algebra.js';
import { isCurved } from '../mesh/cell-shape.js';
import { incidenceOf } from '../mesh/topology.js';
import type { KernelPool } from '../wasm/pool.js';
import { integrateCells, referenceIntegrals } from './cell-matrices.js';
import type { EdgeSpace } from './edge-space.js';
import type { Material } from './material.js';

function curvedCells({ mesh, ordered }: EdgeSpace): Int32Array {
  if (!mesh.curved) return new Int32Array(0);
  return ordered.meshCells.map((_, cell) => cell).filter((cell) => isCurved(mesh, ordered.meshCells[cell]));
}

/**
 * K = ∫ curl u · μr⁻¹ curl v and M = ∫ u · εr v, with lengths in units of the space's extent, in the pool's heap.
 * `metrics` comes from `cellMetrics`.
 */
export function assemblePencil(
  pool: KernelPool,
  space: EdgeSpace,
  materials: Material[],
  metrics: Float64Array,
): Pencil {
  const { heap, threads } = pool;
  const { unknowns: rows, element } = space;
  const length = Math.max(256, Math.ceil(rows / (32 * threads)));
  const uses = incidenceOf(space.cellUnknowns, rows);
  const cells = [uses.starts, uses.positions, space.cellUnknowns].map((array) => heap.hold(array));
  const marks = heap.allocate(Int32Array, threads * (rows + 1));
  const rowStarts = heap.allocate(Int32Array, rows + 1);
  pool.run('countCouplings', rows, length, rows, ...cells, element.size, marks, rowStarts);
  const entries = accumulateCounts(pool, rowStarts);
  const columnIndices = heap.reserve(Int32Array, entries);
  const [stiffness, mass] = [0, 1].map(() => heap.reserve(Float64Array, entries));

  const curved = curvedCells(space);
  const matrices = integrateCells(pool, space, materials, element, curved);
  const stored = heap.allocate(Int32Array, space.ordered.meshCells.length);
  curved.forEach((cell, index) => {
    stored[cell] = matrices.byteOffset + (index * matrices.byteLength) / curved.length;
  });
  const integrals = heap.hold(referenceIntegrals(element));
  const longest = pool.call('longestRow', rowStarts, rows) + 8;
  const slots = heap.allocate(Float64Array, 4 * threads * (longest + 2));
  pool.run(
    'assembleRows',
    rows,
    length,
    rows,
    ...cells,
    element.size,
    metrics,
    integrals,
    stored,
    marks.fill(0),
    longest,
    slots,
    rowStarts,
    columnIndices,
    stiffness,
    mass,
  );
  heap.free(...cells, marks, matrices, stored, integrals, slots);
  return { rows, columns: rows, rowStarts, columnIndices, stiffness, mass };
}
