import { InputError } from '../base/errors.js';
import type { Draft } from './draft/draft.js';
import { readAbaqus } from './readers/abaqus.js';
import { readGmsh } from './readers/gmsh.js';
import { readBinaryMedit, readMedit } from './readers/medit.js';
import { readMfem } from './readers/mfem.js';
import { readNastran } from './readers/nastran.js';
import { readNetgen } from './readers/netgen.js';
import { readTetgen } from './readers/tetgen.js';
import { readLegacyVtk } from './readers/vtk.js';
import { readVtu } from './readers/vtu.js';
import type { Scanner } from './scanner.js';
import type { OpenSibling } from './source.js';

type Reader = (scanner: Scanner, draft: Draft, openSibling: OpenSibling) => void;

const AS_SHAPE = 'not a mesh. Name it as a shape in a study: geometry: [{ name: cavity, file: FILE }].';
const CONVERT = "which is not read here. Convert it to Gmsh's format with Gmsh or meshio.";

/**
 * How each kind of file starts, once lines that begin with # are dropped, and its reader or what to tell the user.
 * The first match counts.
 */
const SIGNS: [RegExp, Reader | string][] = [
  [/^\$(MeshFormat|NOD|Comments?)[ \t]*$/im, readGmsh],
  [/^MeshVersionFormatted|^Dimension\s+\d\s+Vertices/i, readMedit],
  [/^MFEM\s+(\w+\s+)?mesh\s/i, readMfem],
  [/^mesh3d\s/i, readNetgen],
  [/^<[\s\S]{0,2000}<VTKFile\s|^<VTKFile\s/, readVtu],
  [/^ISO-10303-21/i, `is a STEP model, ${AS_SHAPE}`],
  [/^solid\b[\s\S]{0,1000}facet\s+normal/i, `is an STL surface, ${AS_SHAPE}`],
  [/^<(!doctype html|html)/i, 'is a web page. Download the raw file instead.'],
  [/^version https:\/\/git-lfs/, 'is a Git LFS pointer. Fetch the file itself with "git lfs pull".'],
  [/^(PK\W\W|BZh\d|\W7zXZ|7z\W\W)/, 'is an archive. Unpack it first; only gzip is read directly.'],
  [/^(\WHDF|CDF\W)/, `is an HDF5 or NetCDF file (MED, CGNS, Exodus), ${CONVERT}`],
  [/^\(\d+ /, `is an ANSYS Fluent mesh, ${CONVERT}`],
  [/^-1\s+(15[01]|164|2411)\s/, `is an I-DEAS universal file, ${CONVERT}`],
  [/^[ \t]*\*[ \t]*(node|heading|part|include)[ \t]*(,|$)/im, readAbaqus],
  [/^[ \t]*(BEGIN[ \t]+BULK|CEND\b|GRID\*?[ \t,]+\d|C(TETRA|HEXA|PENTA)\*?[ \t,]+\d|INCLUDE[ \t]+['"])/im, readNastran],
  [/^\d+([ \t]+\d+){1,3}[ \t]*(#.*)?[\r\n]\s*\d/, readTetgen],
  [
    /^[ \t]*(SetFactory|Point|Box|Cylinder|Sphere)[ \t]*\(/m,
    'is a Gmsh script, not a mesh. Mesh it first: gmsh -3 FILE.',
  ],
];

/** Decks can open with more comments than are searched. */
const BY_EXTENSION: [RegExp, Reader][] = [
  [/\.(bdf|nas|fem)(\.gz)?$/i, readNastran],
  [/\.inp(\.gz)?$/i, readAbaqus],
];
const SEARCHED_BYTES = 2 ** 16;

/** The reader for a file's content. */
export function detectReader({ bytes, name }: Scanner): Reader {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isMeditHeader = (littleEndian: boolean): boolean =>
    view.getInt32(0, littleEndian) === 1 && [1, 2, 3, 4].includes(view.getInt32(4, littleEndian));
  if (bytes.length >= 8 && (isMeditHeader(true) || isMeditHeader(false))) return readBinaryMedit;
  const start = new TextDecoder().decode(bytes.slice(0, SEARCHED_BYTES)).trimStart();
  if (/^#\s*vtk\s+DataFile/i.test(start)) return readLegacyVtk;
  const content = start.replace(/^[ \t]*#.*/gm, '').trimStart();
  const found =
    (bytes.length > 84 && bytes.length === 84 + 50 * view.getUint32(80, true)
      ? `is an STL surface, ${AS_SHAPE}`
      : undefined) ??
    SIGNS.find(([sign]) => sign.test(content))?.[1] ??
    (bytes.length > SEARCHED_BYTES ? BY_EXTENSION.find(([extension]) => extension.test(name))?.[1] : undefined) ??
    (start === ''
      ? 'is empty. Copy or export it again.'
      : 'is in no format that is read here, or its start is damaged. Meshes may be Gmsh, Medit, MFEM, Netgen, TetGen, Nastran, Abaqus, VTK or VTU files.');
  if (typeof found === 'string') throw new InputError(`${name} ${found}`);
  return found;
}
