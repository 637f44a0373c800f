import type { Observer } from '../base/progress.js';
import { solveCavity } from '../cavity/solve.js';
import { cellCount } from '../mesh/mesh.js';
import { refineStudy } from './accuracy.js';
import { checkFigures, studyFigures } from './figures.js';
import { type PreparedStudy, recording, solverOptions, stopwatch } from './prepare.js';
import type { CavityResult, SolvedStudy } from './result.js';
import { naming } from './study-error.js';

export async function solveStudy(given: PreparedStudy, observer: Observer = {}): Promise<SolvedStudy> {
  const elapsed = stopwatch();
  const { open, study } = given;
  const { accuracy } = study.solve;
  const warnings = [...given.warnings];
  const options = { ...solverOptions(study), ...recording(observer, warnings) };
  checkFigures(given);
  const { solution, prepared } = await naming(study.mesh.file ?? open.name, async () =>
    accuracy
      ? refineStudy(given, accuracy, options)
      : { solution: await solveCavity(given.problem, options), prepared: given },
  );
  const { fields: found, modes, seconds, unknowns, ...run } = solution;
  const solving = elapsed();
  const { figures, fields } = await studyFigures(prepared, found, options);
  const { read, mesh = 0 } = prepared.seconds;
  const result: CavityResult = {
    format: 1,
    unit: study.unit,
    ...(open.parameters.length > 0 && {
      parameters: Object.fromEntries(open.parameters.map(({ name, value }) => [name, value])),
    }),
    tetrahedra: cellCount(prepared.mesh),
    unknowns,
    order: options.order,
    ...(options.complete && { complete: true }),
    ...(accuracy && { accuracy }),
    ...run,
    seconds: {
      ...prepared.seconds,
      ...seconds,
      ...(figures.length > 0 && { figures: elapsed() - solving }),
      total: read + mesh + elapsed(),
    },
    warnings,
    modes: modes.map((mode, index) => ({ ...mode, ...figures[index] })),
  };
  return { result, fields, prepared };
}
