import { TooLargeError } from '../base/errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { Draft } from './draft/draft.js';
import { finishMesh } from './draft/finish.js';
import type { Scanner } from './scanner.js';

export interface FileMesh extends Mesh {
  /** Whether the file had hexahedra, prisms, pyramids or quadrilaterals. */
  wasSplit: boolean;
  /** m. The length unit, if the file states one. */
  statedUnit?: number;
}

const MOST_WARNINGS = 10;

/** The mesh of a file, from a reader that fills a draft and returns the scanner that it used. */
export function readSource(
  name: string,
  read: (draft: Draft) => Scanner,
  onWarning?: (message: string) => void,
): FileMesh {
  const warnings = new Set<string>();
  const draft = new Draft(name, (message) => {
    if (warnings.has(message) || warnings.size > MOST_WARNINGS) return;
    onWarning?.(warnings.size < MOST_WARNINGS ? message : `${name}: further warnings are not shown.`);
    warnings.add(message);
  });
  try {
    const { binary, bytes } = read(draft);
    if (!binary && !draft.hasEndMark && /\d/.test(String.fromCharCode(bytes[bytes.length - 1]))) {
      draft.warn(`${name} ends in a number with no line end after it, so it may be truncated.`);
    }
    return { ...finishMesh(draft), ...(draft.unit && { statedUnit: draft.unit }) };
  } catch (error) {
    if (!(error instanceof RangeError && /allocation|memory/i.test(error.message))) throw error;
    throw new TooLargeError(`${name} is too large for the memory that is free. Use a coarser mesh.`);
  }
}
