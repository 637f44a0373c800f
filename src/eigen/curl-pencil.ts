import type { Backend, Panel } from '../backends/backend.js';
import { type Cycle, doubledCycle, multigridCycle, twoLevelCycle } from '../backends/cycle.js';
import { seededRandom } from '../base/random.js';
import type { CurlSetup } from '../fem/curl-setup.js';
import { tune } from '../linalg/aggregation.js';
import type { ConstrainedPencil } from './constrained-pencil.js';

/** By the degree of the potentials: B is rougher for higher ones. */
const PENALTY_RATIOS = [tune('PEN', 6), tune('PEN', 10), tune('PEN', 20)];

function loadMultiply(
  backend: Backend,
  { pencil, factored }: CurlSetup,
  capacity: number,
): ConstrainedPencil['multiply'] {
  const loaded = backend.loadPencil({ ...pencil, stiffness: factored?.rest ?? pencil.stiffness });
  if (!factored) return (x, kx, mx) => backend.multiplyPencil(loaded, x, kx, mx);
  const [circulation, faceMass, spread] = [factored.circulation, factored.faceMass, factored.spread].map((matrix) =>
    backend.loadMatrix(matrix),
  );
  const [flux, weighted] = [0, 1].map(() => backend.createPanel(circulation.rows, capacity));
  return (x, kx, mx) => {
    backend.multiplyPencil(loaded, x, kx, mx);
    backend.multiply(circulation, x, flux);
    backend.multiply(faceMass, flux, weighted);
    backend.multiplyAdd(spread, weighted, kx, 1);
  };
}

function loadPotentialCycle(
  backend: Backend,
  { higherPotentials, potentialHierarchy, potentialDegree }: CurlSetup,
  capacity: number,
): Cycle {
  const nodal = multigridCycle(backend, potentialHierarchy, capacity);
  return higherPotentials
    ? twoLevelCycle(backend, higherPotentials, { order: potentialDegree }, nodal, capacity)
    : nodal;
}

function randomLoads({ pencil }: CurlSetup, seed: number, width: number): Float32Array {
  const { rows, rowStarts, columnIndices, mass } = pencil;
  const random = seededRandom(seed);
  const loads = new Float32Array(rows * width);
  for (let row = 0; row < rows; row++) {
    let diagonal = rowStarts[row];
    while (columnIndices[diagonal] !== row) diagonal++;
    const scale = Math.sqrt(mass[diagonal]);
    for (let at = row * width; at < (row + 1) * width; at++) loads[at] = scale * (random() - 0.5);
  }
  return loads;
}

/** Puts the curl–curl problem and its two multigrid cycles on a backend, for panels of up to `capacity` columns. */
export function loadCurlPencil(backend: Backend, setup: CurlSetup, capacity: number): ConstrainedPencil {
  const [gradient, divergence, massDivergence, massGradient] = [
    setup.gradient,
    setup.divergence,
    setup.massDivergence,
    setup.massGradient,
  ].map((matrix) => backend.loadMatrix(matrix));
  const potentialCycle = loadPotentialCycle(backend, setup, capacity);
  const closeCycle = doubledCycle(backend, setup.potentialLaplacian, potentialCycle, tune('LOW', 0.45), capacity);
  const nodalCycle = multigridCycle(backend, setup.vectorHierarchy, capacity);
  const potentialBy =
    (matrix: typeof divergence) =>
    (x: Panel, charge: Panel, potential: Panel): void => {
      backend.multiply(matrix, x, charge);
      potentialCycle(charge, potential);
    };
  return {
    backend,
    capacity,
    rows: gradient.rows,
    potentials: gradient.columns,
    penaltyRatio: PENALTY_RATIOS[setup.potentialDegree - 1],
    leastPenalty: setup.leastPenalty,
    multiply: loadMultiply(backend, setup, capacity),
    potentialOfLoad: potentialBy(divergence),
    potentialOfField: potentialBy(massDivergence),
    chargeOfLoad: (r, charge) => backend.multiply(divergence, r, charge),
    closePotentialOfField: (x, charge, potential) => {
      backend.multiply(massDivergence, x, charge);
      closeCycle(charge, potential);
    },
    addGradient: (potential, x, factor) => backend.multiplyAdd(gradient, potential, x, factor),
    addGradientLoad: (potential, r, factor) => backend.multiplyAdd(massGradient, potential, r, factor),
    approximateInverse: twoLevelCycle(backend, setup.edgeLevel, setup.edgeSmoothing, nodalCycle, capacity),
    randomLoad: (seed, width, r) => backend.write(r, width, randomLoads(setup, seed, width)),
  };
}
