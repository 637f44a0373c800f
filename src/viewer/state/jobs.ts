import { type Solver, startSolver } from '../workers/connect.js';
import { type Fault, faultOf, type News } from '../workers/messages.js';
import { state, update } from './store.js';

export interface JobContext {
  solver: Solver['calls'];
  /** Whether this job was cancelled or replaced. It must then change nothing more. */
  isOver(): boolean;
  relabel(label: string): void;
}

interface Running {
  lastIteration: number;
  onNews?(news: News): void;
}

let running: Running | undefined;
let solver = startSolver(hear);

function hear(news: News): void {
  const { progress } = news;
  if (!running || !state.job) return;
  running.onNews?.(news);
  if (!progress) return;
  update({ job: { ...state.job, progress } });
  if (!progress.residuals) return;
  // One job may hold many solves, and the plot follows the latest.
  const { iteration = 0 } = progress;
  update({ residuals: [...(iteration < running.lastIteration ? [] : state.residuals), progress.residuals] });
  running.lastIteration = iteration;
}

function replaceSolver(): void {
  solver.stop();
  solver = startSolver(hear);
}

/** Stops the solver even in the middle of a kernel. The result on show lives in another worker, and stays. */
export function cancelJob(): void {
  if (running) replaceSolver();
  running = undefined;
  update({ job: null, question: null });
}

export function showFault(fault: Fault): void {
  update({ notice: { tone: 'bad', text: fault.message } });
}

/** Runs one task on the solver, in place of any that is running, and shows its progress and its fault. */
export async function runJob(
  label: string,
  task: (context: JobContext) => Promise<void>,
  onNews?: Running['onNews'],
): Promise<void> {
  cancelJob();
  const self = { lastIteration: Infinity, onNews };
  running = self;
  const isOver = (): boolean => running !== self;
  const relabel = (label: string): void => update({ job: state.job && { ...state.job, label } });
  update({ job: { label }, notice: null });
  try {
    await Promise.race([task({ solver: solver.calls, isOver, relabel }), solver.death]);
  } catch (error) {
    if (isOver()) return;
    const fault = faultOf(error);
    showFault(fault);
    // After anything but a fault of the input, the worker's own state is in doubt.
    if (!fault.ofInput) replaceSolver();
  }
  if (isOver()) return;
  running = undefined;
  update({ job: null });
}
