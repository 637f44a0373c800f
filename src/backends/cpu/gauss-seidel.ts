import type { SparseMatrix } from '../../linalg/sparse.js';
import { accumulateCounts, rangeLength } from '../../linalg/sparse-algebra.js';
import type { HeapArray } from '../../wasm/heap.js';
import type { KernelPool } from '../../wasm/pool.js';
import type { Panel, Smoother } from '../backend.js';
import { valuesOf } from './cpu-panel.js';

/** Chunks in space have about a dozen colours, and each colour should keep every thread busy. */
const CHUNKS_PER_THREAD = 32;
const LEAST_SHIFT = 9;

function chunkShift(pool: KernelPool, matrix: SparseMatrix): number {
  if (pool.threads === 1 || matrix.rowStarts[matrix.rows] < 40_000) return 30;
  return Math.max(LEAST_SHIFT, Math.floor(Math.log2(matrix.rows / (CHUNKS_PER_THREAD * pool.threads))));
}

/** Colours the chunks so that no two of one colour share an entry, keeping the colours about equally used. */
function colourChunks(pool: KernelPool, matrix: SparseMatrix, shift: number): number[] {
  const count = Math.ceil(matrix.rows / 2 ** shift);
  if (count <= 1) return [0];
  const links = pool.heap.allocate(Uint8Array, count * count);
  pool.run('linkChunks', matrix.rows, 2 ** shift, matrix.rowStarts, matrix.columnIndices, shift, count, links);
  const colours: number[] = [];
  const sizes: number[] = [];
  for (let chunk = 0; chunk < count; chunk++) {
    const taken = new Set(colours.filter((_, other) => links[chunk * count + other] || links[other * count + chunk]));
    let best = sizes.length;
    sizes.forEach((size, colour) => {
      if (!taken.has(colour) && size < (sizes[best] ?? Infinity)) best = colour;
    });
    sizes[best] = (sizes[best] ?? 0) + 1;
    colours.push(best);
  }
  pool.heap.free(links);
  return colours;
}

/**
 * A forward sweep before the coarse correction, and a backward one after it. Runs of rows that share no entry are
 * relaxed at once, so this is true Gauss–Seidel in some order of the rows, and gives the same result on every run.
 * A sweep from zero reads one triangle and its residual the other, so the pair costs two matrix products.
 */
export class GaussSeidel implements Smoother {
  /** What the smoother holds in the heap. */
  readonly arrays: HeapArray[];
  private readonly rows: number;
  private readonly shift: number;
  private readonly chunksByColour: Int32Array[];
  private readonly later: HeapArray[];
  private readonly triangles: Int32Array;

  /** The matrix lies in the pool's heap. */
  constructor(
    private readonly pool: KernelPool,
    matrix: SparseMatrix,
  ) {
    const { heap } = pool;
    const { rows, rowStarts, columnIndices, values } = matrix;
    this.rows = rows;
    this.shift = chunkShift(pool, matrix);
    const colours = heap.hold(Int32Array.from(colourChunks(pool, matrix, this.shift)));
    this.chunksByColour = Array.from({ length: Math.max(...colours) + 1 }, (_, colour) =>
      heap.hold(Int32Array.from([...colours.keys()].filter((chunk) => colours[chunk] === colour))),
    );
    const starts = [0, 1].map(() => heap.allocate(Int32Array, rows + 1));
    const inverseDiagonal = heap.allocate(Float32Array, rows);
    this.triangles = heap.hold(
      Int32Array.of(starts[0].byteOffset, 0, 0, starts[1].byteOffset, 0, 0, inverseDiagonal.byteOffset),
    );
    const split = (fills: number): void =>
      pool.run(
        'splitTriangles',
        rows,
        rangeLength(pool, matrix),
        rowStarts,
        columnIndices,
        values,
        this.shift,
        colours,
        this.triangles,
        fills,
      );
    split(0);
    const [earlier, later] = starts.map((counts) => {
      const entries = accumulateCounts(pool, counts);
      return [counts, heap.reserve(Int32Array, entries), heap.reserve(Float32Array, entries)];
    });
    this.triangles.set([...earlier, ...later].map((array) => array.byteOffset));
    split(1);
    this.later = later;
    this.arrays = [...earlier, ...later, ...this.chunksByColour, inverseDiagonal, colours, this.triangles];
  }

  before(b: Panel, x: Panel, residual: Panel): void {
    for (const chunks of this.chunksByColour) this.relax(chunks, b, x, 0);
    const length = rangeLength(this.pool, { rows: this.rows, rowStarts: this.later[0] as Int32Array });
    this.pool.run(
      'multiply',
      this.rows,
      length,
      b.width,
      ...this.later,
      valuesOf(x),
      valuesOf(residual, b.width),
      1,
      0,
    );
  }

  after(b: Panel, x: Panel): void {
    for (const chunks of this.chunksByColour.toReversed()) this.relax(chunks, b, x, 1);
  }

  private relax(chunks: Int32Array, b: Panel, x: Panel, backward: number): void {
    this.pool.run(
      'relax',
      chunks.length,
      1,
      b.width,
      chunks,
      this.shift,
      this.rows,
      this.triangles,
      valuesOf(b),
      valuesOf(x, b.width),
      backward,
    );
  }
}
