import type { Observer } from '../base/progress.js';
import { counted } from '../formats/text.js';
import { cellCount } from '../mesh/mesh.js';
import { cautionsAbout } from '../waveguide/cautions.js';
import { refuseInhomogeneous, solveCutoffs } from '../waveguide/cutoffs.js';
import type {
  CutoffMode,
  DispersionPoint,
  Formulation,
  GuideFields,
  GuideProblem,
  GuideSolution,
  TravellingMode,
} from '../waveguide/problem.js';
import { coarsenessWarning } from '../waveguide/resolution.js';
import { checkGuideSize } from '../waveguide/size.js';
import { solveAtBeta, solveAtFrequencies } from '../waveguide/travelling.js';
import { asksForCutoffs, frequenciesOf } from './guide-request.js';
import { recording, stopwatch } from './prepare.js';
import { estimateGuide, type PreparedGuide } from './prepare-guide.js';
import { DEFAULT_MODES, type SolveSettings } from './study.js';
import { naming } from './study-error.js';
import { frequencyUnit } from './units.js';

/** What `cavimode guide --json` prints. SI units throughout. */
export interface GuideResult extends Pick<GuideSolution<never>, 'unknowns' | 'temModes' | 'converged' | 'iterations'> {
  format: 1;
  /** The length unit in which the input was read. */
  unit: string;
  /** Each in the unit that the study gives it. */
  parameters?: Record<string, number>;
  triangles: number;
  order: 1 | 2 | 3;
  formulation: Formulation;
  method: 'lanczos' | 'arnoldi';
  backend: 'cpu';
  adapter: string;
  seconds: { read: number; mesh?: number; assemble: number; solve: number; total: number };
  warnings: string[];
  /** Rising in frequency; at a given frequency, falling in β². For a range, those at its end. */
  modes: CutoffMode[] | TravellingMode[];
  /** Only for a range of frequencies. */
  points?: DispersionPoint[];
}

export interface SolvedGuide {
  result: GuideResult;
  fields: GuideFields;
  prepared: PreparedGuide;
}

type Solution = GuideSolution<CutoffMode> | (GuideSolution<TravellingMode> & { points?: DispersionPoint[] });

function frequencyText(frequency: number): string {
  const { size, symbol } = frequencyUnit(frequency);
  return `${Number((frequency / size).toPrecision(5))} ${symbol}`;
}

async function solveProblem(problem: GuideProblem, solve: SolveSettings, observer: Observer): Promise<Solution> {
  const { order = 2, modes = DEFAULT_MODES, threads, formulation, field, above, beta } = solve;
  const options = { ...observer, order, modes, threads };
  if (asksForCutoffs(solve)) {
    const solution = await solveCutoffs(problem, { ...options, formulation, field, above });
    if (beta === 0) for (const mode of solution.modes) Object.assign(mode, { k0: mode.kc, beta, effectiveIndex: 0 });
    return solution;
  }
  if (formulation === 'scalar') {
    refuseInhomogeneous(problem);
    observer.onWarning?.('The scalar formulation gives cutoffs only, so the three-component one is used.');
  }
  const { points, ...solution } = beta
    ? { ...(await solveAtBeta(problem, beta, options)), points: undefined }
    : await solveAtFrequencies(problem, frequenciesOf(solve), options);
  const lists = (points ?? [solution]).map((point) => point.modes);
  for (const caution of cautionsAbout(lists, solution.temModes)) observer.onWarning?.(caution);
  if (points?.every((point) => point.modes.every(({ kind }) => kind !== 'propagating'))) {
    const [lowest] = (await solveCutoffs(problem, { ...options, modes: 1 })).modes;
    observer.onWarning?.(
      `${frequencyText(points[points.length - 1].frequency)} is below every cutoff, so no mode propagates.` +
        (lowest ? ` The lowest cutoff is at ${frequencyText(lowest.frequency)}.` : ''),
    );
  }
  return solve.frequencies ? { ...solution, points } : solution;
}

/** The mirror image in a magnetic wall lies in parallel with the meshed half, and that in an electric one in series. */
function unfoldImpedances(solution: Solution, { walls }: PreparedGuide): void {
  const factor = walls.reduce(
    (product, { symmetry, type }) => product * (symmetry ? (type === 'pmc' ? 0.5 : 2) : 1),
    1,
  );
  const lists = 'points' in solution && solution.points ? solution.points : [solution];
  for (const { modes } of lists)
    for (const mode of modes) if ('impedance' in mode && mode.impedance) mode.impedance *= factor;
}

/** The modes of a cross-section: its cutoffs, or those at the β, frequency or range that the study's `solve` gives. */
export async function solveGuide(prepared: PreparedGuide, watcher: Observer = {}): Promise<SolvedGuide> {
  const elapsed = stopwatch();
  const { open, study, mesh, problem, seconds } = prepared;
  const warnings = [...prepared.warnings];
  const observer = recording(watcher, warnings);
  const solution = await naming(study.mesh.file ?? open.name, () => {
    checkGuideSize(estimateGuide(prepared));
    return solveProblem(problem, study.solve, observer);
  });
  unfoldImpedances(solution, prepared);
  const { fields, modes, unknowns, temModes, converged, iterations } = solution;
  const { modes: wanted = DEFAULT_MODES, formulation = 'edge' } = study.solve;
  if (modes.length < wanted)
    observer.onWarning?.(
      `The mesh has only ${counted(modes.length, 'mode')}${study.solve.above ? ' above that frequency' : ''}. Refine it, or raise the order.`,
    );
  const coarseness = coarsenessWarning(fields);
  if (coarseness) observer.onWarning?.(coarseness);
  const result: GuideResult = {
    format: 1,
    unit: study.unit,
    ...(open.parameters.length > 0 && {
      parameters: Object.fromEntries(open.parameters.map(({ name, value }) => [name, value])),
    }),
    triangles: cellCount(mesh),
    unknowns,
    order: fields.order,
    formulation: asksForCutoffs(study.solve) ? formulation : 'three-component',
    method: frequenciesOf(study.solve).length > 0 ? 'arnoldi' : 'lanczos',
    backend: 'cpu',
    adapter: 'WebAssembly SIMD',
    converged,
    iterations,
    temModes,
    seconds: { ...seconds, ...solution.seconds, total: seconds.read + (seconds.mesh ?? 0) + elapsed() },
    warnings,
    modes,
    ...('points' in solution && { points: solution.points }),
  };
  return { result, fields, prepared };
}
