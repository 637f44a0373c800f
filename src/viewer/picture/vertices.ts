import type { Phasors, Sheet } from './picture.js';

/** A list of x, y, z that grows. It is several times quicker to fill than an array of numbers. */
export class Triples {
  values = new Float32Array(3 * 256);
  count = 0;

  /** Appends the three numbers that begin at `from`. */
  add(source: ArrayLike<number>, from = 0): void {
    const at = 3 * this.count++;
    if (at === this.values.length) {
      const full = this.values;
      this.values = new Float32Array(4 * at);
      this.values.set(full);
    }
    const { values } = this;
    values[at] = source[from];
    values[at + 1] = source[from + 1];
    values[at + 2] = source[from + 2];
  }

  finish(): Float32Array {
    return this.values.slice(0, 3 * this.count);
  }
}

/** Gathers vertices that carry a field. */
export class Vertices {
  readonly positions = new Triples();
  private readonly normals = new Triples();
  private readonly inPhase = new Triples();
  private readonly quadrature = new Triples();

  get count(): number {
    return this.positions.count;
  }

  /** Returns the new vertex's number. */
  add(position: ArrayLike<number>, normal: ArrayLike<number>, phasor: ArrayLike<number>): number {
    this.positions.add(position);
    this.normals.add(normal);
    this.inPhase.add(phasor);
    this.quadrature.add(phasor, 3);
    return this.count - 1;
  }

  finish(): Phasors & Pick<Sheet, 'positions' | 'normals'> {
    return {
      positions: this.positions.finish(),
      normals: this.normals.finish(),
      inPhase: this.inPhase.finish(),
      quadrature: this.quadrature.finish(),
    };
  }

  sheet(indices: number[]): Sheet {
    return { ...this.finish(), indices: new Uint32Array(indices) };
  }
}
