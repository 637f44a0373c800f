import { rotation } from '../../src/geometry/transform.js';

const { PI, SQRT2 } = Math;

export const box = (name, min, max, more = {}) => ({ name, shape: { kind: 'box', min, max }, ...more });
export const ball = (name, center, radius, more = {}) => ({ name, shape: { kind: 'sphere', center, radius }, ...more });
export const rod = (name, base, axis, radius, more = {}) => ({
  name,
  shape: { kind: 'cylinder', base, axis, radius },
  ...more,
});
const cone = (name, base, axis, radius, topRadius, more = {}) => ({
  name,
  shape: { kind: 'cone', base, axis, radius, topRadius },
  ...more,
});
const ring = (name, center, radius, tubeRadius, more = {}) => ({
  name,
  shape: { kind: 'torus', center, axis: [0, 0, 1], radius, tubeRadius },
  ...more,
});
const swept = (kind, name, axis, profile, more = {}) => ({
  name,
  shape: { kind, base: [0, 0, 0], axis, profile: profile.map(([x, y, arc]) => ({ point: [x, y], arc })) },
  ...more,
});

const metal = { metal: true };
const cube = box('air', [0, 0, 0], [1, 1, 1]);
const can = rod('air', [0, 0, 0], [0, 0, 1], 1);
const sphereVolume = (r) => (4 / 3) * PI * r ** 3;
const capVolume = (r, h) => (PI * h * h * (3 * r - h)) / 3;
const tilted = { transform: rotation([1, 2, 3], 0.7, [5, -3, 2]) };

