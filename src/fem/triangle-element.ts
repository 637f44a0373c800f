// Hierarchical functions on the reference triangle, whose coordinates are ℓ1 and ℓ2. With W_ij = ℓi∇ℓj − ℓj∇ℓi:
//
//   order   nodal                        rotational
//   1       ℓi                           W_ij
//   2       ℓiℓj                         ℓ2 W_01,  ℓ0 W_12 + ℓ1 W_02
//   3       ℓiℓj(ℓi − ℓj),  ℓ0ℓ1ℓ2       ℓk² W_ij
//
// The gradients of the nodal functions and the rotational ones together span Nédélec's first-kind space.

/** How many functions there are up to each order. */
export const NODAL_COUNTS = [0, 3, 6, 10];
export const ROTATIONAL_COUNTS = [0, 3, 5, 8];

/** The corners i < j of the side opposite each corner k. */
export const SIDE_CORNERS = [
  [1, 2],
  [0, 2],
  [0, 1],
];

const CORNER_GRADIENTS = [
  [-1, -1],
  [1, 0],
  [0, 1],
];

/** All functions of order 3 at one point. Vectors take two numbers each. */
export interface TriangleBasis {
  nodal: Float64Array;
  gradients: Float64Array;
  rotational: Float64Array;
  curls: Float64Array;
}

export function triangleBasis(l: ArrayLike<number>): TriangleBasis {
  const nodal = new Float64Array(10);
  const gradients = new Float64Array(20);
  const rotational = new Float64Array(16);
  const curls = new Float64Array(8);
  nodal[9] = l[0] * l[1] * l[2];
  for (let k = 0; k < 3; k++) {
    const [i, j] = SIDE_CORNERS[k];
    const [gi, gj, gk] = [CORNER_GRADIENTS[i], CORNER_GRADIENTS[j], CORNER_GRADIENTS[k]];
    const product = l[i] * l[j];
    nodal[k] = l[k];
    nodal[3 + k] = product;
    nodal[6 + k] = product * (l[i] - l[j]);
    const whitney = [l[i] * gj[0] - l[j] * gi[0], l[i] * gj[1] - l[j] * gi[1]];
    const quadratic = k === 2 ? 3 : 4;
    for (let axis = 0; axis < 2; axis++) {
      const productGradient = l[i] * gj[axis] + l[j] * gi[axis];
      gradients[2 * k + axis] = gk[axis];
      gradients[2 * (3 + k) + axis] = productGradient;
      gradients[2 * (6 + k) + axis] = productGradient * (l[i] - l[j]) + product * (gi[axis] - gj[axis]);
      gradients[18 + axis] += product * gk[axis];
      rotational[2 * k + axis] = whitney[axis];
      rotational[2 * quadratic + axis] += l[k] * whitney[axis];
      rotational[2 * (5 + k) + axis] = l[k] * l[k] * whitney[axis];
    }
    // curl(f W) = ∇f × W + f curl W
    const whitneyCurl = 2 * (gi[0] * gj[1] - gi[1] * gj[0]);
    const across = gk[0] * whitney[1] - gk[1] * whitney[0];
    curls[k] = whitneyCurl;
    curls[quadratic] += across + l[k] * whitneyCurl;
    curls[5 + k] = 2 * l[k] * across + l[k] * l[k] * whitneyCurl;
  }
  return { nodal, gradients, rotational, curls };
}
