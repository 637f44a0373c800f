import { NODE_LATTICE } from '../../src/mesh/cell-shape.js';

const AXIS_ORDERS = ['012', '021', '102', '120', '201', '210'].map((order) => [...order].map(Number));

/**
 * [−1, 1]³ in n³ cubes of six tetrahedra, with every node moved by `map`. `partOf` gives the part at a cube's centre,
 * or −1 to leave the cube out. The surface "floor" is the plane z = −1.
 */
export function cubeMesh(n, { degree = 1, map = (point) => point, partOf = (_centre) => 0 } = {}) {
  const numbers = new Map();
  const nodes = [];
  const nodeAt = (steps) => {
    if (!numbers.has(String(steps))) {
      numbers.set(String(steps), numbers.size);
      nodes.push(...map(steps.map((step) => (2 * step) / (n * degree) - 1)));
    }
    return numbers.get(String(steps));
  };
  const [cells, further, parts, floor] = [[], [], [], []];
  const lattice = NODE_LATTICE[degree];
  for (let cube = 0; cube < n ** 3; cube++) {
    const origin = [cube % n, Math.floor(cube / n) % n, Math.floor(cube / n / n)];
    const part = partOf(origin.map((step) => (2 * step + 1) / n - 1));
    for (const axes of part < 0 ? [] : AXIS_ORDERS) {
      const corners = [0, 1, 2, 3].map((k) => origin.map((step, axis) => step + Number(axes.indexOf(axis) < k)));
      for (let place = 0; place < lattice.length / 4; place++) {
        const steps = [0, 1, 2].map((axis) => corners.reduce((sum, c, k) => sum + lattice[4 * place + k] * c[axis], 0));
        (place < 4 ? cells : further).push(nodeAt(steps));
      }
      if (corners[2][2] === 0) floor.push(...cells.slice(-4, -1));
      parts.push(part);
    }
  }
  return {
    dimension: 3,
    nodes: Float64Array.from(nodes),
    cells: Int32Array.from(cells),
    cellParts: Int32Array.from(parts),
    ...(degree > 1 && { curved: { degree, nodes: Int32Array.from(further) } }),
    regions: [...new Set(parts)].map((part) => ({ id: part + 1, parts: [part] })),
    surfaces: [{ id: 1, name: 'floor', facets: Int32Array.from(floor) }],
  };
}

/** A smooth distortion that keeps the plane z = −1. */
export const warp = ([x, y, z]) => [
  x + 0.2 * Math.sin(2 * y + z),
  y + 0.2 * Math.cos(2 * x * z),
  z + 0.1 * (z + 1) * x * y,
];

/** Numbers in [0, 1) from a seed. */
export function randomFrom(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}
