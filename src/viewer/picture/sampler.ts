import { VACUUM_PERMEABILITY, VACUUM_PERMITTIVITY } from '../../base/constants.js';
import type { Tensor } from '../../fem/material.js';
import type { Vec3 } from '../../geometry/vector.js';
import type { Body } from './body.js';
import type { Quantity } from './picture.js';

/** The modes of a cavity or a guide, as a picture needs them. */
export interface ModeFields {
  /** The polynomial degree of the fields in a straight cell. */
  order: number;
  /** Writes twelve numbers: E in phase and in quadrature (V/m), then H likewise (A/m). */
  evaluate(mode: number, cell: number, barycentric: Float64Array, out: Float64Array): void;
}

/** Writes six numbers: a field in phase, then in quadrature. */
export type Sampler = (cell: number, barycentric: Float64Array, out: Float64Array) => void;

function quadraticForm(t: Tensor, values: Float64Array, at: number): number {
  const [x, y, z] = [values[at], values[at + 1], values[at + 2]];
  return t[0] * x * x + t[1] * y * y + t[2] * z * z + 2 * (t[3] * x * y + t[4] * x * z + t[5] * y * z);
}

function turnPhasor([a, b, c]: Vec3[], phasor: Float64Array): void {
  for (let at = 0; at < 6; at += 3) {
    const [x, y, z] = [phasor[at], phasor[at + 1], phasor[at + 2]];
    for (let k = 0; k < 3; k++) phasor[at + k] = x * a[k] + y * b[k] + z * c[k];
  }
}

/**
 * A quantity times `gain`. Energy density is given as two perpendicular vectors, whose squares are the shares of its
 * mean that go with cos² φ and sin² φ. It is then drawn like any field, and squared at the end.
 */
export function samplerOf(body: Body, fields: ModeFields, mode: number, quantity: Quantity, gain = 1): Sampler {
  if (body.source) {
    const { part, images } = body.source;
    const sample = samplerOf(part, fields, mode, quantity, gain);
    return (cell, barycentric, out) => {
      sample(cell % part.cells, barycentric, out);
      if (quantity !== 'energy') turnPhasor(images[Math.floor(cell / part.cells)][quantity], out);
    };
  }
  const values = new Float64Array(12);
  if (quantity !== 'energy') {
    const first = quantity === 'H' ? 6 : 0;
    return (cell, barycentric, out) => {
      fields.evaluate(mode, cell, barycentric, values);
      for (let k = 0; k < 6; k++) out[k] = gain * values[first + k];
    };
  }
  return (cell, barycentric, out) => {
    fields.evaluate(mode, cell, barycentric, values);
    out.fill(0);
    const { eps, mu } = body.materials[body.mesh.cellParts[cell]];
    for (let half = 0; half < 2; half++) {
      const electric = VACUUM_PERMITTIVITY * quadraticForm(eps, values, 3 * half);
      const magnetic = VACUUM_PERMEABILITY * quadraticForm(mu, values, 6 + 3 * half);
      out[4 * half] = gain * Math.sqrt((electric + magnetic) / 4);
    }
  };
}

export function amplitudeOf(phasor: Float64Array): number {
  let square = 0;
  for (let k = 0; k < 6; k++) square += phasor[k] * phasor[k];
  return Math.sqrt(square);
}
