import { type Remote, wrap } from 'comlink';
import type { FieldWorker } from './field.worker.js';
import type { Fault, News } from './messages.js';
import type { SolverWorker } from './solver.worker.js';

const STOPPED: Fault = {
  message: 'The solver could not be loaded, or ran out of memory. Try again, with a smaller study if it was large.',
};

/** Holds the result on show, draws it and checks drafts. It outlives every solve. */
export const fieldWorker: Remote<FieldWorker> = wrap(
  new Worker(new URL('./field.worker.ts', import.meta.url), { type: 'module' }),
);

export interface Solver {
  calls: Remote<SolverWorker>;
  /** Rejects if the worker dies, since its calls would then never return. */
  death: Promise<never>;
  stop(): void;
}

export function startSolver(onNews: (news: News) => void): Solver {
  const worker = new Worker(new URL('./solver.worker.ts', import.meta.url), { type: 'module' });
  const death = new Promise<never>((_, reject) => worker.addEventListener('error', () => reject(STOPPED)));
  death.catch(() => {});
  worker.addEventListener('message', ({ data }) => data.news && onNews(data.news));
  return { calls: wrap(worker), death, stop: () => worker.terminate() };
}
