import { GpuError } from '../../base/errors.js';
import type { SparseMatrix } from '../../linalg/sparse.js';
import { type Backend, PANEL_WIDTH } from '../backend.js';
import type { Variant, Variants } from './kernels.js';
import type { Stopwatch } from './stopwatch.js';

interface Candidate extends Backend {
  readonly stopwatch: Stopwatch;
  variants: Variants;
}

// Enough to fill a card, and to show on a clock that a browser rounds.
const ROWS = 32_768;
const REPEATS = 8;
const ROW_LENGTH = 16;

/** Every row averages 16 scattered neighbours, as many as an edge has. */
function averagingMatrix(rows: number): SparseMatrix {
  const rowStarts = new Int32Array(rows + 1).map((_, row) => row * ROW_LENGTH);
  const columnIndices = new Int32Array(rows * ROW_LENGTH);
  for (let row = 0; row < rows; row++) {
    for (let k = 0; k < ROW_LENGTH; k++) columnIndices[row * ROW_LENGTH + k] = (row + k * k) % rows;
  }
  const values = new Float32Array(columnIndices.length).fill(1 / ROW_LENGTH);
  return { rows, columns: rows, rowStarts, columnIndices, values };
}

/**
 * Times both variants of a sparse product and of a Gram matrix, and picks the faster of each. The answer is exact in
 * f32, so the trial also catches a driver that computes wrongly.
 */
export async function chooseVariants(backend: Candidate): Promise<Variants> {
  const matrix = averagingMatrix(ROWS);
  const [x, y] = [backend.createPanel(ROWS, PANEL_WIDTH), backend.createPanel(ROWS, PANEL_WIDTH)];
  const columnNumbers = new Float32Array(ROWS * PANEL_WIDTH).map((_, at) => at % PANEL_WIDTH);

  const bestTime = async (work: () => void): Promise<number> => {
    const run = (): void => {
      for (let repeat = 0; repeat < REPEATS; repeat++) work();
    };
    return Math.min(await backend.stopwatch.time(run), await backend.stopwatch.time(run));
  };
  const tryOut = async (variant: Variant): Promise<{ sparse: number; dense: number }> => {
    backend.variants = { sparse: variant, dense: variant };
    const loaded = backend.loadMatrix(matrix);
    backend.write(x, PANEL_WIDTH, columnNumbers);
    backend.write(y, PANEL_WIDTH, new Float32Array(columnNumbers.length));
    backend.multiply(loaded, x, y);
    const product = backend.gram([x], [y]);
    await backend.finish();
    if (product.some((sum, at) => sum !== ROWS * Math.floor(at / PANEL_WIDTH) * (at % PANEL_WIDTH)))
      throw new GpuError(`${backend.adapter} got a test product wrong. Update its driver, or use the cpu backend.`);
    return {
      sparse: await bestTime(() => backend.multiply(loaded, x, y)),
      dense: await bestTime(() => backend.gram([x, y], [x, y])),
    };
  };

  const byRows = await tryOut('rows');
  const coalesced = await tryOut('coalesced');
  await backend.finish();
  const faster = (task: keyof Variants): Variant => (byRows[task] < coalesced[task] ? 'rows' : 'coalesced');
  return { sparse: faster('sparse'), dense: faster('dense') };
}
