import { PANEL_WIDTH, type Panel } from '../backend.js';
import type { Device } from './device.js';

export const ROW_BYTES = 4 * PANEL_WIDTH;

export interface Segment {
  buffer: GPUBuffer;
  firstRow: number;
  rows: number;
}

/** A panel cut into segments that each fit one binding. All panels of a backend are cut at the same rows. */
export class GpuPanel implements Panel {
  width: number;
  readonly segments: Segment[] = [];

  constructor(
    device: Device,
    readonly rows: number,
    private readonly capacity: number,
    segmentRows: number,
  ) {
    this.width = capacity;
    for (let firstRow = 0; firstRow < rows; firstRow += segmentRows) {
      const count = Math.min(segmentRows, rows - firstRow);
      const buffer = device.createBuffer(`panel of ${rows} rows, from ${firstRow}`, 4 * count * capacity);
      this.segments.push({ buffer, firstRow, rows: count });
    }
  }

  get quads(): number {
    return this.width / 4;
  }

  /** Sets the width of an output. WebGPU would silently drop what does not fit. */
  reshape(rows: number, width: number): void {
    if (rows !== this.rows || width > this.capacity)
      throw new Error(`A panel of ${this.rows} × ${this.capacity} cannot hold ${rows} × ${width} numbers.`);
    this.width = width;
  }

  /** Checks the shape of an input. WebGPU would silently make up what is missing. */
  expect(rows: number, width = this.width): void {
    if (rows !== this.rows || width !== this.width)
      throw new Error(`A panel of ${this.rows} × ${this.width} was given for one of ${rows} × ${width}.`);
  }
}
