export { GpuError, InputError, TooLargeError } from './base/errors.js';
export type { Progress } from './base/progress.js';
export type { CheckResult } from './study/check.js';
export type { GuideResult } from './study/guide.js';
export {
  check,
  type GuideSolution,
  guide,
  type Options,
  type Solution,
  type StudyData,
  solve,
  sweep,
  tune,
} from './study/library.js';
export type { CavityResult, ModeResult } from './study/result.js';
export { StudyError } from './study/study-error.js';
export type { SweepPoint, SweepResult } from './study/sweep.js';
export type { TuneRequest, TuneResult } from './study/tune.js';
export type { CutoffMode, DispersionPoint, TravellingMode } from './waveguide/problem.js';
