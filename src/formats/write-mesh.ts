import { gzipSync } from 'fflate';
import { InputError } from '../base/errors.js';
import type { Mesh } from '../mesh/mesh.js';
import { ABAQUS_NAMING, writeAbaqus } from './writers/abaqus.js';
import { singlyTagged, type WrittenMesh, writtenMesh } from './writers/elements.js';
import { GMSH_NAMING, writeGmsh22, writeGmsh41 } from './writers/gmsh.js';
import { writeMedit } from './writers/medit.js';
import { type Naming, withNamesFor } from './writers/names.js';
import { writeVtk } from './writers/vtk.js';
import { VTU_NAMING, writeVtuMesh } from './writers/vtu.js';

interface Writer {
  write: (mesh: WrittenMesh) => Uint8Array;
  highestDegree: number;
  /** Absent where groups have no names. */
  naming?: Naming;
  /** Whether an element can be in several groups. */
  keepsOverlaps: boolean;
}

const WRITERS = new Map<string, Writer>([
  ['.msh', { write: writeGmsh41, highestDegree: 3, naming: GMSH_NAMING, keepsOverlaps: true }],
  ['.msh2', { write: writeGmsh22, highestDegree: 3, naming: GMSH_NAMING, keepsOverlaps: false }],
  ['.vtu', { write: writeVtuMesh, highestDegree: 3, naming: VTU_NAMING, keepsOverlaps: false }],
  ['.vtk', { write: writeVtk, highestDegree: 3, keepsOverlaps: false }],
  ['.mesh', { write: writeMedit, highestDegree: 1, keepsOverlaps: false }],
  ['.inp', { write: writeAbaqus, highestDegree: 2, naming: ABAQUS_NAMING, keepsOverlaps: true }],
]);

function writerFor(fileName: string): Writer {
  const writer = WRITERS.get(/(\.\w+?)(\.gz)?$/.exec(fileName.toLowerCase())?.[1] ?? '');
  if (writer) return writer;
  throw new InputError(
    `${fileName}: the extension names no format that can be written. Use ${[...WRITERS.keys()].join(', ')}, with or without .gz.`,
  );
}

/** Refuses a name that `writeMesh` would refuse, so that no meshing is done in vain. */
export function checkMeshFileName(fileName: string): void {
  writerFor(fileName);
}

/** The mesh in the format that the extension names. `onWarning` hears of whatever that format cannot hold. */
export function writeMesh(mesh: Mesh, fileName: string, onWarning?: (message: string) => void): Uint8Array {
  const { write, highestDegree, naming, keepsOverlaps } = writerFor(fileName);
  const degree = mesh.curved?.degree ?? 1;
  const named = naming ? withNamesFor(naming, mesh, (message) => onWarning?.(`${fileName}: ${message}`)) : mesh;
  const written = writtenMesh(named, degree > highestDegree ? 1 : degree);
  const losses = [
    degree > highestDegree && 'its curved cells are written straight',
    !naming && [...mesh.regions, ...mesh.surfaces].some(({ name }) => name) && 'its groups have numbers but no names',
    !keepsOverlaps &&
      written.cells.combinations.some((groups) => groups.length > 1) &&
      'a cell in several regions is put in the smallest',
  ].filter(Boolean);
  if (losses.length > 0) onWarning?.(`${fileName}: ${losses.join(', and ')}. A .msh file keeps everything.`);
  const bytes = write(keepsOverlaps ? written : singlyTagged(written));
  return /\.gz$/i.test(fileName) ? gzipSync(bytes, { mtime: 0 }) : bytes;
}
