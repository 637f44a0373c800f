import { InputError } from '../base/errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { Draft } from './draft/draft.js';
import { finishMesh } from './draft/finish.js';
import { readGmsh } from './readers/gmsh.js';
import { Scanner } from './scanner.js';
import { narrowText } from './text.js';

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

/** Reads a mesh in any supported format, which is told from the content. */
export function readMesh(bytes: Uint8Array, options: ReadMeshOptions): FileMesh {
  const scanner = new Scanner(narrowText(bytes, options.name), options.name);
  if (!/^\s*\$(MeshFormat|NOD)/im.test(scanner.text(0, scanner.end))) {
    throw new InputError(`${options.name} is not a Gmsh mesh.`);
  }
  const draft = new Draft(options.name, options.onWarning ?? (() => {}));
  readGmsh(scanner, draft);
  return finishMesh(draft);
}
