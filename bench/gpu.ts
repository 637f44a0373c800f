// One solve on the GPU backend in Node, with what it asked of the device:
//   node scripts/run.mjs bench/gpu.ts MESH [--order N] [--modes N] [--binding-limit MIB]
// The region called "puck" has εr = 38.

import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import { isotropic, VACUUM } from '../src/fem/material.js';
import { readMesh } from '../src/formats/read-mesh.js';
import { partCount } from '../src/mesh/mesh.js';
import { totalsOf, tracedSolve } from '../test/backends/traced-solve.js';
import { estimateSeconds, MODEL_CARDS, MODEL_NOTE } from './gpu-estimate.js';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    order: { type: 'string', default: '1' },
    modes: { type: 'string', default: '10' },
    'binding-limit': { type: 'string', default: '128' },
  },
});
const [name = 'meshes/puck.msh'] = positionals;
const mesh = readMesh(readFileSync(name), { name });
const puckParts = mesh.regions.find((region) => region.name === 'puck')?.parts ?? [];
const materials = Array.from({ length: partCount(mesh) }, (_, part) =>
  puckParts.includes(part) ? { ...VACUUM, eps: isotropic(38) } : VACUUM,
);
const { solution, afterIteration, counts, traffic } = await tracedSolve(
  { mesh, unit: 1, materials, magneticWalls: new Int32Array(), metalSheets: new Int32Array() },
  { order: Number(values.order) as 1 | 2 | 3, modes: Number(values.modes) },
  { bindingLimit: Number(values['binding-limit']) * 2 ** 20 },
);

const { adapter, unknowns, iterations, converged, seconds, modes } = solution;
const [first, last] = [afterIteration[0], afterIteration[afterIteration.length - 1]];
const inLoop = (count: (counts: typeof first) => number) => count(last) - count(first);
const mean = (count: (counts: typeof first) => number) => inLoop(count) / (afterIteration.length - 1);
const report = {
  ...{ adapter, unknowns, iterations, converged, seconds, k0: modes.map(({ k0 }) => k0) },
  deviceBytes: counts.bufferBytes,
  eachIteration: {
    bytes: mean((counts) => totalsOf(counts).bytes),
    dispatches: mean((counts) => totalsOf(counts).dispatches),
    submissions: mean(({ submissions }) => submissions),
    readBacks: mean(({ readBacks }) => readBacks),
    largestReadBackBytes: last.largestReadBack,
  },
  madeAfterFirstIteration: {
    buffers: inLoop(({ buffers }) => buffers),
    bindGroups: inLoop(({ bindGroups }) => bindGroups),
    pipelines: inLoop(({ pipelines }) => pipelines),
  },
  kernels: counts.kernels,
  traffic,
  estimate: {
    note: MODEL_NOTE,
    cards: MODEL_CARDS.map((bandwidth) => ({ bandwidth, seconds: estimateSeconds(traffic, bandwidth) })),
  },
};
console.log(JSON.stringify(report, null, 2));
