import type { CavityFields, CavityMode, CavitySolution } from '../cavity/problem.js';
import type { PreparedStudy } from './prepare.js';

/** What `--json` prints and result.json holds. SI units throughout. */
export interface CavityResult
  extends Pick<
    CavitySolution,
    'unknowns' | 'method' | 'backend' | 'adapter' | 'converged' | 'certified' | 'iterations'
  > {
  format: 1;
  /** The length unit in which the input was read. */
  unit: string;
  /** Each in the unit that the study gives it. */
  parameters?: Record<string, number>;
  tetrahedra: number;
  order: 1 | 2 | 3;
  complete?: boolean;
  seconds: CavitySolution['seconds'] & { read: number; mesh?: number; total: number };
  warnings: string[];
  /** Rising in frequency. */
  modes: ModeResult[];
}

export type ModeResult = CavityMode;

export interface SolvedStudy {
  result: CavityResult;
  fields: CavityFields;
  prepared: PreparedStudy;
}
