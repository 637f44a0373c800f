import { availableThreads, nodeProcess } from '../base/platform.js';
import { Heap, type HeapArray } from './heap.js';
import { affordableThreads, roomUnder } from './limits.js';
import type { HeapNeed } from './memories.js';
import { createBoard, type JobBoard, type Kernel, startWorker, work } from './worker.js';

export interface KernelBuilds {
  plain: string;
  fused: string;
}

/** An array stands for its address, and must lie in the pool's heap. */
export type KernelArgument = number | HeapArray;

const MOST_ARGUMENTS = 28;
const plainModules = new WeakMap<KernelBuilds, WebAssembly.Module>();
const modules = new WeakMap<KernelBuilds, Promise<WebAssembly.Module>>();

function decode(base64: string): Uint8Array<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let index = 0; index < text.length; index++) bytes[index] = text.charCodeAt(index);
  return bytes;
}

async function compile(builds: KernelBuilds, memory: WebAssembly.Memory): Promise<WebAssembly.Module> {
  const fused = decode(builds.fused);
  if (WebAssembly.validate(fused)) {
    const { module, instance } = await WebAssembly.instantiate(fused, { env: { memory } });
    if ((instance.exports.probeMultiplyAdd as Kernel)(2, 3, 5) === 11) return module;
  }
  return WebAssembly.compile(decode(builds.plain));
}

/** The threads that a pool gets, of those asked for. */
export function poolThreads(threads = availableThreads()): number {
  return nodeProcess || globalThis.crossOriginIsolated ? affordableThreads(threads) : 1;
}

/**
 * Runs the kernels of one WebAssembly module on threads that share a heap. The calling thread works too, so nothing
 * waits for a worker to start. Kernels keep no state of their own and allocate nothing.
 */
export class KernelPool {
  private readonly board: JobBoard;
  private readonly kernels: Kernel[];
  private readonly numbers: Map<string, number>;
  private isDisposed = false;
  private readonly canSleep = nodeProcess !== undefined || typeof document === 'undefined';

  static async create(builds: KernelBuilds, threads?: number, need?: HeapNeed): Promise<KernelPool> {
    const heap = new Heap(need, builds);
    const compiling = modules.get(builds) ?? compile(builds, heap.memory);
    modules.set(builds, compiling);
    const module = await compiling;
    const instance = await WebAssembly.instantiate(module, { env: { memory: heap.memory } });
    const pool = new KernelPool(heap, poolThreads(threads), instance);
    const names = [...pool.numbers.keys()];
    for (let thread = 1; thread < pool.threads; thread++) {
      startWorker({ ...pool.board, module, memory: heap.memory, names, thread });
    }
    return pool;
  }

  /** A pool of the calling thread alone, at once. */
  static serial(builds: KernelBuilds, heap = new Heap({}, builds)): KernelPool {
    const module = plainModules.get(builds) ?? new WebAssembly.Module(decode(builds.plain));
    plainModules.set(builds, module);
    return new KernelPool(heap, 1, new WebAssembly.Instance(module, { env: { memory: heap.memory } }));
  }

  private constructor(
    readonly heap: Heap,
    readonly threads: number,
    instance: WebAssembly.Instance,
  ) {
    const names = Object.keys(instance.exports).filter((name) => typeof instance.exports[name] === 'function');
    this.numbers = new Map(names.map((name, index) => [name, index]));
    this.kernels = names.map((name) => instance.exports[name] as Kernel);
    this.board = createBoard(threads, MOST_ARGUMENTS);
  }

  /** Calls `name(...values)` on this thread. */
  call(name: string, ...values: KernelArgument[]): number {
    return this.kernels[this.numberOf(name)](...values.map((value) => this.toNumber(value)));
  }

  /**
   * Calls `name(begin, end, thread, ...values)` for each range of `length` items out of `count`, and returns when all
   * are done. Ranges are started in rising order; `thread` counts from 0, for choosing scratch space.
   */
  run(name: string, count: number, length: number, ...values: KernelArgument[]): void {
    if (count <= length) {
      if (count > 0) this.call(name, 0, count, 0, ...values);
      return;
    }
    const { unclaimed, unfinished, asleep, trapped, job } = this.board;
    job.set([this.numberOf(name), count, length, values.length, ...values.map((value) => this.toNumber(value))]);
    const ranges = Math.ceil(count / length);
    Atomics.store(unfinished, 0, ranges);
    Atomics.store(unclaimed, 0, ranges);
    if (Atomics.load(asleep, 0) > 0) Atomics.notify(unclaimed, 0);
    work(this.board, this.kernels, 0);
    for (let spins = 0, left = Atomics.load(unfinished, 0); left > 0; left = Atomics.load(unfinished, 0)) {
      if (++spins > 100_000 && this.canSleep) Atomics.wait(unfinished, 0, left, 100);
    }
    if (Atomics.exchange(trapped, 0, 0) !== 0) throw new Error(`The kernel ${name} trapped.`);
  }

  /**
   * Has idle workers map the heap's first `bytes`. The first touch of a page costs microseconds, which in all can
   * rival the arithmetic, and this way overlaps the work that one thread does alone.
   */
  expect(bytes: number): void {
    if (this.threads === 1 || bytes > Math.min(this.heap.limit, roomUnder('data') / 2)) return;
    this.heap.growTo(bytes);
    Atomics.store(this.board.lastPage, 0, Math.floor(bytes / 4096));
    Atomics.notify(this.board.unclaimed, 0);
  }

  /** Does the work, and then disposes of the pool. So the result must lie outside the heap. */
  useOnce<Result>(task: (pool: KernelPool) => Result): Result {
    try {
      return task(this);
    } finally {
      this.dispose();
    }
  }

  /** Ends the workers, and releases the heap with all its arrays. */
  dispose(): void {
    const { stopped, starting, unclaimed } = this.board;
    this.isDisposed = true;
    Atomics.store(stopped, 0, 1);
    Atomics.notify(unclaimed, 0);
    while (Atomics.load(starting, 0) > 0);
    this.heap.release();
  }

  private numberOf(name: string): number {
    if (this.isDisposed) throw new Error(`The kernel ${name} was called on a pool that was disposed of.`);
    const number = this.numbers.get(name);
    if (number === undefined) throw new Error(`There is no kernel ${name}.`);
    return number;
  }

  private toNumber(value: KernelArgument): number {
    if (typeof value === 'number') return value;
    if (!this.heap.holds(value)) throw new Error('A kernel was given an array from outside its heap.');
    return value.byteOffset;
  }
}
