import { PANEL_WIDTH } from '../backend.js';
import { GROUP_SIZE, shareRows, type Variant } from './kernels.js';
import type { GpuPanel } from './panel.js';
import type { Recorder } from './recorder.js';

// As in the combining kernels.
const INPUTS_AT_ONCE = 3;
const ROWS_PER_THREAD = { rows: 16, coalesced: 1 };
const floats = new Float32Array(INPUTS_AT_ONCE * PANEL_WIDTH ** 2);

/** A panel, and its first column in the block that it belongs to. */
export interface PlacedPanel {
  panel: GpuPanel;
  start: number;
}

export function sideBySide(panels: readonly GpuPanel[]): { placed: PlacedPanel[]; columns: number } {
  let columns = 0;
  const placed = panels.map((panel) => {
    columns += panel.width;
    return { panel, start: columns - panel.width };
  });
  return { placed, columns };
}

export function mixColumns(
  recorder: Recorder,
  variant: Variant,
  [a, b]: ArrayLike<number>[],
  [x, y]: GpuPanel[],
  out: GpuPanel,
): void {
  y.expect(x.rows, x.width);
  out.reshape(x.rows, x.width);
  for (let column = 0; column < x.width; column++) {
    floats[column] = a[column];
    floats[PANEL_WIDTH + column] = b[column];
  }
  for (const [index, { rows, buffer }] of out.segments.entries()) {
    recorder.dispatch({
      kernel: 'mix-columns',
      ...shareRows(variant, rows, x.quads),
      buffers: [...[x, y].map((input) => (input === out ? undefined : input.segments[index].buffer)), buffer],
      integers: [rows, x.quads, Number(x === out), Number(y === out)],
      floats: floats.subarray(0, 2 * PANEL_WIDTH),
      bytes: 4 * rows * x.width * (x === y ? 2 : 3),
    });
  }
}

/** Copies the coefficients that join two panels into a slot of `floats`, and tells whether any is not zero. */
function packCoefficients(
  coefficients: Float64Array,
  columns: number,
  input: PlacedPanel,
  output: PlacedPanel,
  slot: number,
): boolean {
  let isUsed = false;
  for (let i = 0; i < input.panel.width; i++) {
    for (let j = 0; j < output.panel.width; j++) {
      const value = coefficients[(input.start + i) * columns + output.start + j];
      // 4 × 4 squares, by input quad and then by output quad.
      floats[256 * slot + 64 * (i >> 2) + 16 * (j >> 2) + 4 * (i & 3) + (j & 3)] = value;
      isUsed ||= value !== 0;
    }
  }
  return isUsed;
}

/** [outputs] = [inputs] · C. An input whose coefficients for an output are all zero is not read for it. */
export function combine(
  recorder: Recorder,
  variant: Variant,
  inputs: readonly GpuPanel[],
  coefficients: Float64Array,
  outputs: readonly GpuPanel[],
): void {
  const sources = sideBySide(inputs).placed;
  const { placed, columns } = sideBySide(outputs);
  for (const output of placed) {
    const out = output.panel;
    out.reshape(out.rows, out.width);
    let batch: GpuPanel[] = [];
    let accumulate = 0;
    const flush = (): void => {
      const slots = Array.from({ length: INPUTS_AT_ONCE }, (_, slot) => batch.at(slot));
      const width = batch.reduce((sum, input) => sum + input.width, (1 + accumulate) * out.width);
      for (const [index, { rows, buffer }] of out.segments.entries()) {
        recorder.dispatch({
          kernel: `combine-${variant}`,
          groups: Math.ceil(rows / ROWS_PER_THREAD[variant] / GROUP_SIZE),
          buffers: [...slots.map((input) => input?.segments[index].buffer), buffer],
          integers: [rows, out.quads, accumulate, 0, ...slots.map((input) => input?.quads ?? 0)],
          floats: floats.subarray(0, batch.length * PANEL_WIDTH ** 2),
          bytes: 4 * rows * width,
        });
      }
      batch = [];
      accumulate = 1;
    };
    for (const input of sources) {
      input.panel.expect(out.rows);
      if (packCoefficients(coefficients, columns, input, output, batch.length)) batch.push(input.panel);
      if (batch.length === INPUTS_AT_ONCE) flush();
    }
    if (batch.length > 0 || !accumulate) flush();
  }
}
