import { estimateCavity } from '../cavity/size.js';
import { type MeshSummary, summarizeMesh } from './mesh-summary.js';
import { type PreparedStudy, solverOptions } from './prepare.js';
import { naming } from './study-error.js';

export interface CheckResult extends MeshSummary {
  order: 1 | 2 | 3;
  modes: number;
  unknowns: number;
  /** An estimate of the memory that solving needs. */
  bytes: number;
  /** The most that a solve can use on this machine. */
  limit: number;
  warnings: string[];
}

/** All that can be told without solving. */
export async function checkStudy(prepared: PreparedStudy): Promise<CheckResult> {
  const { open, study, problem, warnings } = prepared;
  const options = solverOptions(study);
  const { unknowns, bytes, limit } = await naming(study.mesh.file ?? open.name, () => estimateCavity(problem, options));
  return { ...summarizeMesh(prepared), order: options.order, modes: options.modes, unknowns, bytes, limit, warnings };
}
