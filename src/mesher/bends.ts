import { nearestParameter } from '../geometry/curve.js';
import { add, addScaled, distance, interpolate, length, scale, subtract, type Vec3 } from '../geometry/vector.js';
import type { Draft } from './draft.js';
import { JacobianBound } from './jacobian-bound.js';
import { orientation } from './predicates.js';
import { edgeKey } from './skin.js';
import { DEAD } from './tetrahedra.js';

const ZERO: Vec3 = [0, 0, 0];

/** How an edge departs from its chord: the offset of each inner node, counted from the lower vertex. */
export interface Bend {
  offsets: Vec3[];
  /** Whether it lies in a wall or an interface. */
  isBound: boolean;
}

/** The curved shape of a draft's cells, as offsets from the straight ones. */
export class Bends {
  /** By `edgeKey`. Every boundary edge is here, and inner edges once they have been bent. */
  readonly edges = new Map<number, Bend>();
  /** For degree 3, by face: the offset of a boundary face's middle beyond what its edges imply. */
  readonly bulges = new Map<number, Vec3>();
  private readonly isBentAt: Uint8Array;
  private readonly bound: JacobianBound;

  /** Puts every node of the boundary on the true curve or surface. */
  constructor(
    readonly draft: Draft,
    readonly degree: 2 | 3,
  ) {
    const { mesh } = draft;
    this.bound = new JacobianBound(degree);
    this.isBentAt = new Uint8Array(mesh.vertexCount);
    for (const edge of draft.ridgeEdges.values()) {
      this.bind(edge.a, edge.b, (p) => edge.curve.at(nearestParameter(edge, p)));
    }
    for (let face = 0; face < 4 * mesh.cellEnd; face++) {
      if (mesh.labels[face >> 2] === DEAD || !mesh.isBoundary(face) || mesh.across[face] > face) continue;
      const corners = mesh.faceCorners(face);
      const { surface } = draft.patchOf(corners);
      const project = (p: Vec3): Vec3 => surface.foot(p).point;
      for (let i = 0; i < 3; i++) this.bind(corners[i], corners[(i + 1) % 3], project);
      this.settleFace(face);
    }
  }

  /** Puts the middle of a boundary face on the true surface, given its edges. */
  settleFace(face: number): void {
    if (this.degree === 2) return;
    const { mesh } = this.draft;
    const corners = mesh.faceCorners(face);
    const { surface } = this.draft.patchOf(corners);
    if (surface.form === 'flat') return;
    this.bulges.delete(face);
    const middle = this.faceNode(face);
    const bulge = subtract(surface.foot(middle).point, middle);
    this.bulges.set(face, bulge);
    if (mesh.across[face] >= 0) this.bulges.set(mesh.across[face], bulge);
    for (const corner of corners) this.isBentAt[corner] = 1;
  }

  setBend(a: number, b: number, bend: Bend): void {
    this.edges.set(edgeKey(a, b), bend);
    if (bend.offsets.some((offset) => offset !== ZERO)) this.isBentAt[a] = this.isBentAt[b] = 1;
  }

  /** The offset of the inner node of edge ab that is nearest to a. */
  offset(a: number, b: number): Vec3 {
    if (!this.isBentAt[a] || !this.isBentAt[b]) return ZERO;
    return this.edges.get(edgeKey(a, b))?.offsets.at(a < b ? 0 : -1) ?? ZERO;
  }

  /** The inner node of edge ab that is nearest to a. */
  edgeNode(a: number, b: number): Vec3 {
    const { mesh } = this.draft;
    return add(interpolate(mesh.point(a), mesh.point(b), 1 / this.degree), this.offset(a, b));
  }

  /** A quarter of the six edge nodes' offsets reproduces any quadratic shape. */
  faceNode(face: number): Vec3 {
    const { mesh } = this.draft;
    const [a, b, c] = mesh.faceCorners(face).map((vertex) => mesh.point(vertex));
    const flat = interpolate(interpolate(a, b, 0.5), c, 1 / 3);
    return add(addScaled(flat, this.offsetSum(face), 1 / 4), this.bulges.get(face) ?? ZERO);
  }

  /** A lower bound on the cell's Jacobian determinant, over that of the straight cell. */
  soundness(cell: number): number {
    const { mesh } = this.draft;
    const corners = mesh.cellCorners(cell);
    if (corners.reduce((count, vertex) => count + this.isBentAt[vertex], 0) < 2) return 1;
    const { controls, exponents } = this.bound;
    exponents.forEach((powers, control) => {
      const offset = this.controlOffset(cell, corners, powers);
      for (let axis = 0; axis < 3; axis++) {
        let sum = 0;
        for (let i = 1; i < 4; i++)
          sum += powers[i] * (mesh.xyz[3 * corners[i] + axis] - mesh.xyz[3 * corners[0] + axis]);
        controls[3 * control + axis] = sum / this.degree + offset[axis];
      }
    });
    return this.bound.least() / orientation(mesh.xyz, ...corners);
  }

  /** From the offsets of Lagrange nodes to that of a Bézier control point. */
  private controlOffset(cell: number, corners: number[], powers: number[]): Vec3 {
    if (powers.includes(this.degree)) return ZERO;
    if (this.degree === 2) return scale(this.offset(corners[powers.indexOf(1)], corners[powers.lastIndexOf(1)]), 2);
    if (powers.includes(2)) {
      const [near, far] = [corners[powers.indexOf(2)], corners[powers.indexOf(1)]];
      return addScaled(scale(this.offset(near, far), 3), this.offset(far, near), -1.5);
    }
    const face = 4 * cell + powers.indexOf(0);
    return addScaled(scale(this.offsetSum(face), 3 / 8), this.bulges.get(face) ?? ZERO, 4.5);
  }

  private offsetSum(face: number): Vec3 {
    const [a, b, c] = this.draft.mesh.faceCorners(face);
    const both = (from: number, to: number): Vec3 => add(this.offset(from, to), this.offset(to, from));
    return add(add(both(a, b), both(b, c)), both(c, a));
  }

  private bind(a: number, b: number, project: (p: Vec3) => Vec3): void {
    if (this.edges.has(edgeKey(a, b))) return;
    const [p, q] = [Math.min(a, b), Math.max(a, b)].map((vertex) => this.draft.mesh.point(vertex));
    const middle = interpolate(p, q, 0.5);
    const sag = subtract(project(middle), middle);
    // On an arc of half-angle s, nodes at ±(1 + s²/9) / 3 of the half chord cancel a cubic's error of order s⁴.
    const spread = (1 + Math.min(0.5, (4 * length(sag)) / distance(p, q)) ** 2 / 9) / 3;
    const offsets =
      this.degree === 2
        ? [sag]
        : [-1, 1].map((side) => {
            const guess = addScaled(interpolate(p, q, (1 + side * spread) / 2), sag, 1 - spread ** 2);
            return subtract(project(guess), interpolate(p, q, 0.5 + side / 6));
          });
    const isStraight = offsets.every((offset) => length(offset) < 1e-11 * distance(p, q));
    this.setBend(a, b, { offsets: isStraight ? offsets.map(() => ZERO) : offsets, isBound: true });
  }
}
