import type { Progress } from '../../base/progress.js';
import { type Solver, startSolver } from '../workers/connect.js';
import { type Fault, faultOf, type News } from '../workers/messages.js';
import { state, update } from './store.js';

export interface JobContext {
  solver: Solver['calls'];
  /** Whether this job was cancelled or replaced. It must then change nothing more. */
  isOver(): boolean;
  relabel(label: string): void;
}

/** ms between two reports of progress on the page. Each costs a frame, and that takes time from the solver. */
const REPORT_PAUSE = 400;

interface Running {
  progress?: Progress;
  lastIteration: number;
  residuals?: number[][];
  /** The timer of the next report. */
  reporting?: number;
  onNews?(news: News): void;
}

let running: Running | undefined;
let solver = startSolver(hear);

function report(): void {
  if (!running || !state.job) return;
  clearTimeout(running.reporting);
  running.reporting = undefined;
  update({ job: { ...state.job, progress: running.progress }, residuals: running.residuals ?? state.residuals });
}

function hear(news: News): void {
  const { progress } = news;
  if (!running) return;
  running.onNews?.(news);
  if (!progress) return;
  running.progress = progress;
  running.reporting ??= window.setTimeout(report, REPORT_PAUSE);
  if (!progress.residuals) return;
  // One job may hold many solves, and the plot follows the latest.
  const { iteration = 0 } = progress;
  running.residuals = [...(iteration < running.lastIteration ? [] : (running.residuals ?? [])), progress.residuals];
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
  report();
  running = undefined;
  update({ job: null });
}
