import { nodeProcess } from '../base/platform.js';

export type Kernel = (...values: number[]) => number;

/** The job that the threads of a pool share. */
export interface JobBoard {
  /**
   * Unclaimed ranges at 0, unfinished ranges at 16, at 32 the threads asleep, the stop flag and the fault flag,
   * and at 48 the next 4 KiB page to be mapped ahead of use, and the last.
   */
  counters: Int32Array;
  /** Kernel number, item count, range length, argument count, then the arguments. */
  job: Float64Array;
}

/**
 * Claims ranges of the posted job until none is left. The job is read only after a claim, when it cannot change.
 * Workers receive this function and `serve` as text, so neither may refer to anything outside itself.
 */
export function work({ counters, job }: JobBoard, kernels: Kernel[], thread: number): void {
  for (let left = Atomics.load(counters, 0); left > 0; left = Atomics.load(counters, 0)) {
    if (Atomics.compareExchange(counters, 0, left, left - 1) !== left) continue;
    const begin = (Math.ceil(job[1] / job[2]) - left) * job[2];
    const values = [begin, Math.min(begin + job[2], job[1]), thread];
    for (let index = 0; index < job[3]; index++) values.push(job[4 + index]);
    try {
      kernels[job[0]](...values);
    } catch {
      Atomics.store(counters, 34, 1);
    }
    if (Atomics.sub(counters, 16, 1) === 1) Atomics.notify(counters, 16);
  }
}

interface WorkerStart extends JobBoard {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  names: string[];
  thread: number;
}

function serve(start: WorkerStart, claim: typeof work): void {
  const { counters } = start;
  const instance = new WebAssembly.Instance(start.module, { env: { memory: start.memory } });
  const kernels = start.names.map((name) => instance.exports[name] as Kernel);
  let words = new Int32Array(start.memory.buffer);
  while (Atomics.load(counters, 33) === 0) {
    claim(start, kernels, start.thread);
    if (Atomics.load(counters, 48) < Atomics.load(counters, 49)) {
      const word = 1024 * Atomics.add(counters, 48, 1);
      if (word >= words.length && start.memory.grow(0)) words = new Int32Array(start.memory.buffer);
      if (word < words.length) Atomics.or(words, word, 0);
      continue;
    }
    // The next job usually follows within microseconds, sooner than a sleeping thread wakes.
    let spins = 30_000;
    while (spins > 0 && Atomics.load(counters, 0) === 0) spins--;
    if (spins > 0) continue;
    Atomics.add(counters, 32, 1);
    Atomics.wait(counters, 0, 0, 1000);
    Atomics.sub(counters, 32, 1);
  }
}

/** Starts a thread that ends by itself once the stop flag is set. If it cannot start, the others do its share. */
export function startWorker(start: WorkerStart): void {
  if (nodeProcess) {
    const { Worker } = nodeProcess.getBuiltinModule('node:worker_threads');
    const source = `(${serve})(require('node:worker_threads').workerData, ${work})`;
    new Worker(source, { eval: true, execArgv: [], workerData: start }).on('error', () => {}).unref();
    return;
  }
  const source = `onmessage = (event) => { (${serve})(event.data, ${work}); close(); }`;
  const url = URL.createObjectURL(new Blob([source], { type: 'text/javascript' }));
  new Worker(url).postMessage(start);
  URL.revokeObjectURL(url);
}
