import type { SparseLdlt } from '../linalg/ldlt/sparse-ldlt.js';
import { trustedInertia } from './factored-space.js';

/** Eigenvalues within this share of the last one are members of its degenerate set. */
const SET_WIDTH = 1e-6;

export interface Claim {
  /** Rising, from vectors that are orthonormal in M. */
  values: number[];
  /** The largest relative residual. An eigenvalue's error is about its square. */
  residual: number;
  /** The eigenvalues below the range, zeros included: the inertia at its lower end. */
  preceding: number;
  /** Whether the claim is also that nothing follows the last value. */
  isRestOfSpectrum: boolean;
}

/**
 * How many eigenvalues the claimed range holds beyond those claimed. Zero certifies it; fewer means a false mode.
 *
 * By Sylvester's law, K − s M has as many negative pivots as the pencil has eigenvalues below s. A surplus just above
 * the last value may be the rest of a degenerate set that the range cuts, and then a count just below it decides.
 */
export async function missingEigenvalues(ldlt: SparseLdlt, claim: Claim): Promise<number> {
  const { values, preceding } = claim;
  if (claim.isRestOfSpectrum) return ldlt.pencil.rows - preceding - values.length;
  const last = values[values.length - 1];
  const margin = Math.max(SET_WIDTH, 10 * claim.residual ** 2);
  const surplusNear = async (side: number): Promise<number> => {
    const [point, limit] = [margin, 100 * margin].map((distance) => last * (1 + distance) ** side);
    const { shift, negative } = await trustedInertia((tried) => ldlt.inertia(tried), point, limit);
    return negative - preceding - values.filter((value) => value < shift).length;
  };
  const surplus = await surplusNear(1);
  return surplus > 0 ? surplusNear(-1) : surplus;
}
