import { PANEL_WIDTH, type Panel } from '../backends/backend.js';
import { checkpoint, type Observer } from '../base/progress.js';
import type { ConstrainedPencil } from './constrained-pencil.js';
import { LobpcgBasis } from './lobpcg-basis.js';
import { panelWidths } from './panel-stock.js';
import { type Projection, ritzStep } from './ritz-step.js';

export interface IterationOptions extends Observer {
  /** How many of the lowest eigenpairs, the static ones included. */
  count: number;
  /** How many of them have λ = 0 and yet lie outside the range of G. */
  staticCount: number;
  tolerance: number;
  maxIterations: number;
  guesses?: Float32Array[];
}

export interface IterationResult {
  /** Side by side, these begin with the `count` vectors. They belong to the backend. */
  panels: Panel[];
  /** One for each column of the panels, rising. */
  values: Float64Array;
  /** For each of the `count`: the preconditioned norm √(rᵀ w / λ) of its residual. */
  residuals: number[];
  iterations: number;
  /** The residuals stopped falling, so more iterations in f32 would not help. */
  stalled: boolean;
}

const roundUp = (columns: number): number => 4 * Math.ceil(columns / 4);

/** Spare vectors keep the last wanted mode's convergence from depending on the gap to the very next. */
export function blockSize(count: number): number {
  return roundUp(count + Math.max(4, Math.min(0.4 * count, 8 + 0.12 * count)));
}

/** Iterations without halving the worst residual, after which the iteration has stalled. */
const PATIENCE = 25;
/** Most spare vectors gain enough from the others' directions. If a solve takes longer than this, they get their own. */
const THRIFTY_ITERATIONS = 12;
/** Iterations that may follow convergence, where a crowded spectrum calls for smaller residuals. */
const MOST_EXTRA_ITERATIONS = 12;
/** The Gram matrices of X and P are measured again once they may be off by this many roundings. */
const MOST_DRIFT = 60;
const EMPTY: Projection = {
  size: 0,
  stiffness: new Float64Array(0),
  mass: new Float64Array(0),
  penalty: new Float64Array(0),
};

/**
 * Knyazev's locally optimal block preconditioned conjugate gradients, on A = K + s · M G B Gᵀ M, with soft locking.
 *
 * Only the active Ritz vectors get new directions. They come first in the basis, then the other Ritz vectors, then P and W.
 */
class Lobpcg {
  private readonly block: number;
  private readonly basis: LobpcgBasis;
  private projection = EMPTY;
  private iteration = 0;
  /** Rising. */
  private values: Float64Array;
  private readonly residuals: number[];
  /** Each mode's Ritz value when its residual was last found. */
  private readonly judgedValues: Float64Array;
  /** The ranks of the active vectors: a multiple of four of them. */
  private active: number[] = [];
  private ratio: number;
  private s = 0;
  /** A bound on the errors that the carried Gram matrices have gathered, in roundings of the top value. */
  private drift = Infinity;

  constructor(
    private readonly pencil: ConstrainedPencil,
    private readonly options: IterationOptions,
  ) {
    this.block = blockSize(options.count);
    this.basis = new LobpcgBasis(pencil, this.block);
    this.values = new Float64Array(this.block);
    this.judgedValues = new Float64Array(options.count);
    this.residuals = new Array(options.count).fill(1);
    this.ratio = pencil.penaltyRatio;
  }

  async run(): Promise<IterationResult> {
    const { count, staticCount, tolerance, maxIterations } = this.options;
    await this.start();
    let [best, bestAt, extra] = [Infinity, 0, 0];
    for (;;) {
      const iteration = ++this.iteration;
      await this.expand();
      const worst = Math.max(...this.residuals);
      if (worst < best / 2) [best, bestAt] = [worst, iteration];
      const fraction = Math.max(0, Math.min(1, Math.log(best) / Math.log(tolerance)));
      await checkpoint(this.options, {
        phase: 'solve',
        iteration,
        fraction,
        residuals: this.residuals.slice(staticCount),
      });
      const isDone = worst <= tolerance && (this.openModes().length === 0 || extra++ >= MOST_EXTRA_ITERATIONS);
      const stalled = !isDone && iteration - bestAt > PATIENCE;
      if (isDone || stalled || iteration >= maxIterations) {
        const step = ritzStep(this.projection, this.s, [...this.values.keys()], []);
        const columns = roundUp(count + 1);
        this.basis.recombine(step.basis, panelWidths(columns));
        return {
          panels: this.basis.panels,
          values: step.values.subarray(0, columns),
          residuals: this.residuals,
          iterations: iteration,
          stalled,
        };
      }
      this.contract();
    }
  }

  private async start(): Promise<void> {
    const guesses = this.options.guesses?.slice(0, this.options.count - this.options.staticCount) ?? [];
    panelWidths(this.block).forEach((width, index) => {
      this.basis.addStart(width, guesses.splice(0, width));
      this.basis.measure(index);
    });
    this.projection = await this.basis.project(EMPTY);
    const { size, stiffness, mass } = this.projection;
    for (let k = 0; k < size; k++) this.values[k] = stiffness[k * (size + 1)] / mass[k * (size + 1)] || 0;
    this.values.sort();
    this.updatePenalty();
    this.contract();
  }

