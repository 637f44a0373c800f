// Error estimates over true errors, on every cavity with known modes and at every order:
// node scripts/run.mjs bench/estimates.ts [ORDER…]
//
// Each is solved on its default mesh, and again to half of the largest estimate there. An estimate should be from half
// to twenty times the true error, unless it is below 1e-7.
import { CAVITIES } from '../test/design/reference-cavities.js';
import { errorOf, solveText } from '../test/design/solve-text.js';

const orders = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1, 2, 3];
const ratios: number[] = [];

for (const order of orders) {
  for (const [name, { study, k0 }] of Object.entries(CAVITIES)) {
    let accuracy = 0.9;
    for (const mesh of ['default', 'refined']) {
      const { modes } = await solveText(study, { order, accuracy, modes: k0.length, threads: undefined });
      const estimates = modes.map(({ errorEstimate = Number.NaN }) => errorEstimate);
      const found = estimates.flatMap((estimate, index) =>
        estimate < 1e-7 ? [] : estimate / errorOf(modes[index].k0, k0[index]),
      );
      const largest = Math.max(...estimates);
      console.log(
        `${name}, order ${order}, ${mesh}, up to ${largest.toExponential(1)}: ${found.map((ratio) => ratio.toFixed(2)).join(' ')}`,
      );
      ratios.push(...found);
      accuracy = largest / 2;
    }
  }
}

ratios.sort((a, b) => a - b);
const outside = ratios.filter((ratio) => !(ratio >= 0.5 && ratio <= 20)).length;
const [least, median, most] = [0, ratios.length >> 1, ratios.length - 1].map((at) => ratios[at].toFixed(2));
console.log(
  `\n${ratios.length} estimates: least ${least}, median ${median}, most ${most}; ${outside} outside 0.5 to 20`,
);
if (outside > 0) process.exitCode = 1;
