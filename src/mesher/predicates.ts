import { orient3d } from 'robust-predicates';

/** Positive if (b − a) × (c − a) points towards d, and zero only if the four lie exactly in a plane. */
export function orientation(xyz: Float64Array, a: number, b: number, c: number, d: number): number {
  const [i, j, k, l] = [3 * a, 3 * b, 3 * c, 3 * d];
  // biome-ignore format: a point to a row
  return -orient3d(
    xyz[i], xyz[i + 1], xyz[i + 2],
    xyz[j], xyz[j + 1], xyz[j + 2],
    xyz[k], xyz[k + 1], xyz[k + 2],
    xyz[l], xyz[l + 1], xyz[l + 2],
  );
}

/** x, y, z of four points relative to a fifth, and the height of each on the paraboloid. */
const rows = new Float64Array(16);

/**
 * Whether point p lies strictly inside the sphere that is orthogonal to four weighted points, which are
 * `corners[at…at + 3]` in positive orientation. Without weights it is their circumsphere. The answer is exact.
 */
export function inSphere(
  xyz: Float64Array,
  weights: Float64Array,
  corners: Int32Array,
  at: number,
  p: number,
): boolean {
  for (let row = 0; row < 4; row++) {
    const vertex = corners[at + row];
    const x = xyz[3 * vertex] - xyz[3 * p];
    const y = xyz[3 * vertex + 1] - xyz[3 * p + 1];
    const z = xyz[3 * vertex + 2] - xyz[3 * p + 2];
    rows[4 * row] = x;
    rows[4 * row + 1] = y;
    rows[4 * row + 2] = z;
    rows[4 * row + 3] = x * x + y * y + z * z;
  }
  let determinant = 0;
  let permanent = 0;
  for (let row = 0; row < 4; row++) {
    const a = 4 * ((row + 1) & 3);
    const b = 4 * ((row + 2) & 3);
    const c = 4 * ((row + 3) & 3);
    const minor =
      rows[a] * (rows[b + 1] * rows[c + 2] - rows[b + 2] * rows[c + 1]) +
      rows[a + 1] * (rows[b + 2] * rows[c] - rows[b] * rows[c + 2]) +
      rows[a + 2] * (rows[b] * rows[c + 1] - rows[b + 1] * rows[c]);
    const lift = weights[p] - weights[corners[at + row]];
    determinant += (row & 1 ? -minor : minor) * (rows[4 * row + 3] + lift);
    // Three lengths bound a minor's six terms to within a factor of 2.
    permanent += Math.sqrt(rows[a + 3] * rows[b + 3] * rows[c + 3]) * (rows[4 * row + 3] + Math.abs(lift));
  }
  if (Math.abs(determinant) > 1e-14 * permanent) return determinant > 0;
  return inSphereExactly(xyz, weights, [...corners.subarray(at, at + 4), p]);
}

/** Every double is a whole number times a power of two, so the same determinant can be taken in integers. */
function inSphereExactly(xyz: Float64Array, weights: Float64Array, vertices: number[]): boolean {
  const parts = vertices.map((v) => [...xyz.subarray(3 * v, 3 * v + 3), weights[v]].map(decompose));
  const shift = Math.min(
    ...parts.flatMap((point) => point.map(({ exponent }, i) => (i < 3 ? exponent : Math.floor(exponent / 2)))),
  );
  const points = parts.map((point) =>
    point.map(({ mantissa, exponent }, i) => mantissa << BigInt(exponent - (i < 3 ? shift : 2 * shift))),
  );
  const offsets = points.map((point) => point.map((value, i) => value - points[4][i]));
  let determinant = 0n;
  for (let row = 0; row < 4; row++) {
    const [[x, y, z, weight], a, b, c] = [0, 1, 2, 3].map((step) => offsets[(row + step) & 3]);
    const minor =
      a[0] * (b[1] * c[2] - b[2] * c[1]) + a[1] * (b[2] * c[0] - b[0] * c[2]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
    determinant += (row & 1 ? -minor : minor) * (x * x + y * y + z * z - weight);
  }
  return determinant > 0n;
}

const bits = new DataView(new ArrayBuffer(8));

function decompose(value: number): { mantissa: bigint; exponent: number } {
  if (value === 0) return { mantissa: 0n, exponent: 0 };
  bits.setFloat64(0, Math.abs(value));
  const biased = bits.getUint16(0) >> 4;
  const mantissa = BigInt.asUintN(52, bits.getBigUint64(0)) + (biased > 0 ? 1n << 52n : 0n);
  return { mantissa: value < 0 ? -mantissa : mantissa, exponent: Math.max(1, biased) - 1075 };
}
