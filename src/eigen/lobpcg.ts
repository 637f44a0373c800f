import type { Panel } from '../backends/backend.js';
import { checkpoint, type Observer } from '../base/progress.js';
import { tune } from '../linalg/aggregation.js';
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
  return tune('BLOCK', roundUp(count + Math.max(3, Math.min(0.4 * count, 8 + 0.12 * count))));
}

/** Iterations without halving the worst residual, after which the iteration has stalled. */
const PATIENCE = 25;
const EMPTY: Projection = {
  size: 0,
  stiffness: new Float64Array(0),
  mass: new Float64Array(0),
  penalty: new Float64Array(0),
};

/** Knyazev's locally optimal block preconditioned conjugate gradients, on A = K + s · M G B Gᵀ M, with soft locking. */
class Lobpcg {
  private readonly block: number;
  private readonly basis: LobpcgBasis;
  private projection = EMPTY;
  private values: Float64Array;
  private residuals: number[];
  private ratio: number;
  private s = 0;
  /** Leading columns that have converged, a multiple of four. They stay in the basis, but get no new directions. */
  private locked = 0;
  /** Each mode's Ritz value when its residual was last found. */
  private readonly judgedValues: Float64Array;
  /** A bound on the errors that the carried Gram matrices have gathered, in units of one rounding of the top value. */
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
    let [best, bestAt] = [Infinity, 0];
    for (let iteration = 1; ; iteration++) {
      await this.expand();
      const worst = Math.max(...this.residuals);
      if (tune('TRACE', 0))
        console.log(
          iteration,
          this.locked,
          this.s.toPrecision(3),
          this.drift.toPrecision(2),
          this.residuals.map((r) => r.toExponential(0)).join(' '),
          this.values[0],
          this.values[count - 1],
        );
      if (worst < best / 2) [best, bestAt] = [worst, iteration];
      const stalled = iteration - bestAt > PATIENCE;
      const fraction = Math.max(0, Math.min(1, Math.log(best) / Math.log(tolerance)));
      await checkpoint(this.options, {
        phase: 'solve',
        iteration,
        fraction,
        residuals: this.residuals.slice(staticCount),
      });
      if ((worst <= tolerance && this.lockedHold()) || stalled || iteration >= maxIterations) {
        const step = ritzStep(this.projection, this.s, this.block, 0, 0);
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
      this.contract(true);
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
    this.s = Math.max(this.pencil.leastPenalty, this.ratio * this.values[this.options.count - 1]);
    this.contract(false);
  }

  /** Adds the preconditioned residuals W of the active vectors to the basis, and judges those vectors. */
  private async expand(): Promise<void> {
    const { basis, locked, s, values } = this;
    const remeasures = this.drift > tune('DRIFT', 30);
    if (remeasures) this.drift = 1;
    const known = basis.panels.length;
    const firstActive = panelWidths(locked).length;
    let column = locked;
    const sums = panelWidths(this.block - locked).map((width, k) => {
      column += width;
      return basis.addResiduals(firstActive + k, values.subarray(column - width, column), s, remeasures);
    });
    for (let index = 0; index < basis.panels.length; index++) {
      const isActive = index >= firstActive && index < firstActive + sums.length;
      if (index >= known || (remeasures && !isActive)) basis.measure(index);
    }
    this.projection = await basis.project(this.projection);

    const curl = sums.flatMap((sum) => [...sum.curl]);
    const gradient = sums.flatMap((sum) => [...sum.gradient]);
    for (let mode = locked; mode < this.options.count; mode++) {
      const square = Math.abs(curl[mode - locked]) + s * Math.abs(gradient[mode - locked]);
      const isPresent = this.projection.mass[mode * (this.projection.size + 1)] > 0.5;
      this.residuals[mode] = isPresent ? Math.sqrt(square / Math.abs(this.scaleOf(mode))) : 1;
      this.judgedValues[mode] = values[mode];
    }
  }

  /** Rayleigh–Ritz: replaces the basis by the new X and, after the start, the steps P. */
  private contract(keepsSteps: boolean): void {
    const { count, tolerance } = this.options;
    const open = this.residuals.findIndex((residual) => !(residual <= tolerance));
    if (!this.lockedHold()) this.locked = 0;
    else this.locked = 4 * Math.floor(Math.max(0, open) / 4);
    const steps = keepsSteps ? this.block - this.locked : 0;
    const step = ritzStep(this.projection, this.s, this.block, this.locked, steps);
    this.basis.recombine(step.basis, [this.locked, this.block - this.locked, steps].flatMap(panelWidths));
    const fall = Math.max(1, this.values[this.block - 1] / step.values[this.block - 1]);
    this.drift = (this.drift + step.growth ** 2) * fall;
    this.projection = step.projection;
    this.values = step.values;

    // A vector that owes its Ritz value to the penalty is a gradient that B underrates.
    const { size, penalty, stiffness } = step.projection;
    const isGradient = (mode: number): boolean =>
      this.s * penalty[mode * (size + 1)] > 3 * stiffness[mode * (size + 1)] &&
      this.values[mode] > 0.1 * this.values[count - 1];
    if (this.values.subarray(0, count).some((_, mode) => isGradient(mode))) this.ratio *= 2;
    this.s = Math.max(this.pencil.leastPenalty, this.ratio * this.values[count - 1]);
  }

  private scaleOf(mode: number): number {
    return this.values[Math.max(mode, this.options.staticCount)];
  }

  /** A locked Ritz value falls only when a mode that had been missed arrives below it, and shifts the others' places. */
  private lockedHold(): boolean {
    const slack = 3e-6 + 30 * this.options.tolerance ** 2;
    return this.judgedValues
      .subarray(0, this.locked)
      .every((value, mode) => value - this.values[mode] <= slack * this.scaleOf(mode));
  }
}

/** The lowest eigenpairs, to f32 accuracy. The pencil's capacity is at least the smaller of 16 and `blockSize(count)`. */
export function lobpcg(pencil: ConstrainedPencil, options: IterationOptions): Promise<IterationResult> {
  return new Lobpcg(pencil, options).run();
}
