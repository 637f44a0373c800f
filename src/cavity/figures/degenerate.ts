import { dot } from '../../linalg/dense.js';
import { symmetricEigen } from '../../linalg/dense-eigen.js';
import type { CorrectedMode } from '../correction/correct.js';
import type { CavityFields } from '../problem.js';

/** Corrected values of k0² cannot be told apart within this share of the errors found, plus that of curved walls. */
const ERROR_SHARE = 0.05;
const SHAPE_ERROR = 3e-5;
/** A set is left as it is unless that misstates a loss by this share. */
const LEAST_CHANGE = 1e-3;
const LARGEST_SET = 16;

/** Modes from `first` on are to be replaced by these combinations of themselves. */
export interface Recombination {
  first: number;
  weights: Float64Array[];
}

/** Modes of one frequency, from `first` on. */
export interface DegenerateSet {
  first: number;
  eigenvalues: number[];
  /** The symmetric matrix whose diagonal is each mode's 1/Q in the walls. */
  wallLosses: Float64Array;
}

interface Member {
  eigenvalue: number;
  corrected: number;
  doubt: number;
  lossVector: Float64Array;
}

/** Gathers the modes that cannot be told apart by their frequencies. */
export class DegenerateSets {
  private readonly found: DegenerateSet[] = [];
  private members: Member[] = [];
  private first = 0;

  /** Takes the modes in the solver's order. */
  add({ k0, excess, curlError, valueError }: CorrectedMode, lossVector: Float64Array): void {
    const errors = curlError.reduce((total, error, cell) => total + error + valueError[cell], 0);
    const [corrected, doubt] = [k0 ** 2 * (1 - excess), k0 ** 2 * (ERROR_SHARE * errors + SHAPE_ERROR)];
    const isAlike = (other: Member): boolean => Math.abs(other.corrected - corrected) < other.doubt + doubt;
    if (this.members.length === LARGEST_SET || !this.members.some(isAlike)) this.closeSet();
    this.members.push({ eigenvalue: k0 ** 2, corrected, doubt, lossVector });
  }

  finish(): DegenerateSet[] {
    this.closeSet();
    return this.found;
  }

  private closeSet(): void {
    const { members, first } = this;
    this.first += members.length;
    this.members = [];
    if (members.length < 2) return;
    const vectors = members.map(({ lossVector }) => lossVector);
    const wallLosses = Float64Array.from(vectors.flatMap((a) => vectors.map((b) => dot(a, 0, b, 0, a.length))));
    this.found.push({ first, eigenvalues: members.map(({ eigenvalue }) => eigenvalue), wallLosses });
  }
}

/**
 * Modes of one frequency come from the solver in whatever mixture the mesh favours, as a cylinder's TE011 does with
 * TM111. Those that ring down on their own, each with one Q, are the eigenvectors of the set's mutual losses.
 */
export function separateByLoss(
  { first, eigenvalues, wallLosses }: DegenerateSet,
  dielectricLosses: Float64Array,
): Recombination | undefined {
  const size = eigenvalues.length;
  const mutual = wallLosses.map((loss, at) => loss + dielectricLosses[at]);
  const own = Float64Array.from(eigenvalues, (_, at) => mutual[at * size + at]).sort();
  const pure = symmetricEigen(mutual, size);
  if (own.every((loss, at) => Math.abs(loss - pure.values[at]) <= LEAST_CHANGE * loss)) return undefined;
  const meanEigenvalue = (row: Float64Array): number =>
    row.reduce((total, weight, at) => total + weight ** 2 * eigenvalues[at], 0);
  const weights = eigenvalues.map((_, at) => pure.vectors.subarray(at * size, (at + 1) * size));
  return { first, weights: weights.sort((a, b) => meanEigenvalue(a) - meanEigenvalue(b)) };
}

/** Each new mode keeps the sign of the old one that it holds most of. */
export function recombine(fields: CavityFields, sets: Recombination[]): CavityFields {
  const coefficients = fields.coefficients.slice();
  for (const { first, weights } of sets) {
    for (const [index, row] of weights.entries()) {
      const sign = Math.max(...row) >= -Math.min(...row) ? 1 : -1;
      const sum = new Float32Array(coefficients[first].length);
      for (const [member, weight] of row.entries()) {
        const old = fields.coefficients[first + member];
        for (let at = 0; at < sum.length; at++) sum[at] += sign * weight * old[at];
      }
      coefficients[first + index] = sum;
    }
  }
  return { ...fields, coefficients };
}
