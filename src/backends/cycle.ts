import type { Hierarchy, Level } from '../linalg/multigrid.js';
import type { Backend, Panel, SmootherOptions } from './backend.js';

/** x ≈ A⁻¹ b by a fixed symmetric positive map. b is left as it is. */
export type Cycle = (b: Panel, x: Panel) => void;

/** Smoothing, a correction by `coarse`, and smoothing again, for panels of up to `capacity` columns. */
export function twoLevelCycle(
  backend: Backend,
  level: Level,
  options: SmootherOptions,
  coarse: Cycle,
  capacity: number,
): Cycle {
  const smoother = backend.createSmoother(level.matrix, options);
  const prolongation = backend.loadMatrix(level.prolongation);
  const restriction = backend.loadMatrix(level.restriction);
  const residual = backend.createPanel(level.matrix.rows, capacity);
  const coarseB = backend.createPanel(restriction.rows, capacity);
  const coarseX = backend.createPanel(restriction.rows, capacity);
  return (b, x) => {
    smoother.before(b, x, residual);
    backend.multiply(restriction, residual, coarseB);
    coarse(coarseB, coarseX);
    backend.multiplyAdd(prolongation, coarseX, x, 1);
    smoother.after(b, x, residual);
  };
}

/** One V-cycle. */
export function multigridCycle(backend: Backend, { levels, coarsestInverse }: Hierarchy, capacity: number): Cycle {
  const inverse = backend.loadMatrix(coarsestInverse);
  return levels.reduceRight<Cycle>(
    (coarse, level) => twoLevelCycle(backend, level, { order: 1 }, coarse, capacity),
    (b, x) => backend.multiply(inverse, b, x),
  );
}
