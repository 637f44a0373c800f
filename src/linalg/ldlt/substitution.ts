import { stripsBelow } from './elimination.js';
import type { KernelPlan } from './kernel-plan.js';
import { BLOCK, pivotsOf } from './schedule.js';

const ROWS_PER_TASK = 8192;
/** Fewer strips of L than this are not worth sharing among threads. */
const STRIPS_PER_TASK = 48;

/** Sets the strips x to A⁻¹ b, or adds that to them, in one pass each way through the factor. x may be b. */
export function substitute(plan: KernelPlan, b: Float64Array[], x: Float64Array[], add: boolean): void {
  const { pool, record, tree, subtrees, slotRows } = plan;
  const positions = tree.rowAt.length;
  const length = positions + slotRows.length;
  const work = pool.heap.reserve(Float64Array, 4 * length * b.length);
  const strips = b.map((_, index) => work.subarray(4 * length * index));
  const block = [work, b.length, length];
  const shared = plan.schedule.stages.flatMap((stage) => stage.shared);

  for (const [index, strip] of strips.entries())
    pool.run('gatherRows', length, ROWS_PER_TASK, record, positions, b[index], strip);
  pool.run('forwardSubtrees', subtrees.length / 2, 1, record, subtrees, ...block);
  for (const strip of strips) pool.call('collectSlots', strip, length, slotRows, slotRows.length);
  for (const front of shared) {
    for (let first = 0; first < pivotsOf(tree, front); first += BLOCK) {
      const count = stripsBelow(plan, front, first);
      const share = Math.max(STRIPS_PER_TASK, Math.ceil(count / pool.threads));
      pool.call('forwardDiagonal', 0, record, front, first, ...block);
      pool.run('forwardStrips', count, share, record, front, first, ...block);
    }
    pool.call('divideByPivots', 0, record, front, ...block);
  }

  for (const front of shared.reverse()) {
    const pivots = pivotsOf(tree, front);
    for (let first = (pivots - 1) & -BLOCK; first >= 0; first -= BLOCK) {
      const sharers = stripsBelow(plan, front, first) > STRIPS_PER_TASK ? Math.min(pool.threads, 4) : 1;
      const share = 2 * Math.ceil(BLOCK / sharers / 2);
      pool.run('backwardColumns', Math.min(BLOCK, pivots - first), share, record, front, first, ...block);
      pool.call('backwardDiagonal', 0, record, front, first, ...block);
    }
  }
  for (const strip of strips) pool.call('fillSlots', strip, length, slotRows, slotRows.length);
  pool.run('backwardSubtrees', subtrees.length / 2, 1, record, subtrees, ...block);
  for (const [index, strip] of strips.entries())
    pool.run('scatterRows', plan.pencil.rows, ROWS_PER_TASK, record, strip, x[index], Number(add));
  pool.heap.free(work);
}
