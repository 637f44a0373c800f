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
} from './study/library.js';
export type { CavityResult, ModeResult } from './study/result.js';
export { StudyError } from './study/study-error.js';
export type { CutoffMode, DispersionPoint, TravellingMode } from './waveguide/problem.js';
