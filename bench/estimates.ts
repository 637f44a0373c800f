// True errors over their estimates, with no settings: node scripts/run.mjs bench/estimates.ts [PATTERN] [ORDER…]
//
// PATTERN is `fitted` for the cavities that the estimator's constants were fitted to, `unseen` for the others, or a
// regular expression for names. No error may be above 1.2 times its estimate.
import { CAVITIES } from '../test/design/reference-cavities.js';
import { errorOf, solveText } from '../test/design/solve-text.js';
import EDGE_CAVITIES from './edge-cavities.json' with { type: 'json' };

const MOST_RATIO = 1.2;
/** The references hold only the modes with no variation round the axis. One this far from them all is another. */
const OTHER_MODE = 5e-3;

const cavities = [
  ...Object.entries(CAVITIES).map(([name, { study, k0 }]) => ({ name, fitted: true, study, k0, modes: k0.length })),
  ...Object.entries(EDGE_CAVITIES).map(([name, { fitted, study, gigahertz }]) => ({
    name,
    fitted,
    study: JSON.stringify(study),
    k0: gigahertz.map((frequency) => (2 * Math.PI * frequency) / 0.299792458),
    modes: study.solve.modes,
  })),
];

const [pattern = '.', ...given] = process.argv.slice(2);
const chosen = cavities.filter(({ name, fitted }) =>
  new RegExp(pattern).test(`${name} ${fitted ? 'fitted' : 'unseen'}`),
);

for (const order of (given.length > 0 ? given.map(Number) : [2, 1, 3]) as (1 | 2 | 3)[]) {
  const ratios: number[] = [];
  for (const { name, study, k0, modes: count } of chosen) {
    const { modes, unknowns } = await solveText(study, { order, modes: count });
    const cells = modes.map((mode) => {
      const { frequency, meshFrequency = frequency, errorEstimate = Number.NaN } = mode;
      const exact = k0.reduce((best, next) => (errorOf(mode.k0, next) < errorOf(mode.k0, best) ? next : best));
      const error = errorOf(mode.k0, exact);
      if (error > OTHER_MODE) return '-';
      ratios.push(error / errorEstimate);
      const before = errorOf((mode.k0 * meshFrequency) / frequency, exact);
      return `${before.toExponential(1)} → ${error.toExponential(1)} (${(error / errorEstimate).toFixed(2)})`;
    });
    if (cells.every((cell) => cell === '-')) process.exitCode = 1;
    console.log(`${name}, order ${order}, ${unknowns.toLocaleString('en-US')} unknowns: ${cells.join(', ')}`);
  }
  ratios.sort((a, b) => a - b);
  const [median, most] = [ratios.length >> 1, ratios.length - 1].map((at) => ratios[at].toFixed(2));
  console.log(`Order ${order}: ${ratios.length} errors over their estimates, median ${median}, most ${most}\n`);
  if (!ratios.every((ratio) => ratio <= MOST_RATIO)) process.exitCode = 1;
}
