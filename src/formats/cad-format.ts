import { decodeText } from './text.js';

export const TELLING_BYTES = 4096;

/** The format that a file's content starts like. */
export function cadFormat(bytes: Uint8Array): 'STEP' | 'BREP' | undefined {
  const start = decodeText(bytes.subarray(0, TELLING_BYTES));
  if (/^\s*(\/\*[\s\S]*?\*\/\s*)?ISO-10303-21\s*;/i.test(start)) return 'STEP';
  return /^(\s*DBRep_DrawableShape)?[\s\0]*(Open )?CASCADE Topology V/.test(start) ? 'BREP' : undefined;
}
