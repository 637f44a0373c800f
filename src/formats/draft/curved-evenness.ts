import { combine, type ElementType, lagrangeType, type Point } from './element-type.js';
import { shapeFunctions } from './interpolation.js';

/** Small enough for a derivative, as a share of the simplex. */
const STEP = 1e-4;

/** For each point at which the Jacobian is sampled, and each axis of the simplex: the weight of each node in that column. */
type Slopes = number[][][];

const slopesByType = new WeakMap<ElementType, Map<string, Slopes>>();

/** Of the cubic simplex that interpolates the element between these of its reference points, at that simplex's nodes. */
function slopesOf(type: ElementType, frame: Point[]): Slopes {
  const known = slopesByType.get(type) ?? new Map<string, Slopes>();
  slopesByType.set(type, known);
  let slopes = known.get(String(frame));
  if (slopes) return slopes;
  const cubic = lagrangeType(frame.length === 4 ? 'tetrahedron' : 'triangle', 3);
  const nodeWeights = cubic.points.map(([x, y, z]) => shapeFunctions(type)(combine(frame, [1 - x - y - z, x, y, z])));
  slopes = cubic.points.map((point) => {
    // Shape functions hold only inside the simplex.
    const inside = combine([point], [1 - STEP]);
    const before = shapeFunctions(cubic)(inside);
    return frame.slice(1).map((_, axis) => {
      const after = shapeFunctions(cubic)(combine([inside, cubic.points[axis + 1]], [1, STEP]));
      return type.points.map((_, node) =>
        nodeWeights.reduce((sum, weights, at) => sum + ((after[at] - before[at]) / STEP) * weights[node], 0),
      );
    });
  });
  known.set(String(frame), slopes);
  return slopes;
}

function determinant([a, b, c = [0, 0, 1]]: Point[]): number {
  return a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0]) + a[2] * (b[0] * c[1] - b[1] * c[0]);
}

/**
 * The least Jacobian over the mean one, in the cubic simplices that a curved element would be cut into. It is negative
 * if one is folded over. `positions` are those of the element's nodes, and `frames` its simplices in the reference cell.
 */
export function curvedEvenness(type: ElementType, positions: Point[], frames: Point[][]): number {
  if (frames.length === 0) return 0;
  const sizes = frames.flatMap((frame) =>
    slopesOf(type, frame).map((columns) => determinant(columns.map((weights) => combine(positions, weights)))),
  );
  const mean = sizes.reduce((sum, size) => sum + size, 0) / sizes.length;
  return Math.min(...sizes.map((size) => size / mean));
}
