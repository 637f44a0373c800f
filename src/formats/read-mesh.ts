import { TooLargeError } from '../base/errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { detectReader } from './detect.js';
import { Draft } from './draft/draft.js';
import { finishMesh } from './draft/finish.js';
import { baseName, openSource } from './source.js';

export interface ReadMeshOptions {
  /** The file's name or path, for messages and for finding the files that go with it. */
  name: string;
  /** Gives a file by its path from this one's folder: TetGen's other files, or an included one. */
  readSibling?: (name: string) => Uint8Array | undefined;
  onWarning?: (message: string) => void;
}

export interface FileMesh extends Mesh {
  /** Whether the file had hexahedra, prisms, pyramids or quadrilaterals. */
  wasSplit: boolean;
}

const MOST_WARNINGS = 10;

function readFiles(bytes: Uint8Array, { name, readSibling, onWarning }: ReadMeshOptions): FileMesh {
  const scanner = openSource(bytes, name);
  const warnings = new Set<string>();
  const draft = new Draft(name, (message) => {
    if (warnings.has(message) || warnings.size > MOST_WARNINGS) return;
    onWarning?.(warnings.size < MOST_WARNINGS ? message : `${name}: further warnings are not shown.`);
    warnings.add(message);
  });
  const folder = name.slice(0, name.length - baseName(name).length);
  detectReader(scanner)(scanner, draft, (path) => {
    const sibling = readSibling?.(path);
    return sibling && openSource(sibling, folder + path);
  });
  if (!scanner.binary && /\d/.test(String.fromCharCode(scanner.bytes[scanner.bytes.length - 1]))) {
    draft.warn(`${name} ends in a number with no line end after it, so it may be truncated.`);
  }
  return finishMesh(draft);
}

/** Reads a mesh in any supported format, which is told from the content. */
export function readMesh(bytes: Uint8Array, options: ReadMeshOptions): FileMesh {
  try {
    return readFiles(bytes, options);
  } catch (error) {
    if (!(error instanceof RangeError && /allocation|memory/i.test(error.message))) throw error;
    throw new TooLargeError(`${options.name} is too large for the memory that is free. Use a coarser mesh.`);
  }
}
