// Unknowns that --accuracy 3e-5 takes on cavities with sharp edges, against uniform meshes of the same order:
// node scripts/run.mjs bench/accuracy.ts
//
// No uniform mesh that reaches that fits in memory, so its size is extrapolated from the finest that was solved. Theory
// gives an error of unknowns^(−4/9); where the measured fall is steeper, that is used.
import { CAVITIES } from '../test/design/reference-cavities.js';
import { errorOf, solveText } from '../test/design/solve-text.js';

const ACCURACY = 3e-5;
const LEAST_SAVING = 5;
const CASES = [
  { name: 'thick L', sizes: [0.3, 0.2, 0.13] },
  { name: 'Fichera corner', sizes: [0.4, 0.27, 0.18] },
] as const;

const count = (value: number): string => Math.round(value).toLocaleString('en-US');

for (const { name, sizes } of CASES) {
  const { study, k0 } = CAVITIES[name];
  const run = async (label: string, text: string, accuracy?: number) => {
    const { modes, unknowns, converged } = await solveText(text, { modes: k0.length, accuracy, threads: undefined });
    const error = Math.max(...modes.map((mode, index) => errorOf(mode.k0, k0[index])));
    const estimate = Math.max(...modes.map(({ errorEstimate = Number.NaN }) => errorEstimate));
    const [found, told] = [error, estimate].map((value) => value.toExponential(1));
    console.log(`${name}, ${label}: ${count(unknowns)} unknowns, largest error ${found}, estimated ${told}`);
    return { unknowns, error, estimate, converged };
  };
  const uniform = [];
  for (const size of sizes)
    uniform.push(await run(`size ${size}`, `${study}\nmesh: { size: ${size}, minSize: ${size} }`));
  const adapted = await run(`accuracy ${ACCURACY}`, study, ACCURACY);
  const [coarse, , fine] = uniform;
  const rate = Math.log(coarse.estimate / fine.estimate) / Math.log(fine.unknowns / coarse.unknowns);
  const needed = fine.unknowns * (fine.estimate / ACCURACY) ** (1 / Math.max(rate, 4 / 9));
  const saving = needed / adapted.unknowns;
  console.log(
    `${name}: uniform estimates fall as unknowns^-${rate.toFixed(2)}, and need ${count(needed)}: ${saving.toFixed(0)} times as many\n`,
  );
  if (!adapted.converged || adapted.error > ACCURACY || saving < LEAST_SAVING) process.exitCode = 1;
}
