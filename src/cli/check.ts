import { counted } from '../formats/text.js';
import { checkInput } from '../study/check.js';
import { openWithQuestion, type QuestionFlags } from './input.js';
import { meshReport } from './mesh-report.js';
import { withProgress } from './progress.js';
import { print, printJson } from './terminal.js';

function memory(bytes: number): string {
  return bytes < 2 ** 30 ? `${Math.ceil(bytes / 2 ** 20)} MiB` : `${(bytes / 2 ** 30).toFixed(1)} GiB`;
}

export async function run(input: string, flags: QuestionFlags): Promise<void> {
  const open = await openWithQuestion(input, flags);
  const result = await withProgress((observer) => checkInput(open, observer));
  const { modes, order, unknowns, bytes, limit } = result;
  const excess =
    bytes > limit
      ? `\nThat is more than the ${memory(limit)} that can be used. Take a coarser mesh, a lower order or fewer modes.`
      : '';
  const need = `${counted(modes, 'mode')} at order ${order}: ${counted(unknowns, 'unknown')}, about ${memory(bytes)} of memory.${excess}`;
  if (flags.json) printJson(result);
  else print([...meshReport(input, result), need].join('\n\n'));
}
