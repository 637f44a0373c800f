import { InputError } from '../base/errors.js';
import { solveGuide } from '../study/guide.js';
import type { OpenStudy } from '../study/open.js';
import { prepareGuide } from '../study/prepare-guide.js';
import { checkWritable } from './files.js';
import type { StudyFlags } from './flags.js';
import type { FrequencyFlag } from './guide-flags.js';
import { guideReport } from './guide-report.js';
import { openInput, pathFrom } from './input.js';
import { withProgress } from './progress.js';
import { saveResult } from './save.js';
import { ExitStatus } from './status.js';
import { print, printJson, printNote } from './terminal.js';

interface GuideFlags extends Omit<StudyFlags, 'frequency'> {
  frequency?: FrequencyFlag;
  points?: number;
  cutoffs?: boolean;
  fields: boolean;
}

async function openGuide(input: string, { frequency, points, cutoffs, ...flags }: GuideFlags): Promise<OpenStudy> {
  const open = await openInput(input, { ...flags, ...frequency, ...(cutoffs && { beta: 0 }) });
  if (points === undefined) return open;
  const { solve } = open.study;
  if (!solve.frequencies || frequency?.frequency || frequency?.frequencies?.points) {
    throw new InputError('--points needs a range with no step, as in --frequency 8GHz:12GHz.');
  }
  return { ...open, study: { ...open.study, solve: { ...solve, frequencies: { ...solve.frequencies, points } } } };
}

export async function run(input: string, flags: GuideFlags): Promise<number> {
  const open = await openGuide(input, flags);
  const folder = flags.out;
  if (folder !== undefined) await checkWritable(folder);
  const solved = await withProgress(async (observer) => solveGuide(await prepareGuide(open, observer), observer));
  if (flags.json) printJson(solved.result);
  else print(guideReport(input, solved.result));
  if (folder !== undefined) {
    const { guideFiles } = await import('../study/guide-outputs.js');
    await saveResult(
      folder,
      guideFiles(solved, (path) => pathFrom(folder, input, path)),
      flags.fields,
    );
  }
  if (solved.result.converged) return ExitStatus.done;
  printNote('warning: some modes did not converge, and are marked. Look at the mesh\'s quality with "cavimode check".');
  return ExitStatus.notConverged;
}
