import type { Draft } from './draft/draft.js';
import { FILE_LIMITS } from './limits.js';
import { type FileMesh, readSource } from './read-source.js';
import { readGmsh } from './readers/gmsh.js';
import { Scanner } from './scanner.js';

/**
 * What `readMesh` gives for a file that starts just as Gmsh writes it, and nothing for any other. Most meshes do, and
 * then the code of the other formats need not be loaded.
 */
export function readPlainGmsh(
  bytes: Uint8Array,
  name: string,
  onWarning?: (message: string) => void,
): FileMesh | undefined {
  if (bytes.length > FILE_LIMITS.bytes || !/^\$MeshFormat[\r\n]/.test(String.fromCharCode(...bytes.subarray(0, 12))))
    return undefined;
  const read = (draft: Draft): Scanner => {
    const scanner = new Scanner(bytes, name);
    readGmsh(scanner, draft);
    return scanner;
  };
  return readSource(name, read, onWarning);
}
