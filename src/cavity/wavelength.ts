import type { CurlSystem } from '../fem/curl-system.js';
import { meanValue } from '../fem/material.js';
import { determinant3 } from '../mesh/cell-shape.js';
import { cellCount } from '../mesh/mesh.js';

/** By order: with fewer elements to a wavelength, frequencies are off by several per cent. */
const FEWEST_ELEMENTS = [0, 3.5, 1.8, 1.2];

/** The sizes of a cavity and its cells, multiplied by the refractive index, in units of its extent. */
export interface OpticalSize {
  volume: number;
  /** The root-mean-square edge, averaged over the volume of the part where that is largest. */
  edge: number;
}

export function opticalSize({ space: { mesh, extent }, materials }: CurlSystem): OpticalSize {
  const { cells, nodes, cellParts } = mesh;
  const [volumes, edges] = [0, 1].map(() => new Float64Array(materials.length));
  const sides = new Float64Array(9);
  for (let cell = 0, count = cellCount(mesh); cell < count; cell++) {
    // The squares of the six edges add up to 4 Σ |s|² − |Σ s|², over the three sides s at one corner.
    let squares = 0;
    for (let axis = 0; axis < 3; axis++) {
      let sum = 0;
      for (let corner = 1; corner < 4; corner++) {
        const side = (nodes[3 * cells[4 * cell + corner] + axis] - nodes[3 * cells[4 * cell] + axis]) / extent;
        sides[3 * axis + corner - 1] = side;
        squares += 4 * side * side;
        sum += side;
      }
      squares -= sum * sum;
    }
    const volume = Math.abs(determinant3(sides)) / 6;
    volumes[cellParts[cell]] += volume;
    edges[cellParts[cell]] += volume * Math.sqrt(squares / 6);
  }
  const size = { volume: 0, edge: 0 };
  for (const [part, { eps, mu }] of materials.entries()) {
    if (volumes[part] === 0) continue;
    const index = Math.sqrt(meanValue(eps) * meanValue(mu));
    size.volume += volumes[part] * index ** 3;
    size.edge = Math.max(size.edge, (index * edges[part]) / volumes[part]);
  }
  return size;
}

/** About how many modes lie below an eigenvalue, by Weyl's law N = V k³ / 3π². */
export function weylCount({ volume }: OpticalSize, value: number): number {
  return (volume * value ** 1.5) / (3 * Math.PI ** 2);
}

export function elementsPerWavelength({ edge }: OpticalSize, value: number): number {
  return (2 * Math.PI) / (edge * Math.sqrt(value));
}

export function isResolved(size: OpticalSize, order: number, value: number): boolean {
  return !(elementsPerWavelength(size, value) < FEWEST_ELEMENTS[order]);
}
