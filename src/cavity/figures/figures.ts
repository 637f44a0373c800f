import { type CorrectedMode, type CorrectionOptions, correctModes } from '../correction/correct.js';
import { createDomain } from '../correction/domain.js';
import type { CavityFields, CavityProblem } from '../problem.js';
import { beamFigures, beamIntegrator } from './beam.js';
import { traceBeam } from './beam-path.js';
import { edgeCautions, errorCautions, lossCautions, probeCautions } from './cautions.js';
import { DegenerateSets, recombine } from './degenerate.js';
import { edgeErrorMeter } from './edge-errors.js';
import { lossFigures } from './losses.js';
import { probeReader } from './probes.js';
import { findSymmetry } from './symmetry.js';
import type { FigureRequest, ModeFigures } from './types.js';
import { MetalSurface, type WallFields } from './walls.js';
import { WholeCavity } from './whole-cavity.js';

function withoutInfinite(figures: ModeFigures): ModeFigures {
  return Object.fromEntries(
    Object.entries(figures).filter(([, value]) => typeof value === 'object' || Number.isFinite(value)),
  );
}

/** Throws the InputError that `computeFigures` would, without the wait for a solve. */
export function checkFigureRequest(problem: CavityProblem, { walls, beam }: FigureRequest): void {
  if (!beam && !walls.some(({ symmetry }) => symmetry)) return;
  const domain = createDomain(problem);
  const cavity = new WholeCavity(domain, findSymmetry(domain, walls, beam));
  if (beam) traceBeam(cavity, beam);
}

function figureReader(
  cavity: WholeCavity,
  request: FigureRequest,
  highestK0: number,
): (mode: CorrectedMode, onWalls: WallFields) => ModeFigures {
  const voltagesOf = request.beam && beamIntegrator(cavity, request.beam, highestK0);
  const probes = Object.entries(request.probes ?? {}).map(([name, probe]) => ({
    name,
    read: probeReader(cavity, probe),
  }));
  return (mode, { currents, peakE, peakH }) => {
    const figures = {
      ...lossFigures(cavity.domain.mesh, request, mode, currents),
      peakSurfaceE: peakE && cavity.amplitude * peakE.value,
      peakSurfaceH: peakH && cavity.amplitude * peakH.value,
    };
    return withoutInfinite({
      ...figures,
      ...(voltagesOf && beamFigures(voltagesOf(mode), mode.k0, figures)),
      ...(probes.length > 0 && { probes: Object.fromEntries(probes.map(({ name, read }) => [name, read(mode)])) }),
    });
  };
}

/**
 * Each mode's figures of merit, by perturbation of the lossless fields; docs/figures.md defines them. They belong to
 * the fields returned, in which modes of one frequency are recombined as the walls' loss separates them.
 */
export async function computeFigures(
  solved: CavityFields,
  request: FigureRequest,
  options: CorrectionOptions & { hasEstimates?: boolean } = {},
): Promise<{ figures: ModeFigures[]; fields: CavityFields }> {
  if (solved.k0.length === 0) return { figures: [], fields: solved };
  const highestK0 = Math.max(...solved.k0);
  const domain = createDomain(solved.problem, solved.cellCorners);
  const cavity = new WholeCavity(domain, findSymmetry(domain, request.walls, request.beam));
  const metal = new MetalSurface(domain, request.walls, solved.order);
  const read = figureReader(cavity, request, highestK0);
  const figures: ModeFigures[] = [];
  const wallFields: WallFields[] = [];
  const errorMeter = options.hasEstimates ? undefined : edgeErrorMeter(domain, solved.order);
  const errors: number[] = [];

  async function measure(from: CavityFields, indices: number[], sets?: DegenerateSets): Promise<void> {
    const k0 = indices.map((index) => from.k0[index]);
    const coefficients = indices.map((index) => from.coefficients[index]);
    let done = 0;
    for await (const mode of correctModes({ ...from, k0, coefficients }, domain, options)) {
      const { lossVector, ...onWalls } = metal.measure(mode);
      const index = indices[done++];
      figures[index] = read(mode, onWalls);
      wallFields[index] = onWalls;
      errors[index] = errorMeter?.(mode) ?? 0;
      sets?.add(mode, lossVector);
    }
  }

  const sets = new DegenerateSets();
  await measure(solved, [...solved.k0.keys()], sets);
  const mixed = sets.finish();
  const fields = recombine(solved, mixed);
  const changed = mixed.flatMap(({ first, weights }) => weights.map((_, index) => first + index));
  await measure(fields, changed);
  const cautions = [
    errorCautions(errors),
    lossCautions(request, figures, highestK0),
    edgeCautions(domain, wallFields),
    probeCautions(figures[0]),
  ];
  for (const message of cautions.flat()) options.onWarning?.(message);
  return { figures, fields };
}
