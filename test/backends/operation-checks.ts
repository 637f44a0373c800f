// What every backend must do, each against a plain loop. Free of the test runner, so that a browser page runs it too.

import type { Backend } from '../../src/backends/backend.js';
import type { SparseMatrix } from '../../src/linalg/sparse.js';
import { assertClose, type Filled, filledPanel, product, randomMatrix, randomStream, spoiledPanel } from './samples.js';

export type Check = (backend: Backend) => Promise<void>;

const WIDTHS = [4, 8, 12, 16];

async function checkProducts(backend: Backend, a: SparseMatrix, widths: number[], tolerance?: number) {
  const random = randomStream(1);
  const loaded = backend.loadMatrix(a);
  for (const width of widths) {
    const x = filledPanel(backend, a.columns, width, random);
    const expected = product(a, x.values, width);
    const y = spoiledPanel(backend, a.rows);
    const sum = filledPanel(backend, a.rows, width, random);
    backend.multiply(loaded, x.panel, y);
    backend.multiplyAdd(loaded, x.panel, sum.panel, -0.75);
    const expectedSum = expected.map((value, at) => sum.values[at] - 0.75 * value);
    assertClose(`A x at width ${width}`, await backend.read(y), expected, tolerance);
    assertClose(`y − 0.75 A x at width ${width}`, await backend.read(sum.panel), expectedSum, tolerance);
  }
}

function joined(panels: Filled[], rows: number): number[][] {
  return Array.from({ length: rows }, (_, row) =>
    panels.flatMap(({ values, width }) => [...values.subarray(row * width, (row + 1) * width)]),
  );
}

function block(backend: Backend, rows: number, widths: number[], seed: number) {
  const random = randomStream(seed);
  const filled = widths.map((width) => filledPanel(backend, rows, width, random));
  const columns = widths.reduce((sum, width) => sum + width, 0);
  return { panels: filled.map(({ panel }) => panel), byRow: joined(filled, rows), columns };
}

async function checkCombine(
  backend: Backend,
  rows: number,
  inputWidths: number[],
  outputWidths: number[],
  isZero = (_input: number, _output: number) => false,
) {
  const random = randomStream(3);
  const inputs = block(backend, rows, inputWidths, 2);
  const outputs = outputWidths.map((width) => spoiledPanel(backend, rows, width));
  const columns = outputWidths.reduce((sum, width) => sum + width, 0);
  const c = new Float64Array(inputs.columns * columns).map((_, at) =>
    isZero(Math.floor(at / columns), at % columns) ? 0 : random(),
  );
  backend.combine(inputs.panels, c, outputs);
  let start = 0;
  for (const [index, width] of outputWidths.entries()) {
    const expected = new Float64Array(rows * width).map((_, at) =>
      inputs.byRow[Math.floor(at / width)].reduce((sum, x, i) => sum + x * c[i * columns + start + (at % width)], 0),
    );
    assertClose(`output ${index}`, await backend.read(outputs[index]), expected, 4e-6);
    start += width;
  }
}

/** Asks for a Gram matrix, and returns the check to make after `finish`. */
function startGram(backend: Backend, rows: number, leftWidths: number[], rightWidths?: number[]) {
  const left = block(backend, rows, leftWidths, 4);
  const right = rightWidths ? block(backend, rows, rightWidths, 5) : left;
  const actual = backend.gram(left.panels, right.panels);
  const expected = new Float64Array(left.columns * right.columns);
  for (let row = 0; row < rows; row++) {
    const [x, y] = [left.byRow[row], right.byRow[row]];
    for (let i = 0; i < x.length; i++) for (let j = 0; j < y.length; j++) expected[i * y.length + j] += x[i] * y[j];
  }
  return () => assertClose(`Gram matrix of ${leftWidths} and ${rightWidths} on ${rows} rows`, actual, expected);
}

const manyWidths = (count: number) => Array.from({ length: count }, (_, index) => (index % 7 === 3 ? 12 : 16));

