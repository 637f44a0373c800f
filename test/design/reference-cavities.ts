const times = (count, value) => Array(count).fill(value);
const box = (min, max, rest = '') => `{ box: { min: [${min}], max: [${max}] }${rest} }`;

/** Studies in metres, with their exact k0: from closed forms, and for the last two from Monique Dauge's benchmarks. */
export const CAVITIES = {
  box: {
    study: `geometry: [${box('0, 0, 0', '1, 0.5, 0.75')}]`,
    k0: [5.2359878, 7.0248147, ...times(2, 7.5514489), ...times(2, 8.1788743), 8.8857659, 8.9472598],
  },
  'half-filled box': {
    study: `geometry: [${box('0, 0, 0', '1, 0.1, 1')}, ${box('0, 0, 0.5', '1, 0.1, 1', ', name: slab')}]\nmaterials: { slab: { eps: 2 } }`,
    k0: [3.53783775, 5.44504897, 5.99798742, 7.50314456, 7.63316025, 8.09575357, 9.32544997],
  },
  cylinder: {
    study: 'geometry: [{ cylinder: { base: [0, 0, 0], axis: [0, 0, 0.5], radius: 0.5 } }]',
    k0: [4.80965112, ...times(2, 7.28273633), ...times(2, 7.66341194), 7.91272149, ...times(2, 8.76309708), 9.90990919],
  },
  sphere: {
    study: 'geometry: [{ sphere: { center: [0, 0, 0], radius: 1 } }]',
    k0: [...times(3, 2.74370727), ...times(5, 3.87023858), ...times(3, 4.49340946)],
  },
  'thick L': {
    study: `geometry: [${box('-1, -1, 0', '1, 1, 1')}, ${box('0, 0, 0', '1, 1, 1', ', metal: true')}]`,
    k0: [9.63972384472, 11.3452262252, 13.4036357679, 15.1972519265, 19.5093282458, ...times(3, 19.7392088022)].map(
      Math.sqrt,
    ),
  },
  'Fichera corner': {
    study: `geometry: [${box('-1, -1, -1', '1, 1, 1')}, ${box('0, 0, 0', '1, 1, 1', ', metal: true')}]`,
    k0: [Math.sqrt(3.2199)],
  },
};
