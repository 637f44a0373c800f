import type { Observer } from '../base/progress.js';
import { solveCavity } from '../cavity/solve.js';
import { cellCount } from '../mesh/mesh.js';
import { type PreparedStudy, recording, solverOptions, stopwatch } from './prepare.js';
import type { CavityResult, SolvedStudy } from './result.js';
import { naming } from './study-error.js';

export async function solveStudy(prepared: PreparedStudy, observer: Observer = {}): Promise<SolvedStudy> {
  const elapsed = stopwatch();
  const { open, study, problem } = prepared;
  const warnings = [...prepared.warnings];
  const options = { ...solverOptions(study), ...recording(observer, warnings) };
  const { fields, modes, seconds, unknowns, ...run } = await naming(study.mesh.file ?? open.name, () =>
    solveCavity(problem, options),
  );
  const { read, mesh = 0 } = prepared.seconds;
  const result: CavityResult = {
    format: 1,
    unit: study.unit,
    ...(open.parameters.length > 0 && {
      parameters: Object.fromEntries(open.parameters.map(({ name, value }) => [name, value])),
    }),
    tetrahedra: cellCount(problem.mesh),
    unknowns,
    order: options.order,
    ...(options.complete && { complete: true }),
    ...run,
    seconds: { ...prepared.seconds, ...seconds, total: read + mesh + elapsed() },
    warnings,
    modes,
  };
  return { result, fields, prepared };
}
