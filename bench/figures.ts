// Figures of merit on default meshes, against closed forms and published values: node scripts/run.mjs bench/figures.ts
import { readFileSync } from 'node:fs';
import { errorOf, solveText } from '../test/design/solve-text.js';

const pillbox = (planes: string): string => `
unit: mm
geometry: [{ cylinder: { base: [0, 0, 0], axis: [0, 0, 100], radius: 100 } }]
boundaries: { default: { conductivity: 5.8e7 }, ${planes} }
beam: {}`;
const QUARTER = 'x: { plane: { x: 0 }, type: pmc, symmetry: true }, y: { plane: { y: 0 }, type: pmc, symmetry: true }';
const PILLBOX = {
  q: 25628.7,
  geometryFactor: 226.4927,
  rOverQ: 222.7504,
  epkOverEacc: 1.28888,
  bpkOverEacc: 2.50158e-9,
};
const PALACE = `
unit: cm
geometry: [{ name: teflon, cylinder: { base: [0, 0, 0], axis: [0, 0, 5.48], radius: 2.74 } }]
materials: { teflon: { eps: 2.08, lossTangent: 4e-4 } }
boundaries: { default: { surfaceResistance: 0.0184 } }`;
const TESLA = { geometryFactor: 271, rOverQ: 113, epkOverEacc: 2, bpkOverEacc: 4.16e-9 };

for (const [name, study, known] of [
  ['pillbox', pillbox(''), PILLBOX],
  ['quarter pillbox', pillbox(QUARTER), PILLBOX],
  ["Palace's cylinder", PALACE, { q: 2049.7, qDielectric: 2500 }],
  ['TESLA cell', readFileSync('examples/tesla-cell.yaml', 'utf8'), TESLA],
] as const) {
  const { modes, seconds } = await solveText(study, { threads: undefined });
  const errors = Object.entries(known).map(
    ([key, value]) => `${key} ${errorOf(modes[0][key], value).toExponential(0)}`,
  );
  console.log(
    `${name}: ${errors.join(', ')}; the figures took ${seconds.figures.toFixed(2)} of ${seconds.total.toFixed(2)} s`,
  );
}
