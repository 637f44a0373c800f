import { isotropic, VACUUM } from '../../src/fem/material.js';
import { buildTopology } from '../../src/mesh/topology.js';
import { cubeMesh } from '../mesh/cube-mesh.js';
import { emptyCavity } from './interior-problems.js';

export const filled = (eps, mu = 1) => ({ eps: isotropic(eps), mu: isotropic(mu) });
export const stretch =
  (a, b, c) =>
  ([x, y, z]) => [(a * x) / 2, (b * y) / 2, (c * z) / 2];

/** Moves the listed coordinates from the square or cube onto the circle or sphere of radius 1. */
function rounded(coordinates) {
  const scale = Math.max(...coordinates.map(Math.abs)) / (Math.hypot(...coordinates) || 1);
  return coordinates.map((x) => x * scale);
}

/** The cavities of NASA TP-3485 in n³ cubes, with their exact k0. */
export const PAPER_CAVITIES = {
  box: {
    problem: (n) => emptyCavity(cubeMesh(n, { map: stretch(1, 0.5, 0.75) })),
    k0: [5.2359878, 7.0248147, 7.5514489, 7.5514489, 8.1788743, 8.1788743],
  },
  'half-filled box': {
    problem: (n) => ({
      ...emptyCavity(cubeMesh(n, { map: stretch(1, 0.1, 1), partOf: ([, , z]) => Number(z > 0) })),
      materials: [VACUUM, filled(2)],
    }),
    k0: [3.53783775, 5.44504897, 5.99798742, 7.50314456, 7.63316025, 8.09575357],
  },
  cylinder: {
    problem: (n) => emptyCavity(cubeMesh(n, { map: ([x, y, z]) => stretch(1, 1, 0.5)([...rounded([x, y]), z]) })),
    k0: [4.80965112, 7.28273633, 7.28273633, 7.66341194, 7.66341194, 7.91272149],
  },
  sphere: {
    problem: (n) => emptyCavity(cubeMesh(n, { map: rounded })),
    k0: [...Array(3).fill(2.74370727), ...Array(5).fill(3.87023858)],
  },
};

/** The lowest k0 of a metal box: every triple of half-waves with at most one zero, twice if it has none. */
export function boxModes(sides, count) {
  const k0 = [];
  for (let at = 0; at < 12 ** 3; at++) {
    const halves = [at % 12, Math.floor(at / 12) % 12, Math.floor(at / 144)];
    const k = Math.PI * Math.hypot(...halves.map((m, axis) => m / sides[axis]));
    k0.push(...Array(Math.max(0, halves.filter(Boolean).length - 1)).fill(k));
  }
  return k0.sort((a, b) => a - b).slice(0, count);
}

/** The triangles for which `chooses(centre, isOuter)` holds. */
export function facesWhere(mesh, chooses) {
  const { faces, faceCells } = buildTopology(mesh.cells, mesh.nodes.length / 3);
  return faces.filter((_, at) => {
    const face = Math.floor(at / 3);
    const centre = [0, 1, 2].map((axis) =>
      faces.subarray(3 * face, 3 * face + 3).reduce((sum, node) => sum + mesh.nodes[3 * node + axis] / 3, 0),
    );
    return chooses(centre, faceCells[2 * face + 1] < 0);
  });
}
