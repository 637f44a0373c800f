import type { Vec3 } from '../../geometry/vector.js';
import { groupKey } from '../../study/groups.js';
import type { Body } from './body.js';
import { amplitudeOf, type ModeFields, samplerOf } from './sampler.js';

/** A mode at one point. */
export interface Probe {
  position: Vec3;
  region?: string;
  /** V/m and A/m: the amplitudes of the components, each with the sign of its stronger half. */
  E: Vec3;
  H: Vec3;
  /** J/m³, averaged over a period. */
  energy: number;
}

const barycentric = new Float64Array(4);
const phasor = new Float64Array(6);

function component(axis: number): number {
  const [inPhase, quadrature] = [phasor[axis], phasor[3 + axis]];
  return Math.hypot(inPhase, quadrature) * Math.sign(Math.abs(inPhase) > Math.abs(quadrature) ? inPhase : quadrature);
}

export function probe(body: Body, fields: ModeFields, mode: number, position: Vec3): Probe | null {
  const cell = body.locate(...position, barycentric);
  if (cell < 0) return null;
  const [E, H] = (['E', 'H'] as const).map((quantity): Vec3 => {
    samplerOf(body, fields, mode, quantity)(cell, barycentric, phasor);
    return [component(0), component(1), component(2)];
  });
  samplerOf(body, fields, mode, 'energy')(cell, barycentric, phasor);
  const { regions, cellParts } = body.mesh;
  const holders = regions.filter(({ parts }) => parts.includes(cellParts[cell]));
  const [smallest] = holders.sort((a, b) => a.parts.length - b.parts.length);
  return { position, region: smallest && groupKey(smallest), E, H, energy: amplitudeOf(phasor) ** 2 };
}