/** Things that people draw, with the volume of each region in closed form. */
export const DRAWINGS = {
  'a box': { solids: [cube], volumes: { air: 1 } },
  'a sphere': { solids: [ball('air', [0, 0, 0], 1)], volumes: { air: sphereVolume(1) } },
  'a cylinder': { solids: [can], volumes: { air: PI } },
  'a torus': { solids: [ring('air', [0, 0, 0], 1, 0.4)], volumes: { air: 2 * PI * PI * 0.16 } },
  'a cone with a tip': { solids: [cone('air', [0, 0, 0], [0, 0, 2], 1, 0)], volumes: { air: (2 * PI) / 3 } },
  'a needle': {
    solids: [cube, cone('needle', [0.5, 0.5, 0], [0, 0, 0.8], 0.08, 0, metal)],
    volumes: { air: 1 - (PI * 0.08 ** 2 * 0.8) / 3 },
  },
  'boxes that share a face': {
    solids: [cube, box('next', [1, 0.25, 0], [1.5, 1, 0.5])],
    volumes: { air: 1, next: 0.1875 },
  },
  'boxes that share a face, tilted': {
    solids: [{ ...cube, ...tilted }, box('next', [1, 0.25, 0], [1.5, 1, 0.5], tilted)],
    volumes: { air: 1, next: 0.1875 },
  },
  'metal cubes that share an edge': {
    solids: [cube, box('a', [0, 0, 0], [0.5, 0.5, 0.5], metal), box('b', [0.5, 0.5, 0], [1, 1, 0.5], metal)],
    volumes: { air: 0.75 },
  },
  'a puck on the floor': {
    solids: [cube, rod('puck', [0.5, 0.5, 0], [0, 0, 0.3], 0.25, { refractiveIndex: 3 })],
    volumes: { air: 1 - PI * 0.01875, puck: PI * 0.01875 },
  },
  'a post that touches a wall': {
    solids: [cube, rod('post', [0.2, 0.5, 0], [0, 0, 0.7], 0.2, metal)],
    volumes: { air: 1 - PI * 0.028 },
  },
  'a rod that touches a round wall': {
    solids: [can, rod('rod', [0.6, 0, 0], [0, 0, 1], 0.4)],
    volumes: { air: PI * 0.84, rod: PI * 0.16 },
  },
  'a post half in a wall': {
    solids: [cube, rod('post', [0, 0.5, 0], [0, 0, 0.7], 0.2, metal)],
    volumes: { air: 1 - PI * 0.014 },
  },
  'a bead on the floor': {
    solids: [cube, ball('bead', [0.5, 0.5, 0.25], 0.25)],
    volumes: { air: 1 - sphereVolume(0.25), bead: sphereVolume(0.25) },
  },
  'a ring on the floor': {
    solids: [cube, ring('ring', [0.5, 0.5, 0.1], 0.3, 0.1)],
    volumes: { air: 1 - 2 * PI * PI * 0.003, ring: 2 * PI * PI * 0.003 },
  },
  'a ball that fills a pipe': {
    solids: [rod('air', [0, 0, -1.5], [0, 0, 3], 1), ball('ball', [0, 0, 0], 1)],
    volumes: { air: 3 * PI - sphereVolume(1), ball: sphereVolume(1) },
  },
  'a gap of 1/200': {
    solids: [can, rod('post', [0, 0, 0], [0, 0, 0.99], 0.25, metal)],
    volumes: { air: PI * (1 - 0.0625 * 0.99) },
  },
  'a substrate of 1/200 on the floor': {
    solids: [cube, box('substrate', [0, 0, 0], [1, 1, 0.005], { refractiveIndex: 3 })],
    volumes: { air: 0.995, substrate: 0.005 },
  },
  'a suspended chip': {
    solids: [cube, box('chip', [0.3, 0, 0.5], [0.6, 1, 0.51], { refractiveIndex: 3 })],
    volumes: { air: 0.997, chip: 0.003 },
  },
  'a puck a hair above the floor': {
    solids: [cube, rod('puck', [0.5, 0.5, 1e-4], [0, 0, 0.3], 0.2)],
    volumes: { air: 1 - PI * 0.012, puck: PI * 0.012 },
    hasFlatCells: true,
  },
  'three thin layers': {
    solids: [cube, ...[0, 1, 2].map((i) => box(`layer${i}`, [0, 0, 0.4 + 0.02 * i], [1, 1, 0.42 + 0.02 * i]))],
    volumes: { air: 0.94, layer0: 0.02, layer1: 0.02, layer2: 0.02 },
  },
  'a thin liner': {
    solids: [rod('liner', [0, 0, 0], [0, 0, 1], 1), rod('air', [0, 0, 0], [0, 0, 1], 0.98)],
    volumes: { liner: PI * (1 - 0.98 ** 2), air: PI * 0.98 ** 2 },
  },
  'a thin iris': {
    solids: [cube, box('wall', [0, 0, 0.495], [1, 1, 0.505], metal), rod('air', [0.5, 0.5, 0.4], [0, 0, 0.2], 0.2)],
    volumes: { air: 0.99 + PI * 0.04 * 0.01 },
  },
  'a thin wire': {
    solids: [cube, rod('wire', [0.5, 0.5, 0], [0, 0, 0.5], 0.01, metal)],
    volumes: { air: 1 - PI * 0.5e-4 },
  },
  'a post with a round end': {
    solids: [can, rod('post', [0, 0, 0], [0, 0, 0.5], 0.3, metal), ball('post', [0, 0, 0.5], 0.3, metal)],
    volumes: { air: PI * (1 - 0.045) - sphereVolume(0.3) / 2 },
  },
  'crossed pipes of one radius': {
    solids: [rod('air', [-2, 0, 0], [4, 0, 0], 1), rod('branch', [0, -2, 0], [0, 4, 0], 1)],
    volumes: { air: 4 * PI - 16 / 3, branch: 4 * PI },
    // The air ends in a cusp at each of the two points where the pipes are tangent.
    leastQuality: 0.02,
  },
  'overlapping spheres': {
    solids: [ball('air', [0, 0, 0], 1), ball('other', [0.6, 0.8, 0], 1)],
    volumes: { air: sphereVolume(1) - 2 * capVolume(1, 0.5), other: sphereVolume(1) },
  },
  'a sphere that barely breaks through a wall': {
    solids: [cube, ball('bead', [0.5, 0.5, 0.29], 0.3, metal)],
    volumes: { air: 1 - sphereVolume(0.3) + capVolume(0.3, 0.01) },
  },
  'a wedge of 5°': {
    solids: [
      cube,
      swept(
        'extrude',
        'wedge',
        [0, 0, 1],
        [
          [0, 0],
          [1, 0],
          [1, 0.0875],
        ],
      ),
    ],
    volumes: { air: 1 - 0.04375, wedge: 0.04375 },
  },
  'a racetrack with elliptic ends': {
    solids: [
      swept(
        'extrude',
        'air',
        [0, 0, -1],
        [
          [-1, -0.5, { center: [-1, 0], radii: [0.8, 0.5], clockwise: false }],
          [1, -0.5],
          [1, 0.5, { center: [1, 0], radii: [0.8, 0.5], clockwise: false }],
          [-1, 0.5],
        ],
      ),
    ],
    volumes: { air: 2 + PI * 0.4 },
  },
  'a spheroid': {
    solids: [
      swept(
        'revolve',
        'air',
        [1, 1, 0],
        [
          [0, -2],
          [0, 2, { center: [0, 0], radii: [1, 2], clockwise: false }],
        ],
      ),
    ],
    volumes: { air: 2 * sphereVolume(1) },
  },
  'a quarter of a coaxial line': {
    solids: [can, rod('rod', [0, 0, 0], [0, 0, 1], 0.3, metal)],
    cuts: [
      { name: 'x', point: [0, 0, 0], normal: [-1, 0, 0] },
      { name: 'y', point: [0, 0, 0], normal: [0, -1, 0] },
    ],
    volumes: { air: (PI * 0.91) / 4 },
  },
  'an eighth of a pillbox': {
    solids: [rod('air', [0, 0, 0], [0, 0, 100], 100)],
    cuts: [
      { name: 'x', point: [0, 0, 0], normal: [-1, 0, 0] },
      { name: 'y', point: [0, 0, 0], normal: [0, -1, 0] },
      { name: 'z', point: [0, 0, 50], normal: [0, 0, 1] },
    ],
    volumes: { air: (PI * 1e6) / 8 },
  },
  'a corner carved by blocks that reach far outside': {
    solids: [cube, box('a', [0.5, -9, -9], [9, 9, 9], metal), box('b', [-7, 0.5, -7], [7, 7, 7], metal)],
    volumes: { air: 0.25 },
  },
  'half a cone, cut through its tip': {
    solids: [cone('air', [0, 0, 0], [0, 0, 1], 1, 0)],
    cuts: [{ name: 'diagonal', point: [0, 0, 0], normal: [SQRT2, SQRT2, 0] }],
    volumes: { air: PI / 6 },
  },
};