  /** Adds the preconditioned residuals W of the active vectors to the basis, and judges those vectors. */
  private async expand(): Promise<void> {
    const { basis, active, s } = this;
    const remeasures = this.drift > MOST_DRIFT;
    if (remeasures) this.drift = 1;
    const known = basis.panels.length;
    const values = Float64Array.from(active, (rank) => this.values[rank]);
    const sums = panelWidths(active.length).map((width, index) =>
      basis.addResiduals(index, values.subarray(PANEL_WIDTH * index, PANEL_WIDTH * index + width), s, remeasures),
    );
    for (let index = remeasures ? sums.length : known; index < basis.panels.length; index++) basis.measure(index);
    this.projection = await basis.project(this.projection);

    const curl = sums.flatMap((sum) => [...sum.curl]);
    const gradient = sums.flatMap((sum) => [...sum.gradient]);
    active.forEach((mode, column) => {
      if (mode >= this.options.count) return;
      const square = Math.abs(curl[column]) + s * Math.abs(gradient[column]);
      const isPresent = this.projection.mass[column * (this.projection.size + 1)] > 0.5;
      this.residuals[mode] = isPresent ? Math.sqrt(square / Math.abs(this.scaleOf(mode))) : 1;
      this.judgedValues[mode] = values[column];
    });
  }

  /** Rayleigh–Ritz: replaces the basis by the new X and, after the start, the steps P. */
  private contract(): void {
    const { block, options } = this;
    const active = this.chooseActive();

    const ranks = (first: number[]): number[] => [...new Set([...first, ...this.values.keys()])];
    const before = ranks(this.active);
    const movers = this.iteration > 0 ? active.map((rank) => before.indexOf(rank)) : [];
    const step = ritzStep(this.projection, this.s, ranks(active), movers);
    this.basis.recombine(step.basis, [active.length, block - active.length, movers.length].flatMap(panelWidths));
    const fall = Math.max(1, this.values[block - 1] / step.values[block - 1] || 1);
    this.drift = (this.drift + step.growth ** 2) * fall;
    this.projection = step.projection;
    this.values = step.values;
    this.active = active;

    // A locked Ritz value falls only when a mode that had been missed arrives below it, and shifts the others' places.
    const slack = 3e-6 + 30 * options.tolerance ** 2;
    this.judgedValues.forEach((value, mode) => {
      if (value - this.values[mode] > slack * this.scaleOf(mode) && !active.includes(mode)) this.residuals[mode] = 1;
    });
    if (ranks(active).some((rank, column) => rank < options.count && this.isGradient(rank, column))) this.ratio *= 2;
    this.updatePenalty();
  }

  /** The open modes and some spares, and then as many more as fill the last four columns. */
  private chooseActive(): number[] {
    const { block, options } = this;
    const open = this.openModes();
    const spares =
      this.iteration < THRIFTY_ITERATIONS
        ? Math.max(2, Math.floor((block - options.count) / 3))
        : block - options.count;
    const byNeed = new Set([
      ...open,
      ...Array.from({ length: block - options.count }, (_, k) => options.count + k),
      ...[...this.values.keys()].reverse(),
    ]);
    return [...byNeed].slice(0, roundUp(open.length + spares)).sort((a, b) => a - b);
  }

  /**
   * A Ritz value is off by about its residual squared over the relative gap to the modes beyond the block (Temple).
   * So where that gap is under a tenth, the residual has to be smaller than the tolerance.
   */
  private openModes(): number[] {
    const top = this.values[this.block - 1];
    return [...this.residuals.keys()].filter((mode) => {
      const gap = 1 - this.values[mode] / top;
      return !(this.residuals[mode] <= this.options.tolerance * Math.sqrt(Math.max(0.04, Math.min(1, 10 * gap))));
    });
  }

  /** A vector that owes its Ritz value to the penalty is a gradient that B underrates. */
  private isGradient(rank: number, column: number): boolean {
    const { size, penalty, stiffness } = this.projection;
    const at = column * (size + 1);
    return this.s * penalty[at] > 3 * stiffness[at] && this.values[rank] > 0.1 * this.values[this.options.count - 1];
  }

  private updatePenalty(): void {
    this.s = Math.max(this.pencil.leastPenalty, this.ratio * this.values[this.options.count - 1]);
  }

  private scaleOf(mode: number): number {
    return this.values[Math.max(mode, this.options.staticCount)];
  }
}

/** The lowest eigenpairs, to f32 accuracy. The pencil's capacity is at least the smaller of 16 and `blockSize(count)`. */
export function lobpcg(pencil: ConstrainedPencil, options: IterationOptions): Promise<IterationResult> {
  return new Lobpcg(pencil, options).run();
}
