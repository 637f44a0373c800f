import type { SparseMatrix } from '../../linalg/sparse.js';
import { arraysOf, rangeLength } from '../../linalg/sparse-algebra.js';
import type { HeapArray } from '../../wasm/heap.js';
import type { KernelPool } from '../../wasm/pool.js';
import type { Panel, Smoother } from '../backend.js';
import { valuesOf } from './cpu-panel.js';

const [FROM_ZERO, FORWARD, BACKWARD] = [0, 1, 2];
/** Its few rows may still touch across chunks, so one thread takes them all. */
const LAST_STAGE = 4;
const LEAST_CHUNK_ENTRIES = 15_000;

/**
 * A forward sweep before the coarse correction, and a backward one after it.
 *
 * Each thread sweeps a chunk of the rows. The few that touch an earlier chunk wait for later stages, so this is true
 * Gauss–Seidel in some order of the rows, and gives the same result on every run. A sweep from zero reads one triangle
 * and its residual the other, so the pair costs two matrix products.
 */
export class GaussSeidel implements Smoother {
  /** What the smoother has put in the heap. */
  readonly arrays: HeapArray[];
  private readonly chunks: number;
  private readonly diagonals: Int32Array;
  private readonly inverses: Float32Array;
  private readonly irregular: Uint8Array;
  /** The rows by stage and chunk, and where each run of them starts. */
  private readonly order: Int32Array;
  private readonly bounds: Int32Array;

  /** The matrix lies in the pool's heap. */
  constructor(
    private readonly pool: KernelPool,
    private readonly matrix: SparseMatrix,
  ) {
    const { heap, threads } = pool;
    const { rows, rowStarts, columnIndices } = matrix;
    this.chunks = Math.max(1, Math.min(threads, Math.floor(rowStarts[rows] / LEAST_CHUNK_ENTRIES)));
    this.diagonals = heap.reserve(Int32Array, rows);
    this.inverses = heap.reserve(Float32Array, rows);
    this.irregular = heap.reserve(Uint8Array, rows);
    this.order = heap.reserve(Int32Array, rows);
    this.bounds = heap.allocate(Int32Array, (LAST_STAGE + 1) * this.chunks + 2);
    this.arrays = [this.diagonals, this.inverses, this.irregular, this.order, this.bounds];

    const length = Math.max(1, Math.ceil(rows / this.chunks));
    const longest = pool.call('longestRow', rowStarts, rows) + 8;
    const scratch = heap.reserve(Int32Array, 2 * longest * threads);
    const stages = heap.reserve(Uint8Array, rows);
    const results = [this.diagonals, this.inverses, stages, this.irregular];
    pool.run('arrangeRows', rows, rangeLength(pool, matrix), length, ...arraysOf(matrix), longest, scratch, ...results);
    pool.call(
      'orderRows',
      rows,
      length,
      this.chunks,
      LAST_STAGE,
      rowStarts,
      columnIndices,
      stages,
      this.irregular,
      this.bounds,
      this.order,
    );
    heap.free(scratch, stages);
  }

  before(b: Panel, x: Panel, residual: Panel): void {
    const { pool, matrix } = this;
    const panels = [b, x, residual].map((panel) => valuesOf(panel, b.width));
    pool.call('clearRows', this.bounds[this.chunks], matrix.rows, this.order, b.width, panels[1]);
    for (let stage = 0; stage <= LAST_STAGE; stage++) this.relax(stage, b, x, stage === 0 ? FROM_ZERO : FORWARD);
    pool.run(
      'sweptResidual',
      matrix.rows,
      rangeLength(pool, matrix),
      b.width,
      matrix.rows,
      ...arraysOf(matrix),
      this.diagonals,
      this.irregular,
      ...panels,
    );
  }

  after(b: Panel, x: Panel): void {
    for (let stage = LAST_STAGE; stage >= 0; stage--) this.relax(stage, b, x, BACKWARD);
  }

  private relax(stage: number, b: Panel, x: Panel, sweep: number): void {
    const { matrix, chunks } = this;
    const [begin, end] = [this.bounds[stage * chunks], this.bounds[(stage + 1) * chunks]];
    if (begin === end) return;
    const operands = [
      b.width,
      matrix.rows,
      ...arraysOf(matrix),
      this.diagonals,
      this.inverses,
      this.order,
      valuesOf(b),
      valuesOf(x),
      sweep,
    ];
    const bounds = this.bounds.subarray(stage * chunks);
    if (stage < LAST_STAGE) this.pool.run('relax', chunks, 1, bounds, ...operands);
    else
      for (let k = 0; k < chunks; k++)
        this.pool.call('relax', sweep === BACKWARD ? chunks - 1 - k : k, 0, 0, bounds, ...operands);
  }
}
