import type { Mesh } from '../mesh/mesh.js';
import { SIDE_CORNERS, type TriangleBasis, triangleBasis } from './triangle-element.js';

const FIRST_CORNER = triangleBasis([1, 0, 0]);

/** The map from the reference triangle to one cell at a time, whose corners are taken by rising node number. */
export class TriangleMap {
  /** Where each of those corners stands in the mesh's cell. */
  readonly places = [0, 1, 2];
  curved = false;
  /** ∂x/∂ℓ1, ∂y/∂ℓ1, ∂x/∂ℓ2, ∂y/∂ℓ2 at the last point, in units of `length`. */
  readonly jacobian = new Float64Array(4);
  /** The factor of each nodal function in x and y, taken from the first corner so that tiny cells keep their digits. */
  private readonly factors = new Float64Array(20);
  private origin = 0;

  /** `length` is in the mesh's unit. */
  constructor(
    private readonly mesh: Mesh,
    private readonly length: number,
  ) {}

  moveTo(cell: number): void {
    const { cells, nodes, curved } = this.mesh;
    const { places, factors } = this;
    const [a, b, c] = [cells[3 * cell], cells[3 * cell + 1], cells[3 * cell + 2]];
    places[Number(a > b) + Number(a > c)] = 0;
    places[Number(b >= a) + Number(b > c)] = 1;
    places[Number(c >= a) + Number(c >= b)] = 2;
    this.origin = 3 * cells[3 * cell + places[0]];
    let size = 0;
    for (let at = 2; at < 6; at++) {
      factors[at] = this.offset(cells[3 * cell + places[at >> 1]], at & 1);
      size += Math.abs(factors[at]);
    }
    this.curved = false;
    if (!curved) return;
    for (let axis = 0; axis < 2; axis++) this.fitBulges(cell, axis, curved.degree, curved.nodes);
    const noise = 1e-9 * size + 1e-14 * (Math.abs(nodes[this.origin]) + Math.abs(nodes[this.origin + 1]));
    for (let at = 6; at < 20; at++) this.curved ||= Math.abs(factors[at]) > noise;
  }

  /** Sets `jacobian`, and returns its determinant. */
  differentiate({ gradients }: TriangleBasis): number {
    const { jacobian, factors } = this;
    const end = this.curved ? 20 : 6;
    for (let entry = 0; entry < 4; entry++) {
      let sum = 0;
      for (let at = 2; at < end; at += 2) sum += factors[at + (entry & 1)] * gradients[at + (entry >> 1)];
      jacobian[entry] = sum / this.length;
    }
    return jacobian[0] * jacobian[3] - jacobian[1] * jacobian[2];
  }

  /** In the mesh's unit. */
  position({ nodal }: TriangleBasis): [number, number] {
    let [x, y] = [0, 0];
    for (let index = 1; index < (this.curved ? 10 : 3); index++) {
      x += this.factors[2 * index] * nodal[index];
      y += this.factors[2 * index + 1] * nodal[index];
    }
    return [this.mesh.nodes[this.origin] + x, this.mesh.nodes[this.origin + 1] + y];
  }

  /** The barycentric weights of a point, for the corners in the mesh's order. Far outside they are those of the chords. */
  weightsAt([x, y]: readonly [number, number]): number[] {
    const l = [1, 0, 0];
    const [x1, y1, x2, y2] = this.factors.subarray(2, 6);
    // The chords' Jacobian serves every step, as a sound cell bends little.
    for (let step = 0; step < (this.curved ? 50 : 1); step++) {
      const [px, py] = this.position(step === 0 ? FIRST_CORNER : triangleBasis(l));
      l[1] += (y2 * (x - px) - x2 * (y - py)) / (x1 * y2 - x2 * y1);
      l[2] += (x1 * (y - py) - y1 * (x - px)) / (x1 * y2 - x2 * y1);
      l[0] = 1 - l[1] - l[2];
      if (Math.min(...l) < -0.5) break;
    }
    return [0, 1, 2].map((place) => l[this.places.indexOf(place)]);
  }

  private offset(node: number, axis: number): number {
    return this.mesh.nodes[3 * node + axis] - this.mesh.nodes[this.origin + axis];
  }

  /** Gmsh lists the nodes of the sides 01, 12 and 20 in that direction, and then the middle one. */
  private fitBulges(cell: number, axis: number, degree: number, extraNodes: Int32Array): void {
    const { places, factors } = this;
    const first = (degree === 2 ? 3 : 7) * cell;
    let middle = (factors[2 + axis] + factors[4 + axis]) / 3;
    for (let k = 0; k < 3; k++) {
      const [i, j] = SIDE_CORNERS[k];
      const [from, to] = [factors[2 * i + axis], factors[2 * j + axis]];
      const side = (places[k] + 1) % 3;
      if (degree === 2) {
        factors[6 + 2 * k + axis] = 4 * this.offset(extraNodes[first + side], axis) - 2 * (from + to);
        continue;
      }
      const forward = places[i] === side ? 0 : 1;
      const near = this.offset(extraNodes[first + 2 * side + forward], axis) - (2 * from + to) / 3;
      const far = this.offset(extraNodes[first + 2 * side + 1 - forward], axis) - (from + 2 * to) / 3;
      factors[6 + 2 * k + axis] = (9 / 4) * (near + far);
      factors[12 + 2 * k + axis] = (27 / 4) * (near - far);
      middle += (near + far) / 4;
    }
    if (degree === 3) factors[18 + axis] = 27 * (this.offset(extraNodes[first + 6], axis) - middle);
  }
}
