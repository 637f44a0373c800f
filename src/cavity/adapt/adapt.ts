import { TooLargeError } from '../../base/errors.js';
import { checkpoint } from '../../base/progress.js';
import { cellCount } from '../../mesh/mesh.js';
import { refineMesh } from '../../mesh/refine.js';
import { type Projector, snapToSurface } from '../../mesh/snap.js';
import type { CavityMode, CavityOptions, CavityProblem, CavitySolution } from '../problem.js';
import { estimateCavity } from '../size.js';
import { solveCavity } from '../solve.js';
import { numberUnknowns } from '../space.js';
import { estimateErrors, type ModeError } from './estimate.js';
import { planLevels } from './plan.js';
import { transferModes } from './transfer.js';

export interface AccuracyOptions extends CavityOptions {
  /** The relative error below which each frequency's estimate is to lie. */
  accuracy: number;
  /** Onto the true walls and interfaces. Without it, the mesh is taken for the true shape. */
  project?: Projector;
  /** Bytes that a solve may take, if fewer than the machine allows. */
  memoryLimit?: number;
}

export interface RefinementStep {
  tetrahedra: number;
  unknowns: number;
  iterations: number;
  /** The largest among the modes. */
  errorEstimate: number;
}

/** Its seconds are summed over all steps, and it has converged only if the accuracy was reached. */
export interface AccurateSolution extends CavitySolution {
  modes: (CavityMode & { errorEstimate: number })[];
  seconds: CavitySolution['seconds'] & { refine: number };
  steps: RefinementStep[];
}

/** One mesh's solution. Beyond the modes that were asked for, it may hold some that could yet fall among them. */
interface Stage {
  solution: CavitySolution;
  errors: ModeError[];
  worst: number;
}

interface Task {
  problem: CavityProblem;
  modes: number;
  start?: Float32Array[];
}

/** Single-precision fields and residuals show no smaller error. */
const FINEST_ACCURACY = 1e-8;
const SPARE_MODES = 2;
/** The most and the least by which a step multiplies the cells, before their neighbours are made to conform. */
const MOST_GROWTH = 3;
const LEAST_GROWTH = 1.05;
const MOST_IDLE_STEPS = 4;
const OUT_OF_MEMORY = 'a finer mesh would not fit in memory';

/** The wanted modes, and those above them whose exact frequency may lie below one of theirs. */
function modesInPlay({ modes }: CavitySolution, errors: ModeError[], wanted: number, accuracy: number): number {
  const likeliest = modes.slice(0, wanted).map(({ k0 }, mode) => k0 * (1 - errors[mode].signed));
  const edge = Math.max(...likeliest) * (1 - accuracy);
  const lowest = ({ signed, estimate }: ModeError): number => 1 - signed - (estimate - Math.abs(signed));
  return (
    1 +
    modes.findLastIndex(({ k0, converged }, mode) => mode < wanted || (converged && k0 * lowest(errors[mode]) < edge))
  );
}

function firstModes(solution: CavitySolution, count: number): CavitySolution {
  const { k0, coefficients } = solution.fields;
  const modes = solution.modes.slice(0, count);
  const fields = { ...solution.fields, k0: k0.slice(0, count), coefficients: coefficients.slice(0, count) };
  return { ...solution, modes, fields, converged: modes.every(({ converged }) => converged) };
}

/** The finer problem that the errors call for, or as much of it as fits in memory. */
function nextTask({ solution: { fields }, errors }: Stage, options: AccuracyOptions): Task | undefined {
  const { problem } = fields;
  const modes = Math.max(errors.length, options.modes);
  const roomFor = (some: CavityProblem): number => {
    const { bytes, limit } = estimateCavity(some, { ...options, modes });
    return Math.min(limit, options.memoryLimit ?? limit) / bytes;
  };
  for (let growth = Math.min(MOST_GROWTH, roomFor(problem)); growth >= LEAST_GROWTH; growth = (1 + growth) / 2) {
    const refinement = refineMesh(problem.mesh, planLevels(errors, options.accuracy, options.order, growth));
    const { mesh, splitFacets } = refinement;
    const finer = {
      ...problem,
      mesh,
      magneticWalls: splitFacets(problem.magneticWalls),
      metalSheets: splitFacets(problem.metalSheets),
    };
    if (options.project) snapToSurface(refinement, problem.mesh, options.project);
    if (roomFor(finer) >= 1)
      return { problem: finer, modes, start: transferModes(fields, refinement, numberUnknowns(finer, options)) };
  }
  return undefined;
}

