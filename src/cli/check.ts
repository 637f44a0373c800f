import { counted } from '../formats/text.js';
import { checkInput } from '../study/check.js';
import type { StudyFlags } from './flags.js';
import { openInput } from './input.js';
import { meshReport } from './mesh-report.js';
import { withProgress } from './progress.js';
import { print, printJson } from './terminal.js';

export async function run(input: string, flags: StudyFlags): Promise<void> {
  const open = await openInput(input, flags);
  const result = await withProgress((observer) => checkInput(open, observer));
  const { modes, order, unknowns, bytes } = result;
  const memory = bytes < 1e9 ? `${Math.ceil(bytes / 1e6)} MB` : `${(bytes / 1e9).toFixed(1)} GB`;
  const need = `${counted(modes, 'mode')} at order ${order}: ${counted(unknowns, 'unknown')}, about ${memory} of memory.`;
  if (flags.json) printJson(result);
  else print([...meshReport(input, result), need].join('\n\n'));
}
