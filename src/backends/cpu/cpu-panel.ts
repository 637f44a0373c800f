import type { Panel } from '../backend.js';

export interface CpuPanel extends Panel {
  /** In the pool's heap, with room for whole groups of four rows. */
  values: Float32Array;
}

/** The panel's numbers, after giving it `width` if that is set. */
export function valuesOf(panel: Panel, width = panel.width): Float32Array {
  const { values, rows } = panel as CpuPanel;
  if (rows * width > values.length) throw new Error(`A panel has no room for ${width} columns.`);
  panel.width = width;
  return values;
}
