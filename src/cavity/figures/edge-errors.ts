import { errorOf } from '../adapt/estimate.js';
import { type CorrectedMode, type CorrectionOptions, correctModes } from '../correction/correct.js';
import { createDomain, type Domain } from '../correction/domain.js';
import { LANES } from '../correction/forms.js';
import { sharpEdgeTest } from '../correction/sharp-edges.js';
import type { CavityFields } from '../problem.js';
import { errorCautions } from './cautions.js';

/**
 * Gives a mode's likeliest relative error, if the cavity has sharp edges of metal. Only with those can a mesh that
 * resolves the wavelength be far off.
 */
export function edgeErrorMeter(domain: Domain, order: 1 | 2 | 3): ((mode: CorrectedMode) => number) | undefined {
  const isSharp = sharpEdgeTest(domain, false);
  if (!domain.mesh.cellParts.some((_, cell) => isSharp(cell))) return undefined;
  return (mode) => errorOf(mode, order, isSharp).signed;
}

/** For a solve without figures. It looks at as many of the first modes as are corrected at the cost of one. */
export async function warnOfEdgeErrors(fields: CavityFields, options: CorrectionOptions): Promise<void> {
  const domain = createDomain(fields.problem, fields.cellCorners);
  const meter = edgeErrorMeter(domain, fields.order);
  if (!meter) return;
  const first = { ...fields, k0: fields.k0.slice(0, LANES), coefficients: fields.coefficients.slice(0, LANES) };
  const errors: number[] = [];
  for await (const mode of correctModes(first, domain, options)) errors.push(meter(mode));
  for (const message of errorCautions(errors)) options.onWarning?.(message);
}
