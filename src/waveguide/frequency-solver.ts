import { arnoldiVectors, dominantEigenspaces, type RitzSpace } from '../eigen/arnoldi.js';
import { assembleTriangles } from '../fem/triangle-assembly.js';
import { addGradient } from '../fem/triangle-space.js';
import type { SparseLdlt } from '../linalg/ldlt/sparse-ldlt.js';
import type { Strip } from '../linalg/ldlt/strips.js';
import { analyse } from './factorisation.js';
import type { GuideOptions } from './problem.js';
import { indexBound, type Section, temCount } from './section.js';
import { combination, type Wave } from './wave.js';

const TOLERANCE = 1e-7;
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
 *     ⎡ S + θF − k²M        k²M G      ⎤ ⎡ u ⎤   ⎡ F x ⎤
 *     ⎣    k²GᵀM      −k²(GᵀM G + θN)  ⎦ ⎣ q ⎦ = ⎣  0  ⎦
 *
 * For θ above k²εμ its diagonal blocks are definite, so its factorisation is stable however small k is. The map x ↦ e has
 * the eigenvalues 1/(θ − β²), and the largest belong to the modes with the largest β².
 */
export class FrequencySolver {
  /** How many blocks have been solved for. */
  solves = 0;

  /** The caller disposes of the result. */
  static async create(section: Section, options: GuideOptions): Promise<FrequencySolver> {
    const { space, curl, flux, mass, axialMass } = section;
    const { pattern, matrices } = assembleTriangles(
      space,
      ['transverse', 'axial'],
      [
        [
          [1, curl, 'transverse', 'transverse'],
          [1, axialMass, 'axial', 'axial'],
        ],
        [[1, flux, 'transverse', 'transverse']],
        [
          [1, mass, 'transverse', 'transverse'],
          [-1, mass, 'transverse', 'axial'],
          [1, mass, 'axial', 'axial'],
        ],
      ],
    );
    return new FrequencySolver(section, matrices[0], matrices[2], await analyse(pattern, matrices, options), options);
  }

  private constructor(
    private readonly section: Section,
    /** S in the transverse rows, and N in the axial ones. */
    private readonly diagonalBlocks: Float64Array,
    /** M, acting on u − G q. */
    private readonly mass: Float64Array,
    /** Its pencil's mass is F, and its stiffness the shifted matrix. */
    private readonly ldlt: SparseLdlt,
    private readonly options: GuideOptions,
  ) {}

  /** The `count` modes with the largest β², and any more that complete a complex pair or a degenerate set. */
  async waves(k: number, count: number): Promise<Wave[]> {
    const slowest = (k * indexBound(this.section)) ** 2;
    const lines = temCount(this.section);
    // The margin keeps the factorisation stable, and is small beside the gaps between modes.
    const waves = await this.wavesBelow(slowest + 0.3 * Math.sqrt(slowest) + 2, k, count);
    if (lines === 0 || slowest > QUASI_STATIC) return waves;
    return [...(await this.wavesBelow(1.1 * slowest, k, lines)).slice(0, lines), ...waves.slice(lines)];
  }

  dispose(): void {
    this.ldlt.dispose();
  }

  private async wavesBelow(shift: number, k: number, count: number): Promise<Wave[]> {
    const { ldlt, section, options } = this;
    const multiplicity = Math.max(temCount(section), Math.min(count, 4 * section.topology.pieceCount));
    ldlt.checkMemory(ldlt.factorBytes(arnoldiVectors({ count, multiplicity })));
    this.setShift(shift, k);
    await ldlt.factor(0);
    const size = section.space.transverse.count;
    const apply = (weighted: Strip, image: Strip): void => {
      this.solve(weighted, image);
      image.fill(0, 4 * size);
    };
    const request = { ...options, count, multiplicity, tolerance: TOLERANCE };
    const spaces = await dominantEigenspaces({ strips: ldlt.strips, size, apply }, request);
    const vectors = this.complete(spaces, shift);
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

  private setShift(shift: number, k: number): void {
    const { diagonalBlocks, mass, section } = this;
    const { rows, rowStarts, stiffness, mass: flux } = this.ldlt.pencil;
    const firstAxial = rowStarts[section.space.transverse.count];
    for (let at = 0; at < firstAxial; at++) stiffness[at] = diagonalBlocks[at] + shift * flux[at] - k * k * mass[at];
    for (let at = firstAxial; at < rowStarts[rows]; at++)
      stiffness[at] = -k * k * (shift * diagonalBlocks[at] + mass[at]);
  }

  /** From F x to e and q. */
  private solve(weighted: Strip, image: Strip): void {
    const { space } = this.section;
    this.solves++;
    this.ldlt.solveStrips([weighted], [image]);
    addGradient(space, -1, image.subarray(4 * space.transverse.count), image, 4);
  }

  /** One more step on each eigenvector gives its axial part. */
  private complete(spaces: RitzSpace[], shift: number): Float64Array[] {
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
      this.solve(weighted, strip);
      for (let column = 0; column < four.length; column++) {
        const vector = new Float64Array(strips.rows);
        for (let row = 0; row < vector.length; row++) vector[row] = strip[4 * row + column] * (row < size ? 1 : shift);
        completed.push(vector);
      }
    }
    strips.free([strip, weighted]);
    return completed;
  }
}
