import type { Projector } from '../../mesh/snap.js';
import { type CorrectedMode, type CorrectionOptions, correctModes } from '../correction/correct.js';
import { createDomain } from '../correction/domain.js';
import { sharpEdgeTest } from '../correction/sharp-edges.js';
import type { CavitySolution } from '../problem.js';
import { shapeErrorMeter } from './shape-error.js';

export interface ModeError {
  /** The likeliest value of (frequency − exact) / exact. */
  signed: number;
  /** Its size, plus what it may be wrong by. */
  estimate: number;
  /** The sum of its causes without their signs, which falls steadily where the error itself may not. */
  gross: number;
  /** Each cell's share of that sum. */
  shares: Float32Array;
}

/** What single-precision fields can tell of a frequency. */
const ROUNDING_ERROR = 1e-9;

/**
 * By order, the error that the next order still misses, over what it finds. At a sharp edge that is a fixed share, as
 * errors there fall only like order^(−8/3). Elsewhere it is a multiple of the cell's relative error to the power
 * 1/order. The values are fitted to cavities with known modes; bench/estimates.ts checks them.
 */
const MISSED = {
  1: { sharp: 0.37, smooth: 0.25 },
  2: { sharp: 0.55, smooth: 0.65 },
  3: { sharp: 0.8, smooth: 0.8 },
};
/** The share by which each of those, and the error of the shape, may be wrong. */
const DOUBT = { sharp: 0.25, smooth: 0.17, shape: 0.05 };
const SAFETY = 1.1;

/**
 * Errors of the curl raise a frequency and errors of the value lower it, and on a good mesh they nearly cancel. A bound
 * on their sum would be far too high, so each is found with its sign.
 */
export function errorOf(
  mode: CorrectedMode,
  order: 1 | 2 | 3,
  isSharp: (cell: number) => boolean,
  shapeErrors?: Float32Array,
): ModeError {
  const { curlError, valueError, electricEnergy, magneticEnergy } = mode;
  const { sharp, smooth } = MISSED[order];
  const causes = new Float32Array(curlError.length);
  // A frequency's relative error is half that of k0².
  let signed = mode.excess / 2;
  let doubt = ROUNDING_ERROR;
  let total = 0;
  for (let cell = 0; cell < causes.length; cell++) {
    const found = (curlError[cell] + valueError[cell]) / 2;
    const shape = shapeErrors?.[cell] ?? 0;
    signed += shape;
    doubt += DOUBT.shape * Math.abs(shape);
    causes[cell] = found + Math.abs(shape);
    if (isSharp(cell)) {
      signed += (sharp * (curlError[cell] - valueError[cell])) / 2;
      doubt += DOUBT.sharp * sharp * found;
      causes[cell] += sharp * found;
    } else if (found > 0) {
      const next = found * (found / (found + electricEnergy[cell] + magneticEnergy[cell])) ** (1 / order);
      signed += smooth * next;
      doubt += DOUBT.smooth * next;
    }
    total += causes[cell];
  }
  return {
    signed,
    estimate: SAFETY * Math.abs(signed) + doubt,
    gross: total,
    shares: causes.map((cause) => cause / total || 0),
  };
}

/** Without `project`, the mesh is taken for the true shape. */
export async function estimateErrors(
  { fields, modes }: Pick<CavitySolution, 'fields' | 'modes'>,
  options: CorrectionOptions & { project?: Projector },
): Promise<ModeError[]> {
  const domain = createDomain(fields.problem, fields.cellCorners);
  const isSharp = sharpEdgeTest(domain, true);
  const shapeErrorsOf = options.project && shapeErrorMeter(domain, options.project);
  const errors: ModeError[] = [];
  for await (const mode of correctModes(fields, domain, options)) {
    const error = errorOf(mode, fields.order, isSharp, shapeErrorsOf?.(mode));
    errors.push({ ...error, estimate: error.estimate + modes[errors.length].residual ** 2 });
  }
  return errors;
}
