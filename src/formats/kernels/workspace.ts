import type { HeapArray } from '../../wasm/heap.js';
import { type KernelArgument, KernelPool } from '../../wasm/pool.js';
import builds from './kernels.as.ts?wasm';

/** One heap serves a whole read, as its pages are mapped already, and is collected some time after. */
let spare: WeakRef<KernelPool> | undefined;

/**
 * Arrays for the readers' kernels. A loop that runs once spends most of its time in JavaScript waiting to be
 * optimised, so those over all nodes or elements are in WebAssembly.
 */
export class Workspace {
  private readonly arrays: HeapArray[] = [];

  /** The arrays last only as long as the work, so its result must be a copy. */
  static use<Result>(work: (workspace: Workspace) => Result): Result {
    const pool = spare?.deref() ?? KernelPool.serial(builds);
    if (spare?.deref() !== pool) spare = new WeakRef(pool);
    const workspace = new Workspace(pool);
    try {
      return work(workspace);
    } finally {
      pool.heap.free(...workspace.arrays);
    }
  }

  private constructor(private readonly pool: KernelPool) {}

  call(name: string, ...values: KernelArgument[]): number {
    return this.pool.call(name, ...values);
  }

  /** Zeroed. */
  integers(length: number): Int32Array {
    return this.keep(this.pool.heap.allocate(Int32Array, length));
  }

  /** Zeroed. */
  reals(length: number): Float64Array {
    return this.keep(this.pool.heap.allocate(Float64Array, length));
  }

  /** The array must come from outside. */
  copy<Values extends HeapArray>(array: Values): Values {
    return this.keep(this.pool.heap.hold(array));
  }

  private keep<Values extends HeapArray>(array: Values): Values {
    this.arrays.push(array);
    return array;
  }
}
