import { addScaled, length, pointAt, scale, type Vec3 } from '../geometry/vector.js';
import { isCurved, mapPoint, NODE_LATTICE, nodeOfCell } from '../mesh/cell-shape.js';
import type { Mesh } from '../mesh/mesh.js';
import { pointOnSide, sideLattice } from '../mesh/sides.js';
import { simplexRule } from './quadrature.js';

/** Of part of a mesh with its curved cells, in the mesh's unit. */
export interface Measure {
  /** Its length, area or volume. */
  size: number;
  /** The centroid, which may lie outside it. */
  center: Vec3;
  /** The box around its nodes. */
  min: number[];
  max: number[];
}

class Tally {
  private size = 0;
  private moment: Vec3 = [0, 0, 0];
  private readonly min = [Infinity, Infinity, Infinity];
  private readonly max = [-Infinity, -Infinity, -Infinity];

  weigh(point: Vec3, weight: number): void {
    this.size += weight;
    this.moment = addScaled(this.moment, point, weight);
  }

  enclose(point: Vec3): void {
    for (let axis = 0; axis < 3; axis++) {
      this.min[axis] = Math.min(this.min[axis], point[axis]);
      this.max[axis] = Math.max(this.max[axis], point[axis]);
    }
  }

  finish(): Measure {
    return { size: this.size, center: scale(this.moment, 1 / this.size), min: this.min, max: this.max };
  }
}

/** Of each set of sides. */
export function measureSides(mesh: Mesh, sets: readonly number[][]): Measure[] {
  const { dimension } = mesh;
  const degree = mesh.curved?.degree ?? 1;
  const { points, weights } = simplexRule(dimension === 3 ? 2 : 1, 2 * degree - 1 + Number(degree > 1));
  return sets.map((sides) => {
    const tally = new Tally();
    for (const side of sides) {
      for (const [index, weight] of weights.entries()) {
        const { position, normal } = pointOnSide(mesh, side, points.subarray(dimension * index));
        tally.weigh(position, weight * length(normal));
      }
      for (const row of sideLattice(mesh, side, degree)) for (const point of row) tally.enclose(point);
    }
    return tally.finish();
  });
}

/** Of each of `count` sets of tetrahedra, where `labels` gives the set of each cell. */
export function measureCells(mesh: Mesh, labels: Int32Array, count: number): Measure[] {
  const degree = mesh.curved?.degree ?? 1;
  const [straight, curved] = [1, 3].map((exactness) => simplexRule(3, exactness));
  const tallies = Array.from({ length: count }, () => new Tally());
  const position = new Float64Array(3);
  const jacobian = new Float64Array(9);
  for (let cell = 0; cell < labels.length; cell++) {
    const tally = tallies[labels[cell]];
    const { points, weights } = isCurved(mesh, cell) ? curved : straight;
    for (let index = 0; index < weights.length; index++) {
      const determinant = mapPoint(mesh, cell, points.subarray(4 * index), position, jacobian);
      tally.weigh(pointAt(position, 0), (weights[index] * Math.abs(determinant)) / 6);
    }
    for (let place = 0; place < NODE_LATTICE[degree].length / 4; place++)
      tally.enclose(pointAt(mesh.nodes, nodeOfCell(mesh, cell, place)));
  }
  return tallies.map((tally) => tally.finish());
}

/**
 * Indices in the order of the boxes' lower corners by x, y and z, and then of their upper corners, their centres and
 * their sizes. Places within 1 % of the whole's width count as one, so that the mesh size changes nothing.
 */
export function orderByPlace(measures: readonly Measure[]): number[] {
  const keys = measures.map(({ min, max, center }) => [...min, ...max, ...center]);
  const reach = (axis: number) =>
    measures.reduce((most, { max }) => Math.max(most, max[axis]), -Infinity) -
    measures.reduce((least, { min }) => Math.min(least, min[axis]), Infinity);
  const tolerances = [0, 1, 2].map((axis) => 0.01 * reach(axis));
  const sorted = (indices: number[], key: number, share: number): number[] => {
    if (indices.length < 2) return indices;
    if (key === 9)
      return share === 1 ? sorted(indices, 0, 1e-3) : indices.sort((a, b) => measures[a].size - measures[b].size);
    const runs: number[][] = [];
    for (const [at, index] of indices.sort((a, b) => keys[a][key] - keys[b][key]).entries()) {
      if (at === 0 || keys[index][key] - keys[indices[at - 1]][key] > share * tolerances[key % 3]) runs.push([]);
      runs[runs.length - 1].push(index);
    }
    return runs.flatMap((run) => sorted(run, key + 1, share));
  };
  return sorted([...measures.keys()], 0, 1);
}
