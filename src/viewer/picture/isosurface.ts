import { cross, dot, pointAt, subtract } from '../../geometry/vector.js';
import { type Body, OPEN } from './body.js';
import { blend, Contour, divideTetrahedron, type TetrahedronLattice } from './lattice.js';
import type { Sheet } from './picture.js';
import { amplitudeOf, type Sampler } from './sampler.js';
import { Vertices } from './vertices.js';

const SMALL_CELLS = 60_000;

/** A random number for each corner of each cell. Corners share one unless an interface or a metal sheet parts them. */
function cornerTags({ mesh: { cells }, kinds, twins }: Body): Float64Array {
  const tags = new Float64Array(cells.length);
  for (let start = 0; start < cells.length; start++) {
    if (tags[start] > 0) continue;
    tags[start] = 1 + Math.floor(Math.random() * 2 ** 49);
    const reached = [start];
    for (const corner of reached) {
      for (let side = corner & ~3; side <= (corner | 3); side++) {
        if (side === corner || kinds[side] !== OPEN) continue;
        const next = cells.indexOf(cells[start], twins[side] & ~3);
        if (tags[next] === 0) reached.push(next);
        tags[next] = tags[start];
      }
    }
  }
  return tags;
}

/**
 * A field's amplitude at the points of a lattice in every cell. Where cells of one material meet, their values are
 * averaged, because the small jumps between them would tear a level surface apart.
 */
export class AmplitudeGrid {
  private readonly lattice: TetrahedronLattice;
  /** For each cell and lattice point, the number of the shared point. */
  private readonly numbers: Int32Array;
  private readonly amplitudes: number[] = [];

  constructor(
    private readonly body: Body,
    private readonly sample: Sampler,
  ) {
    const steps = Math.max(1, Math.min(6, Math.round(Math.cbrt(SMALL_CELLS / body.cells))));
    this.lattice = divideTetrahedron(steps);
    const { points } = this.lattice;
    this.numbers = new Int32Array(body.cells * points.length);
    // A point is known by the weighted sum of random tags on its cell's corners, which is exact in 53 bits.
    const tags = cornerTags(body);
    const known = new Map<number, number>();
    const uses: number[] = [];
    const phasor = new Float64Array(6);
    for (let cell = 0, at = 0; cell < body.cells; cell++) {
      for (const point of points) {
        let key = 0;
        for (let k = 0; k < 4; k++) key += Math.round(steps * point[k]) * tags[4 * cell + k];
        const number = known.get(key) ?? uses.length;
        if (number === uses.length) {
          known.set(key, number);
          uses.push(0);
          this.amplitudes.push(0);
        }
        sample(cell, point, phasor);
        this.amplitudes[number] += (amplitudeOf(phasor) - this.amplitudes[number]) / ++uses[number];
        this.numbers[at++] = number;
      }
    }
  }

  /** The surface on which the amplitude equals `level`. */
  surfaceAt(level: number): Sheet {
    const { body, lattice, numbers, amplitudes } = this;
    const size = lattice.points.length;
    const values = new Float64Array(size);
    const [position, low, high, barycentric, phasor] = [3, 3, 3, 4, 6].map((length) => new Float64Array(length));
    const vertices = new Vertices();
    const known = new Map<number, number>();
    const contour = new Contour(lattice, (cell, from, to, t) => {
      const [below, above] = values[from] > 0 ? [to, from] : [from, to];
      const key = numbers[cell * size + below] * amplitudes.length + numbers[cell * size + above];
      if (known.has(key)) return known.get(key) as number;
      blend(lattice.points[from], lattice.points[to], t, barycentric);
      body.place(cell, barycentric, position);
      body.place(cell, lattice.points[below], low);
      body.place(cell, lattice.points[above], high);
      this.sample(cell, barycentric, phasor);
      const gain = level / (amplitudeOf(phasor) || 1);
      for (let k = 0; k < 6; k++) phasor[k] *= gain;
      known.set(key, vertices.count);
      return vertices.add(position, subtract(pointAt(low, 0), pointAt(high, 0)), phasor);
    });
    for (let cell = 0; cell < body.cells; cell++) {
      let above = 0;
      for (let point = 0; point < size; point++) {
        values[point] = amplitudes[numbers[cell * size + point]] - level;
        if (values[point] > 0) above++;
      }
      if (above > 0 && above < size) contour.march(cell, values);
    }
    const sheet = vertices.sheet(contour.indices);
    return { ...sheet, normals: smoothNormals(sheet) };
  }
}

/** The mean normal of the triangles at each vertex. The sheet's own normals say only which side is downhill. */
function smoothNormals({ positions, normals: downhill, indices }: Sheet): Float32Array {
  let normals = new Float32Array(positions.length);
  for (let at = 0; at < indices.length; at += 3) {
    const [a, b, c] = [0, 1, 2].map((k) => pointAt(positions, indices[at + k]));
    const normal = cross(subtract(b, a), subtract(c, a));
    const sign = Math.sign(dot(normal, pointAt(downhill, indices[at])));
    for (let k = 0; k < 9; k++) normals[3 * indices[at + Math.floor(k / 3)] + (k % 3)] += sign * normal[k % 3];
  }
  // Marching leaves slivers, whose normals scatter until they are averaged with their neighbours'.
  for (let pass = 0; pass < 5; pass++) {
    const rough = toUnitLength(normals);
    normals = new Float32Array(rough.length);
    for (let at = 0; at < indices.length; at += 3) {
      for (let axis = 0; axis < 3; axis++) {
        const sum =
          rough[3 * indices[at] + axis] + rough[3 * indices[at + 1] + axis] + rough[3 * indices[at + 2] + axis];
        for (let k = 0; k < 3; k++) normals[3 * indices[at + k] + axis] += sum;
      }
    }
  }
  return toUnitLength(normals);
}

function toUnitLength(normals: Float32Array): Float32Array {
  for (let at = 0; at < normals.length; at += 3) {
    const size = Math.hypot(normals[at], normals[at + 1], normals[at + 2]) || 1;
    for (let axis = 0; axis < 3; axis++) normals[at + axis] /= size;
  }
  return normals;
}
