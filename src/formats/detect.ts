import { InputError } from '../base/errors.js';
import type { Draft } from './draft/draft.js';
import { isBinaryStl, refuseForeignContent, refuseForeignName } from './foreign.js';
import { readAbaqus } from './readers/abaqus.js';
import { readComsol } from './readers/comsol.js';
import { readGmsh } from './readers/gmsh.js';
import { readBinaryMedit, readMedit } from './readers/medit.js';
import { readMfem } from './readers/mfem.js';
import { readNastran } from './readers/nastran.js';
import { readNetgen } from './readers/netgen.js';
import { readTetgen } from './readers/tetgen.js';
import { readUniversal } from './readers/universal.js';
import { readLegacyVtk } from './readers/vtk.js';
import { readVtu } from './readers/vtu.js';
import type { Scanner } from './scanner.js';
import type { OpenSibling } from './source.js';

type Reader = (scanner: Scanner, draft: Draft, openSibling: OpenSibling) => void;

const asShape = (extension: string): string =>
  `not a mesh. Name it as a shape in a study: geometry: [{ name: cavity, file: FILE }]. Its name must end in ${extension}.`;
const STL = `is an STL surface, ${asShape('.stl')}`;
const UNKNOWN =
  'is in no format that is read here, or its start is damaged. Meshes may be Gmsh, COMSOL, UNV, Medit, MFEM, Netgen, TetGen, Nastran, Abaqus, VTK or VTU files.';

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
  [/^0\s+1\s+(#.*\s+)?\d+\s+(#.*\s+)?\d+[ \t]+[^\s\d#]/, readComsol],
  [/^-1[ \t]*[\r\n]\s*\d+b?\s/, readUniversal],
  [/^ISO-10303-21/i, `is a STEP model, ${asShape('.step')}`],
  [/^(DBRep_DrawableShape\s+)?(Open )?CASCADE Topology/, `is an Open CASCADE model, ${asShape('.brep')}`],
  [/^solid\b[\s\S]{0,1000}facet\s+normal/i, STL],
  [/^[ \t]*\*[ \t]*(node|heading|part|include)[ \t]*(,|$)/im, readAbaqus],
  [/^[ \t]*(BEGIN[ \t]+BULK|CEND\b|GRID\*?[ \t,]+\d|C(TETRA|HEXA|PENTA)\*?[ \t,]+\d|INCLUDE[ \t]+['"])/im, readNastran],
  [
    /^[ \t]*(SetFactory|Point|Box|Cylinder|Sphere)[ \t]*\(/m,
    'is a Gmsh script, not a mesh. Mesh it first: gmsh -3 FILE.',
  ],
];

/** Many formats open with a few counts, so these are TetGen's only under its names or as its nodes or cells have them. */
const TETGEN = {
  counts: /^\d+([ \t]+\d+){1,3}[ \t]*(#.*)?[\r\n]\s*\d/,
  name: /\.(node|ele|face|edge)(\.gz)?$/i,
  header: /^\d+[ \t]+([23][ \t]+\d+[ \t]+[01]|(3|4|6|10)[ \t]+[0-2])[ \t]*[#\r\n]/,
};

/** Decks can open with more comments than are searched. */
const BY_EXTENSION: [RegExp, Reader][] = [
  [/\.(bdf|nas|fem)(\.gz)?$/i, readNastran],
  [/\.inp(\.gz)?$/i, readAbaqus],
];
const SEARCHED_BYTES = 2 ** 16;

function readerOrAdvice({ bytes, name }: Scanner): Reader | string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const isMeditHeader = (littleEndian: boolean): boolean =>
    view.getInt32(0, littleEndian) === 1 && [1, 2, 3, 4].includes(view.getInt32(4, littleEndian));
  if (bytes.length >= 8 && (isMeditHeader(true) || isMeditHeader(false))) return readBinaryMedit;
  if (isBinaryStl(bytes)) return STL;
  const start = new TextDecoder().decode(bytes.slice(0, SEARCHED_BYTES)).trimStart();
  if (start === '') return 'is empty. Copy or export it again.';
  if (/^#\s*vtk\s+DataFile/i.test(start)) return readLegacyVtk;
  const content = start.replace(/^[ \t]*#.*/gm, '').trimStart();
  const hasCounts = TETGEN.counts.test(content);
  if (hasCounts && TETGEN.name.test(name)) return readTetgen;
  refuseForeignContent(bytes, name);
  const signed = SIGNS.find(([sign]) => sign.test(content))?.[1];
  if (signed) return signed;
  refuseForeignName(name);
  if (hasCounts && TETGEN.header.test(content)) return readTetgen;
  const named = BY_EXTENSION.find(([extension]) => extension.test(name))?.[1];
  return named && bytes.length > SEARCHED_BYTES ? named : UNKNOWN;
}

/** The reader for a file's content. */
export function detectReader(scanner: Scanner): Reader {
  const found = readerOrAdvice(scanner);
  if (typeof found === 'string') throw new InputError(`${scanner.name} ${found}`);
  return found;
}