export const operationChecks: Record<string, Check> = {
  'a panel gives back what was written, at every width': async (backend) => {
    const panel = backend.createPanel(1001, 16);
    for (const width of WIDTHS) {
      const values = new Float32Array(1001 * width).map(randomStream(width));
      backend.write(panel, width, values);
      assertClose(`width ${width}`, await backend.read(panel), values, 0);
    }
  },

  'a write takes effect after the operations that came before it': async (backend) => {
    const x = filledPanel(backend, 300, 4, () => 1).panel;
    const y = spoiledPanel(backend, 300);
    backend.mixColumns([1, 1, 1, 1], x, [2, 2, 2, 2], x, y);
    backend.write(x, 4, new Float32Array(1200));
    assertClose('3 x', await backend.read(y), new Float32Array(1200).fill(3), 0);
  },

  'products with a matrix that has empty rows match a plain loop': (backend) =>
    checkProducts(
      backend,
      randomMatrix(1003, 777, (row) => (row * 5) % 23),
      WIDTHS,
    ),

  'products with a wide matrix and with a dense one match a plain loop': async (backend) => {
    for (const [rows, columns, length] of [
      [90, 2500, 40],
      [301, 301, 301],
    ]) {
      await checkProducts(
        backend,
        randomMatrix(rows, columns, () => length),
        [4, 16],
      );
    }
  },

  'a row of 70,000 entries is summed to its end': (backend) =>
    checkProducts(
      backend,
      randomMatrix(5000, 70_000, (row) => (row === 4321 ? 70_000 : row % 3)),
      [4],
      3e-5,
    ),

  'a matrix with no rows, no columns or no entries multiplies': async (backend) => {
    for (const [rows, columns] of [
      [0, 5],
      [5, 0],
      [0, 0],
      [5, 5],
    ]) {
      await checkProducts(
        backend,
        randomMatrix(rows, columns, () => 0),
        [16],
      );
    }
  },

  'a pencil gives both of its products': async (backend) => {
    for (const longRow of [9, 900]) {
      const k = randomMatrix(1100, 1100, (row) => (row === 500 ? longRow : 1 + (row % 20)));
      const m = { ...k, values: k.values.map(randomStream(9)) };
      const pencil = backend.loadPencil({ ...k, stiffness: k.values, mass: m.values });
      for (const width of longRow > 9 ? [16] : WIDTHS) {
        const x = filledPanel(backend, 1100, width, randomStream(2));
        const [kx, mx] = [spoiledPanel(backend, 1100), spoiledPanel(backend, 1100)];
        backend.multiplyPencil(pencil, x.panel, kx, mx);
        assertClose('K x', await backend.read(kx), product(k, x.values, width));
        assertClose('M x', await backend.read(mx), product(m, x.values, width));
      }
    }
  },

  'columns mix into a third panel, and into either input': async (backend) => {
    const random = randomStream(6);
    for (const width of WIDTHS) {
      for (const target of ['third', 'x', 'y', 'both']) {
        const x = filledPanel(backend, 700, width, random);
        const y = target === 'both' ? x : filledPanel(backend, 700, width, random);
        const [a, b] = [Array.from({ length: width }, random), Array.from({ length: width }, random)];
        const expected = x.values.map((value, at) => a[at % width] * value + b[at % width] * y.values[at]);
        const out = target === 'third' ? spoiledPanel(backend, 700) : target === 'x' ? x.panel : y.panel;
        backend.mixColumns(a, x.panel, b, y.panel, out);
        assertClose(`into ${target} at width ${width}`, await backend.read(out), expected);
      }
    }
  },

  'combinations of panels of mixed widths match a plain loop': async (backend) => {
    await checkCombine(backend, 1, [4], [4]);
    await checkCombine(backend, 703, [16, 12, 8], [16, 12]);
    await checkCombine(backend, 703, [4, 16, 8, 12, 16], [8, 4, 16]);
  },

  'a combination with zero blocks of coefficients still fills every output': (backend) =>
    checkCombine(backend, 300, [16, 16, 16, 16], [16, 16, 16], (i, j) => j >= 32 || (i < 16 && j < 16)),

  'a combination of 55 panels matches a plain loop': (backend) =>
    checkCombine(backend, 19, manyWidths(55), manyWidths(37)),

  'Gram matrices of mixed widths arrive together, and match a plain loop': async (backend) => {
    const checks = [
      startGram(backend, 1, [4], [8]),
      startGram(backend, 0, [4], [4]),
      startGram(backend, 2501, [16, 12, 8], [4, 16]),
      startGram(backend, 515, [8, 16, 4, 12, 16]),
    ];
    await backend.finish();
    for (const check of checks) check();
  },

  'a Gram matrix of 55 panels matches a plain loop': async (backend) => {
    const check = startGram(backend, 19, manyWidths(55), manyWidths(9));
    await backend.finish();
    check();
  },

  'column products match a plain loop, however the columns are scaled': async (backend) => {
    for (const width of WIDTHS) {
      const random = randomStream(width);
      const scaled = (at: number) => (2 + random()) * 100 ** ((at % width) - 8);
      const [x, y] = [filledPanel(backend, 1300, width, scaled), filledPanel(backend, 1300, width, scaled)];
      const actual = backend.columnDots(x.panel, y.panel);
      await backend.finish();
      const expected = new Float64Array(width);
      for (let at = 0; at < x.values.length; at++) expected[at % width] += x.values[at] * y.values[at];
      const ratios = actual.map((value, j) => value / expected[j]);
      assertClose(`width ${width}`, ratios, new Float64Array(width).fill(1));
    }
  },

  'sums over many rows keep more digits than f32 has': async (backend) => {
    // The first and last rows cancel. An f32 sum across chunks would lose the rows between them.
    const rows = 60_000;
    const entryOf = (row: number) => (row === 0 ? 2 ** 36 : row === rows - 1 ? -(2 ** 36) : Number(row % 5000 === 0));
    const x = filledPanel(backend, rows, 4, (at) => entryOf(at >> 2)).panel;
    const ones = filledPanel(backend, rows, 4, () => 1).panel;
    const [gram, dots] = [backend.gram([x], [ones]), backend.columnDots(x, ones)];
    await backend.finish();
    assertClose('sums', [...gram, ...dots], new Float64Array(20).fill(11), 0);
  },

  'a number that is not finite shows in the sums of its own column': async (backend) => {
    const x = filledPanel(backend, 900, 4, (at) => (at === 2001 ? Number.NaN : 1)).panel;
    const dots = backend.columnDots(x, x);
    await backend.finish();
    assertClose(
      'finite columns',
      dots.map((sum) => Number(Number.isFinite(sum))),
      [1, 0, 1, 1],
      0,
    );
  },
};
