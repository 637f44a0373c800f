import { arnoldiVectors, dominantEigenspaces, type RitzSpace } from '../eigen/arnoldi.js';
import { assembleTriangles } from '../fem/triangle-assembly.js';
import { addGradient } from '../fem/triangle-space.js';
import type { SparseLdlt } from '../linalg/ldlt/sparse-ldlt.js';
import type { Strip } from '../linalg/ldlt/strips.js';
import { analyse } from './factorisation.js';
import type { GuideOptions } from './problem.js';
import { indexBound, type Section, temCount } from './section.js';
import { combination, type Wave } from './wave.js';

const TOLERANCE = 1e-8;
/** Rounding can split a double real eigenvalue into a pair whose imaginary part is about this share of it. */
const REAL_ENOUGH = 1e-7;
/** Below this k²n², the TEM modes are too close to β = 0 for the usual shift to give them all their digits. */
const QUASI_STATIC = 0.05;

/**
 * β for a given frequency (section 2.2.4 of NASA TP-3485), in the notation of `Section` and `Wave`:
 *
 *     (S − k²M) e + F G p = −β² F e,        N p = GᵀM e.
 *
 * The second equation is Gauss's law. It takes the place of the paper's axial equation, which adds a false solution
 * with β = 0 for every node. Shifted by θ, and with e = u − G q and p = θ q, the system is symmetric:
 *
 *     ⎡ S − k²M + θF      k M G      ⎤ ⎡  u  ⎤   ⎡ F x ⎤
 *     ⎣    k GᵀM      −GᵀM G − θN    ⎦ ⎣ k q ⎦ = ⎣  0  ⎦
 *
 * For θ above k²εμ its diagonal blocks are definite, so its factorisation is stable down to k = 0. The map x ↦ e has
 * the eigenvalues 1/(θ − β²), and the largest belong to the modes with the largest β².
 */
export class FrequencySolver {
  /** How many blocks have been solved for. */
  solves = 0;
  private readonly shifted: Float64Array;

  /** The caller disposes of the result. */
  static async create(section: Section, options: GuideOptions): Promise<FrequencySolver> {
    const { space, curl, flux, mass, axialMass } = section;
    const { pattern, matrices } = assembleTriangles(
      space,
      ['transverse', 'axial'],
      [
        [
          [1, curl, 'transverse', 'transverse'],
          [-1, mass, 'axial', 'axial'],
        ],
        [[1, flux, 'transverse', 'transverse']],
        [[-1, axialMass, 'axial', 'axial']],
        [[1, mass, 'transverse', 'axial']],
        [[-1, mass, 'transverse', 'transverse']],
      ],
    );
    return new FrequencySolver(section, matrices, await analyse(pattern, matrices, options), options);
  }

  private constructor(
    private readonly section: Section,
    /** The terms of the shifted matrix in 1, θ, θ, k and k². */
    private readonly terms: Float64Array[],
    private readonly ldlt: SparseLdlt,
    private readonly options: GuideOptions,
  ) {
    this.shifted = new Float64Array(terms[0].length);
  }

  /** The `count` modes with the largest β², or one more to complete a complex pair. */
  async waves(k: number, count: number): Promise<Wave[]> {
    const slowest = (k * indexBound(this.section)) ** 2;
    const lines = temCount(this.section);
    const waves = await this.wavesBelow(1.02 * slowest + 2, k, count);
    if (lines === 0 || slowest > QUASI_STATIC) return waves;
    return [...(await this.wavesBelow(1.1 * slowest, k, Math.min(lines, count))), ...waves.slice(lines)];
  }

  dispose(): void {
    this.ldlt.dispose();
  }

  private async wavesBelow(shift: number, k: number, count: number): Promise<Wave[]> {
    const { ldlt, shifted, section, options } = this;
    const [constant, flux, axialMass, linear, quadratic] = this.terms;
    for (let at = 0; at < shifted.length; at++) {
      shifted[at] = constant[at] + shift * (flux[at] + axialMass[at]) + k * (linear[at] + k * quadratic[at]);
    }
    const multiplicity = Math.min(count, Math.max(temCount(section), 4 * section.topology.pieceCount));
    ldlt.checkMemory(ldlt.factorBytes(arnoldiVectors({ count, multiplicity })));
    ldlt.setValues(shifted, flux);
    await ldlt.factor(0);
    const size = section.space.transverse.count;
    const apply = (weighted: Strip, image: Strip): void => {
      this.solve(weighted, image, k);
      image.fill(0, 4 * size);
    };
    const request = { ...options, count, multiplicity, tolerance: TOLERANCE };
    const spaces = await dominantEigenspaces({ strips: ldlt.strips, size, apply }, request);
    const vectors = this.complete(spaces, shift, k);
    return spaces.flatMap(({ real, imaginary, residual }) => {
      const wave = (betaSquared: [number, number], vector: Float64Array[]): Wave => {
        return { k, betaSquared, vector, residual, converged: residual <= TOLERANCE };
      };
      const modulus = real * real + imaginary * imaginary;
      const [along, across] = [shift - real / modulus, imaginary / modulus];
      const parts = vectors.splice(0, imaginary > 0 ? 2 : 1);
      if (imaginary <= REAL_ENOUGH * Math.abs(real)) return parts.map((part) => wave([along, 0], [part]));
      return [wave([along, -across], [parts[0], combination([parts[1]], [-1])]), wave([along, across], parts)];
    });
  }

  /** From F x to e and k q. */
  private solve(weighted: Strip, image: Strip, k: number): void {
    const { space } = this.section;
    this.solves++;
    this.ldlt.solveStrips([weighted], [image]);
    addGradient(space, -1 / k, image.subarray(4 * space.transverse.count), image, 4);
  }

  /** One more step on each eigenvector gives its axial part. */
  private complete(spaces: RitzSpace[], shift: number, k: number): Float64Array[] {
    const { strips } = this.ldlt;
    const size = this.section.space.transverse.count;
    const [strip, weighted] = [strips.create(), strips.create()];
    const pending = spaces.flatMap(({ vectors }) => vectors);
    const completed: Float64Array[] = [];
    while (pending.length > 0) {
      const four = pending.splice(0, 4);
      strip.fill(0);
      four.forEach((vector, column) => {
        for (let row = 0; row < size; row++) strip[4 * row + column] = vector[row];
      });
      strips.multiply(0, 1, strip, weighted);
      this.solve(weighted, strip, k);
      for (let column = 0; column < four.length; column++) {
        completed.push(
          new Float64Array(strips.rows).map((_, row) => strip[4 * row + column] * (row < size ? 1 : shift / k)),
        );
      }
    }
    strips.free([strip, weighted]);
    return completed;
  }
}
