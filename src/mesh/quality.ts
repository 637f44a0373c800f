import { cellCount, type Mesh } from './mesh.js';

/**
 * Q = 3 r_in / r_out of the tetrahedron on four nodes: 1 if it is regular, 0 if it is flat, and negative if
 * (b − a) × (c − a) points away from d.
 *
 * With edges u, v, w from a, D = u·(v × w) and S the sum of the four doubled face areas,
 * r_in = D / S and r_out = |u² v × w + v² w × u + w² u × v| / 2D.
 */
export function signedQuality(nodes: Float64Array, a: number, b: number, c: number, d: number): number {
  const x = nodes[3 * a];
  const y = nodes[3 * a + 1];
  const z = nodes[3 * a + 2];
  const ux = nodes[3 * b] - x;
  const uy = nodes[3 * b + 1] - y;
  const uz = nodes[3 * b + 2] - z;
  const vx = nodes[3 * c] - x;
  const vy = nodes[3 * c + 1] - y;
  const vz = nodes[3 * c + 2] - z;
  const wx = nodes[3 * d] - x;
  const wy = nodes[3 * d + 1] - y;
  const wz = nodes[3 * d + 2] - z;
  const vwx = vy * wz - vz * wy;
  const vwy = vz * wx - vx * wz;
  const vwz = vx * wy - vy * wx;
  const wux = wy * uz - wz * uy;
  const wuy = wz * ux - wx * uz;
  const wuz = wx * uy - wy * ux;
  const uvx = uy * vz - uz * vy;
  const uvy = uz * vx - ux * vz;
  const uvz = ux * vy - uy * vx;
  const determinant = ux * vwx + uy * vwy + uz * vwz;
  const uu = ux * ux + uy * uy + uz * uz;
  const vv = vx * vx + vy * vy + vz * vz;
  const ww = wx * wx + wy * wy + wz * wz;
  const areas =
    norm(vwx, vwy, vwz) +
    norm(wux, wuy, wuz) +
    norm(uvx, uvy, uvz) +
    norm(vwx + wux + uvx, vwy + wuy + uvy, vwz + wuz + uvz);
  const reach = norm(uu * vwx + vv * wux + ww * uvx, uu * vwy + vv * wuy + ww * uvy, uu * vwz + vv * wuz + ww * uvz);
  // Four points on one circle give 0 / 0, which rounding could turn into any number.
  return (6 * determinant * Math.abs(determinant)) / (areas * (reach + 1e-14 * areas * (uu + vv + ww))) || 0;
}

/**
 * The largest determinant of unit vectors along three edges of a tetrahedron. It is 1 if three edges are at right
 * angles, however long they are, and 0 for a sliver. The error of interpolation grows as its inverse: Jamet, RAIRO
 * Anal. Numér. 10 (1976) 43.
 */
export function angleQuality(nodes: Float64Array, a: number, b: number, c: number, d: number): number {
  const ux = nodes[3 * b] - nodes[3 * a];
  const uy = nodes[3 * b + 1] - nodes[3 * a + 1];
  const uz = nodes[3 * b + 2] - nodes[3 * a + 2];
  const vx = nodes[3 * c] - nodes[3 * a];
  const vy = nodes[3 * c + 1] - nodes[3 * a + 1];
  const vz = nodes[3 * c + 2] - nodes[3 * a + 2];
  const wx = nodes[3 * d] - nodes[3 * a];
  const wy = nodes[3 * d + 1] - nodes[3 * a + 1];
  const wz = nodes[3 * d + 2] - nodes[3 * a + 2];
  const ab = ux * ux + uy * uy + uz * uz;
  const ac = vx * vx + vy * vy + vz * vz;
  const ad = wx * wx + wy * wy + wz * wz;
  const bc = (ux - vx) ** 2 + (uy - vy) ** 2 + (uz - vz) ** 2;
  const bd = (ux - wx) ** 2 + (uy - wy) ** 2 + (uz - wz) ** 2;
  const cd = (vx - wx) ** 2 + (vy - wy) ** 2 + (vz - wz) ** 2;
  // Any three edges that join all corners have the same determinant: four stars, and twelve paths by their ends.
  const stars = Math.min(ab * ac * ad, ab * bc * bd, ac * bc * cd, ad * bd * cd);
  const paths = Math.min(
    ab * cd * Math.min(ac, ad, bc, bd),
    ac * bd * Math.min(ab, ad, bc, cd),
    ad * bc * Math.min(ab, ac, bd, cd),
  );
  const determinant = ux * (vy * wz - vz * wy) + uy * (vz * wx - vx * wz) + uz * (vx * wy - vy * wx);
  return determinant / Math.sqrt(Math.min(stars, paths)) || 0;
}

function norm(x: number, y: number, z: number): number {
  return Math.sqrt(x * x + y * y + z * z);
}

/** Q = 2 r_in / r_out of a triangle, from the lengths of its sides. */
function triangleQuality(nodes: Float64Array, corners: Int32Array): number {
  const [a, b, c] = [0, 1, 2].map((side) => {
    const [from, to] = [3 * corners[side], 3 * corners[(side + 1) % 3]];
    return norm(nodes[to] - nodes[from], nodes[to + 1] - nodes[from + 1], nodes[to + 2] - nodes[from + 2]);
  });
  return Math.max(0, ((b + c - a) * (c + a - b) * (a + b - c)) / (a * b * c) || 0);
}

/** Each cell's dimension · r_in / r_out, from its corners: 1 for a regular cell and 0 for a flat one. */
export function cellQualities(mesh: Mesh): Float64Array {
  const { nodes, cells } = mesh;
  const qualities = new Float64Array(cellCount(mesh));
  for (let cell = 0; cell < qualities.length; cell++) {
    qualities[cell] =
      mesh.dimension === 2
        ? triangleQuality(nodes, cells.subarray(3 * cell, 3 * cell + 3))
        : Math.abs(
            signedQuality(nodes, cells[4 * cell], cells[4 * cell + 1], cells[4 * cell + 2], cells[4 * cell + 3]),
          );
  }
  return qualities;
}
