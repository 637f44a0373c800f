import type { Pencil } from '../linalg/sparse.js';
import type { KernelPool } from '../wasm/pool.js';
import { assemblePencil } from './assemble.js';
import { cellMetrics } from './cell-matrices.js';
import type { EdgeSpace } from './edge-space.js';
import { findPotentials, type Potentials } from './gradient.js';
import { countLoopFields } from './loops.js';
import type { Material } from './material.js';

/** The curl–curl and mass matrices of an edge space, in f64 and in units of the space's extent. */
export interface CurlSystem {
  /** Holds `pencil` and `metrics` in its heap. */
  pool: KernelPool;
  space: EdgeSpace;
  materials: Material[];
  pencil: Pencil;
  /** See `cellMetrics`. */
  metrics: Float64Array;
  potentials: Potentials;
  /** Null vectors of K that are no gradients. */
  loopFields: number;
  /** The exact dimension of K's null space. */
  nullity: number;
}

export function assembleCurlSystem(pool: KernelPool, space: EdgeSpace, materials: Material[]): CurlSystem {
  const metrics = cellMetrics(pool, space, materials);
  const pencil = assemblePencil(pool, space, materials, metrics);
  const potentials = findPotentials(space);
  const loopFields = countLoopFields(space, potentials);
  return { pool, space, materials, pencil, metrics, potentials, loopFields, nullity: potentials.count + loopFields };
}
