import { InputError } from '../base/errors.js';
import type { Observer } from '../base/progress.js';
import { BeamMissError } from '../cavity/figures/beam-path.js';
import { warnOfEdgeErrors } from '../cavity/figures/edge-errors.js';
import { checkFigureRequest, computeFigures } from '../cavity/figures/figures.js';
import { computeParticipation } from '../cavity/figures/losses.js';
import type { FigureRequest, ModeFigures } from '../cavity/figures/types.js';
import type { CavityFields } from '../cavity/problem.js';
import { baseName } from './open.js';
import type { PreparedStudy } from './prepare.js';

/** Nothing, unless the study has a loss, a beam or a probe, or asks for figures. */
function requestOf({ study, walls, defaultWall, materials }: PreparedStudy): FigureRequest | undefined {
  const { beam, probes, solve } = study;
  const allWalls = [{ name: 'default', ...defaultWall }, ...walls];
  const lossTangents = materials.map(({ lossTangent }) => lossTangent);
  const hasLoss = lossTangents.some(Boolean) || allWalls.some((wall) => wall.conductivity ?? wall.surfaceResistance);
  return (solve.figures ?? (hasLoss || beam || probes)) ? { walls: allWalls, lossTangents, beam, probes } : undefined;
}

/** Refuses a beam that misses the cavity, and symmetry planes that make no whole one. */
export function checkFigures(prepared: PreparedStudy): void {
  const request = requestOf(prepared);
  try {
    if (request) checkFigureRequest(prepared.problem, request);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    throw prepared.open.error([error instanceof BeamMissError ? 'beam' : 'boundaries'], error.message);
  }
}

/**
 * The figures that a study asks for, and the fields that they belong to. Participation comes unasked, unless the
 * input is a bare mesh.
 */
export async function studyFigures(
  prepared: PreparedStudy,
  fields: CavityFields,
  observer: Observer,
): Promise<{ figures: ModeFigures[]; fields: CavityFields }> {
  const isBareMesh = prepared.study.mesh.file === baseName(prepared.open.name);
  const { figures: isWanted = !isBareMesh, threads, accuracy } = prepared.study.solve;
  const request = requestOf(prepared);
  const hasEstimates = accuracy !== undefined;
  if (request) return computeFigures(fields, request, { ...observer, threads, hasEstimates });
  if (prepared.model && isWanted && !hasEstimates) await warnOfEdgeErrors(fields, { ...observer, threads });
  const hasRegions = isWanted && prepared.mesh.regions.length > 1;
  return { figures: hasRegions ? await computeParticipation(fields, { ...observer, threads }) : [], fields };
}
