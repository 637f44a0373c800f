import { detectReader } from './detect.js';
import type { Draft } from './draft/draft.js';
import { type FileMesh, readSource } from './read-source.js';
import type { Scanner } from './scanner.js';
import { baseName, openSource } from './source.js';

export interface ReadMeshOptions {
  /** The file's name or path, for messages and for finding the files that go with it. */
  name: string;
  /** Gives a file by its path from this one's folder: TetGen's other files, or an included one. */
  readSibling?: (name: string) => Uint8Array | undefined;
  onWarning?: (message: string) => void;
}

/** Reads a mesh in any supported format, which is told from the content. */
export function readMesh(bytes: Uint8Array, { name, readSibling, onWarning }: ReadMeshOptions): FileMesh {
  const folder = name.slice(0, name.length - baseName(name).length);
  const read = (draft: Draft): Scanner => {
    const scanner = openSource(bytes, name);
    detectReader(scanner)(scanner, draft, (path) => {
      const sibling = readSibling?.(path);
      return sibling && openSource(sibling, folder + path);
    });
    return scanner;
  };
  return readSource(name, read, onWarning);
}