class Refiner {
  readonly steps: RefinementStep[] = [];
  readonly seconds: CavitySolution['seconds'] = { assemble: 0, setup: 0, solve: 0 };
  best?: Stage;
  /** Those of the solve that gave `best`. A coarser mesh's do not concern the result. */
  warnings: string[] = [];

  constructor(private readonly options: AccuracyOptions) {}

  async solve({ problem, ...changes }: Task, more: Partial<CavityOptions>): Promise<CavitySolution> {
    const solution = await solveCavity(problem, { ...this.options, ...changes, ...more });
    for (const [phase, seconds] of Object.entries(solution.seconds) as [keyof CavitySolution['seconds'], number][])
      this.seconds[phase] = (this.seconds[phase] ?? 0) + seconds;
    return solution;
  }

  /** Returns why it stopped short of the accuracy, if it did. */
  async run(problem: CavityProblem): Promise<string | undefined> {
    const { options } = this;
    let task: Task | undefined = { problem, modes: options.modes + SPARE_MODES };
    for (let [idle, least] = [0, Infinity]; task; ) {
      const stage = await this.step(task);
      if (!stage.solution.converged) return 'the eigensolver did not converge';
      if (stage.worst <= options.accuracy) return undefined;
      const gross = stage.errors.reduce((total, error) => total + error.gross, 0);
      [idle, least] = gross < 0.95 * least ? [0, gross] : [idle + 1, least];
      if (idle === MOST_IDLE_STEPS) return 'refining no longer lowers the error';
      task = nextTask(stage, options);
    }
    return OUT_OF_MEMORY;
  }

  private async step(task: Task): Promise<Stage> {
    const { options } = this;
    const warnings: string[] = [];
    const found = await this.solve(task, { certify: false, onWarning: (message) => warnings.push(message) });
    await checkpoint(options, { phase: 'refine' });
    const all = await estimateErrors(found, options);
    const errors = all.slice(0, modesInPlay(found, all, options.modes, options.accuracy));
    const stage = {
      solution: firstModes(found, errors.length),
      errors,
      worst: Math.max(...errors.map(({ estimate }) => estimate)),
    };
    const { unknowns, iterations } = found;
    this.steps.push({ tetrahedra: cellCount(task.problem.mesh), unknowns, iterations, errorEstimate: stage.worst });
    if (!this.best || stage.worst < this.best.worst) [this.best, this.warnings] = [stage, warnings];
    return stage;
  }
}

/** Solves, estimates each frequency's error and refines where it arises, until all are below `accuracy`. */
export async function solveToAccuracy(problem: CavityProblem, given: AccuracyOptions): Promise<AccurateSolution> {
  const started = performance.now();
  const accuracy = Math.max(given.accuracy, FINEST_ACCURACY);
  const refiner = new Refiner({
    ...given,
    accuracy,
    tolerance: given.tolerance ?? Math.min(1e-4, Math.sqrt(accuracy) / 3),
  });
  const cause = await refiner.run(problem).catch((error) => {
    if (error instanceof TooLargeError && refiner.best) return OUT_OF_MEMORY;
    throw error;
  });
  const { solution: best, errors, worst } = refiner.best as Stage;
  let solution = firstModes(best, given.modes);
  if (given.certify) {
    const { problem: finest, coefficients: start } = solution.fields;
    solution = await refiner.solve({ problem: finest, modes: given.modes, start }, {});
  }
  for (const message of refiner.warnings) given.onWarning?.(message);
  if (!(worst <= given.accuracy)) {
    const advice = given.order < 3 ? 'a higher order, fewer modes' : 'fewer modes';
    given.onWarning?.(
      `The accuracy of ${given.accuracy.toExponential()} was not reached, because ${cause ?? `no error below ${FINEST_ACCURACY} can be estimated`}. This is the best result, with errors up to ${worst.toExponential(1)}.${cause ? ` Try ${advice} or a symmetry plane.` : ''}`,
    );
  }
  const solving = Object.values(refiner.seconds).reduce((total, seconds) => total + seconds);
  return {
    ...solution,
    converged: solution.converged && worst <= given.accuracy,
    modes: solution.modes.map((mode, index) => ({ ...mode, errorEstimate: errors[index]?.estimate ?? worst })),
    seconds: { ...refiner.seconds, refine: (performance.now() - started) / 1000 - solving },
    steps: refiner.steps,
  };
}
