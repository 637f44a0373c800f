import type { SplitPencil } from '../linalg/sparse.js';
import { freeMatrices } from '../linalg/sparse-algebra.js';
import type { CurlSystem } from './curl-system.js';
import { meanValue } from './material.js';
import { type FactoredStiffness, factorSmallCells } from './small-cells.js';
import { VERY_STRETCHED } from './stretched-cells.js';

/** Cells are assembled whose own largest eigenvalue is up to this many times the cavity's lowest. */
const ASSEMBLED_RATIO = 7.5e4;
/** Beyond this ratio the rounding of K x can make an iteration diverge before it reaches 1e-4. */
const TOLERATED_RATIO = 2.5e5;
/** Its matrices, their making, and its rows in two panels. */
const BYTES_PER_FACTORED_CELL = 1000;
/** What a thin cell needs beyond that, by order. */
const BYTES_PER_THIN_CELL = [0, 1700, 4800];
/** Of an empty box, in units of 1 / extent². */
const USUAL_LOWEST_EIGENVALUE = 40;

/** K in f32, with as many cells in factors as the lowest eigenvalue needs. */
export class RoundedStiffness {
  /** Present if some cells are small. */
  factored?: FactoredStiffness;
  /** The eigenvalue below which rounding leaves the gradients. */
  leastPenalty = 0;
  private readonly cellEigenvalues: Float32Array;
  private stiffestAssembled = 0;

  /** `metrics` comes from `cellMetrics`, and `stretches` from `cellStretches`. */
  constructor(
    private readonly system: CurlSystem,
    private readonly pencil: SplitPencil,
    metrics: Float64Array,
    private readonly stretches?: Float32Array,
  ) {
    this.cellEigenvalues = new Float32Array(metrics.length / 12);
    for (let at = 0; at < metrics.length; at += 12) {
      const stiffness = metrics[at] + metrics[at + 2] + metrics[at + 4];
      const mass = metrics[at + 1] + metrics[at + 3] + metrics[at + 5];
      this.cellEigenvalues[at / 12] = (40 * stiffness) / mass;
    }
    const slowness = Math.min(...system.materials.map(({ eps, mu }) => meanValue(eps) * meanValue(mu)));
    this.factorFor(USUAL_LOWEST_EIGENVALUE / slowness);
  }

  /**
   * Puts more cells in factors if an eigenvalue this low needs that, as with a ferrite or a narrow gap, and if the heap has
   * room for all. Returns whether `factored` has been replaced.
   */
  sharpenFor(lowest: number): boolean {
    if (!(lowest > 0 && this.stiffestAssembled > TOLERATED_RATIO * lowest)) return false;
    const thin = this.stretches?.filter((stretch) => stretch > VERY_STRETCHED).length ?? 0;
    const bytes =
      BYTES_PER_FACTORED_CELL * this.cellEigenvalues.length +
      BYTES_PER_THIN_CELL[this.system.space.element.order - 1] * thin +
      2 * this.pencil.stiffness.byteLength;
    const { heap } = this.system.pool;
    if (heap.peakBytes + bytes > heap.limit) return false;
    // The estimate comes from above, and is still falling.
    this.factorFor(lowest / 2);
    return true;
  }

  private factorFor(lowest: number): void {
    const { pool, space, materials } = this.system;
    const { cellEigenvalues, factored: old } = this;
    const limit = ASSEMBLED_RATIO * lowest;
    const small: number[] = [];
    let stiffest = 0;
    for (let cell = 0; cell < cellEigenvalues.length; cell++) {
      if (cellEigenvalues[cell] > limit) small.push(cell);
      else if (cellEigenvalues[cell] > stiffest) stiffest = cellEigenvalues[cell];
    }
    const isThin = (cell: number): boolean => (this.stretches?.[cell] ?? 1) > VERY_STRETCHED;
    const cells = { round: small.filter((cell) => !isThin(cell)), thin: small.filter(isThin) };
    if (small.length > 0) this.factored = factorSmallCells(pool, space, materials, this.pencil, cells);
    this.stiffestAssembled = stiffest;
    this.leastPenalty = 2e-6 * limit;
    if (!old) return;
    pool.heap.free(old.rest);
    freeMatrices(pool, old.circulation, old.faceMass, old.spread);
  }
}
