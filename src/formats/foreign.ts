// biome-ignore-all lint/suspicious/noControlCharactersInRegex: binary files start with such bytes.
import { InputError } from '../base/errors.js';

/** A kind of file that is not read, and the way to one that is. */
interface Foreign {
  /** With its article. */
  kind: string;
  /** How it starts, read as Latin-1. */
  sign?: RegExp;
  /** Without their points, and with blanks between them. */
  extensions?: string;
  advice: string;
}

const stepFrom = (program: string): string => `In ${program}, export it as STEP.`;
const EXPORT_STEP = 'Export it as STEP from the program that made it.';
const SAVE_STL = 'Export the solid as STEP, or else save the surface as STL, as MeshLab and Blender do.';
const BY_GMSH = "Convert it to Gmsh's format: gmsh FILE -save -o mesh.msh.";
const BY_MESHIO = 'Convert it with meshio: meshio convert FILE mesh.vtu.';
const FROM_LAYOUT = 'Give its layers a thickness, as FreeCAD or gdsfactory can, and export the solids as STEP.';
const EXTRUDE = 'Make a solid of it in a CAD program and export that as STEP, or draw its outline in a study.';
const FROM_COMSOL =
  'In COMSOL, right-click the mesh, choose Export and a text file (.mphtxt). Or export the geometry as STEP.';

const FOREIGN: Foreign[] = [
  // Solid models
  {
    kind: 'an IGES model',
    sign: /^.{72}S[ 0]{6}1[\r\n ]/,
    extensions: 'igs iges',
    advice: `${EXPORT_STEP} FreeCAD converts it too.`,
  },
  {
    kind: 'a Parasolid model',
    sign: /^\*\*ABCDEFGHIJKLMNOPQRSTUVWXYZ|^.{0,20}: TRANSMIT FILE created by modeller/s,
    extensions: 'x_t x_b xmt_txt xmt_bin',
    advice: EXPORT_STEP,
  },
  {
    kind: 'an ACIS model',
    sign: /^(ACIS|ASM) BinaryFile|^\d{3,5} \d+ \d+ \d+\s[^$]{0,200}\b(ACIS|ASM) \d/,
    extensions: 'sat sab smt smb',
    advice: EXPORT_STEP,
  },
  { kind: 'a SolidWorks file', extensions: 'sldprt sldasm', advice: stepFrom('SolidWorks') },
  { kind: 'an Inventor file', extensions: 'ipt iam', advice: stepFrom('Inventor') },
  { kind: 'a Fusion file', extensions: 'f3d f3z', advice: stepFrom('Fusion') },
  { kind: 'a CATIA file', sign: /^V5_CFV2/, extensions: 'catpart catproduct cgr 3dxml', advice: stepFrom('CATIA') },
  { kind: 'a Creo file', sign: /^#UGC:2 /, advice: stepFrom('Creo') },
  { kind: 'an NX, Creo or Solid Edge file', sign: /^SPLMSSTR/, extensions: 'prt asm par psm', advice: EXPORT_STEP },
  { kind: 'a JT model', sign: /^Version \d+\.\d+ JT/, extensions: 'jt', advice: EXPORT_STEP },
  { kind: 'a Rhino file', sign: /^3D Geometry File Format/, extensions: '3dm', advice: stepFrom('Rhino') },
  { kind: 'a FreeCAD file', extensions: 'fcstd', advice: stepFrom('FreeCAD') },
  { kind: 'a SpaceClaim or Discovery file', extensions: 'scdoc scdocx dsco agdb', advice: EXPORT_STEP },
  { kind: 'an OpenSCAD script', extensions: 'scad', advice: 'In OpenSCAD, render it and export it as STL.' },
  { kind: 'a SketchUp or Blender file', sign: /^BLENDER/, extensions: 'skp blend', advice: 'Export it as STL.' },
  { kind: 'a packed STEP file', extensions: 'stpz stp.gz step.gz', advice: 'Unpack it, and name it .step.' },
  { kind: 'a STEP file in XML', extensions: 'stpx stpxz', advice: 'Export it as plain STEP (.step), in one file.' },
  // Projects of other solvers
  { kind: 'a COMSOL model', extensions: 'mph', advice: FROM_COMSOL },
  {
    kind: 'a binary COMSOL file',
    sign: /^\0{4}\x01\0{3}[^\0]\0{3}[^\0]\0{3}\w\0{3}\w\0{3}/,
    extensions: 'mphbin',
    advice: FROM_COMSOL,
  },
  {
    kind: 'an HFSS or Maxwell project',
    sign: /^\$begin '(AnsoftProject|AnsoftComponent)/,
    extensions: 'aedt aedtz hfss a3dcomp sm3',
    advice: 'In Electronics Desktop, choose Modeler, Export and STEP.',
  },
  { kind: 'a CST project', extensions: 'cst', advice: stepFrom('CST Studio') },
  { kind: 'a Feko model', extensions: 'cfx fek', advice: 'In CADFEKO, export the geometry as STEP.' },
  { kind: 'a Salome study', extensions: 'hdf', advice: 'In Salome, export the mesh as UNV, or the geometry as STEP.' },
  {
    kind: 'a Cubit file',
    sign: /^CUBE\W/,
    extensions: 'cub cub5',
    advice: 'In Cubit, export the mesh for Abaqus or Nastran.',
  },
  // Layouts and drawings
  { kind: 'a GDSII layout', sign: /^\0\x06\0\x02..\0\x1c\x01\x02/s, extensions: 'gds gds2 gdsii', advice: FROM_LAYOUT },
  { kind: 'an OASIS layout', sign: /^%SEMI-OASIS/, extensions: 'oas', advice: FROM_LAYOUT },
  {
    kind: 'a circuit board',
    sign: /^\(kicad_pcb\s|^((G04|%).*[\r\n]+)*%FS[LT]A/,
    extensions: 'gbr ger kicad_pcb',
    advice: "Export the board and its copper as STEP from the layout's program.",
  },
  {
    kind: 'a DXF or DWG drawing',
    sign: /^AC10\d\d\0|^AutoCAD Binary DXF|^\s*(999[\r\n]+.*[\r\n]\s*)?0\s+SECTION\s/,
    extensions: 'dxf dwg',
    advice: EXTRUDE,
  },
  { kind: 'an SVG drawing', sign: /^\s*(<[?!][^>]*>\s*)*<svg\s/, extensions: 'svg', advice: EXTRUDE },
  // Surfaces
  { kind: 'a PLY surface', sign: /^ply\s+format\s/, extensions: 'ply', advice: SAVE_STL },
  { kind: 'an OFF surface', sign: /^C?N?OFF\s/, extensions: 'off', advice: SAVE_STL },
  { kind: 'an OBJ surface', sign: /^((#|mtllib |[og] ).*[\r\n]|\s)*v +[-\d.]/, extensions: 'obj', advice: SAVE_STL },
  {
    kind: 'a model for graphics or printing',
    sign: /^glTF|^#VRML|^Kaydara FBX/,
    extensions: 'gltf glb 3mf amf wrl x3d dae fbx 3ds',
    advice: SAVE_STL,
  },
  // Meshes, and input to meshers
  {
    kind: 'a FreeFEM mesh',
    // The counts of vertices, cells and sides, and a first vertex. TetGen's headers end in a smaller number.
    sign: /^\s*\d+[ \t]+\d+[ \t]+([3-9]|\d\d+)[ \t]*[\r\n]\s*([-+\d.e]+[ \t]+){2,3}-?\d+[ \t]*[\r\n]/,
    advice: 'In FreeFEM, save it for Medit: savemesh(Th, "name.mesh").',
  },
  {
    kind: 'a FreeFEM script',
    extensions: 'edp',
    advice: 'Run it, and save its mesh for Medit: savemesh(Th, "name.mesh").',
  },
  {
    kind: 'an Exodus mesh',
    sign: /^CDF\W/,
    extensions: 'e exo ex2 exii g gen',
    advice: `${BY_MESHIO} Or export it for Abaqus from Cubit.`,
  },
  { kind: 'a MED mesh', extensions: 'med rmed', advice: `${BY_GMSH} Or export it as UNV from Salome.` },
  { kind: 'a CGNS mesh', sign: /^.{4}ADF Database/s, extensions: 'cgns', advice: BY_GMSH },
  { kind: 'an XDMF mesh', sign: /^\s*(<[?!][^>]*>\s*)*<Xdmf\b/, extensions: 'xdmf xmf', advice: BY_MESHIO },
  { kind: 'a DOLFIN mesh', sign: /^\s*(<[?!][^>]*>\s*)*<dolfin\b/, advice: BY_MESHIO },
  { kind: 'an ANSYS Fluent mesh', sign: /^\s*\(\d+ /, extensions: 'cas', advice: BY_MESHIO },
  {
    kind: 'an ANSYS archive',
    sign: /^\/COM,\s*ANSYS|^NBLOCK,/im,
    extensions: 'cdb',
    advice: 'In Mechanical, export the mesh as a Nastran or Abaqus file.',
  },
  {
    kind: 'a Gambit mesh',
    sign: /^\s*CONTROL INFO.*[\r\n]+\*\* GAMBIT/,
    advice: 'Export it as a Nastran, Abaqus or Gmsh file.',
  },
  {
    kind: 'an LS-DYNA deck',
    sign: /^(\$.*[\r\n]+)*\*KEYWORD\b/,
    extensions: 'k dyn',
    advice: 'In LS-PrePost, save it as a Nastran file.',
  },
  { kind: 'an SU2 mesh', sign: /^(%.*[\r\n]+)*NDIME\s*=/, extensions: 'su2', advice: BY_MESHIO },
  { kind: 'a Tecplot file', sign: /^#!TDV\d/, extensions: 'plt tec', advice: `Save it as text. ${BY_MESHIO}` },
  {
    kind: 'a part of an OpenFOAM case',
    sign: /^FoamFile\s*\{/m,
    extensions: 'foam',
    advice: 'Convert the case with foamToVTK.',
  },
  {
    kind: 'a part of an Elmer mesh',
    extensions: 'header nodes elements boundary',
    advice: 'Convert its folder: ElmerGrid 2 4 FOLDER.',
  },
  { kind: 'a binary Netgen mesh', extensions: 'vol.bin', advice: 'In Netgen, save it as .vol or .vol.gz.' },
  {
    kind: 'a Netgen geometry',
    sign: /^(#.*[\r\n]|\s)*(algebraic3d|splinecurves2d)/,
    extensions: 'in2d',
    advice: 'Mesh it in Netgen, and save it as .vol.',
  },
  {
    kind: 'input to TetGen or Triangle',
    extensions: 'poly smesh',
    advice: 'Mesh it first, and give the .ele file: tetgen -pqA FILE.',
  },
  { kind: 'a Gmsh script', extensions: 'geo geo_unrolled', advice: 'Mesh it first: gmsh -3 FILE.' },
];

/** These hold files of many kinds, so the extension says more. */
const CONTAINERS: Foreign[] = [
  { kind: 'an HDF5 file, such as a MED, CGNS or Exodus mesh', sign: /^.HDF\r?\n/s, advice: BY_MESHIO },
  {
    kind: 'an archive',
    sign: /^(PK\W\W|BZh\d|.7zXZ|7z\W\W|Rar!)/,
    advice: 'Unpack it first. Only a gzipped mesh is read directly.',
  },
  { kind: 'a compound document, such as a native CAD file', sign: /^\xd0\xcf\x11\xe0\xa1\xb1/, advice: EXPORT_STEP },
];
/** A download that went wrong has the name of what was wanted. */
const PLACEHOLDERS: Foreign[] = [
  { kind: 'a web page', sign: /^\s*<(!doctype html|html)/i, advice: 'Download the raw file instead.' },
  {
    kind: 'a Git LFS pointer',
    sign: /^version https:\/\/git-lfs/,
    advice: 'Fetch the file itself with "git lfs pull".',
  },
];
const SEARCHED_BYTES = 2048;

export function isBinaryStl(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return bytes.length > 84 && bytes.length === 84 + 50 * view.getUint32(80, true);
}

function bySign(kinds: Foreign[], bytes: Uint8Array): Foreign | undefined {
  // The header of a binary STL file may say anything.
  const start = isBinaryStl(bytes) ? '' : String.fromCharCode(...bytes.subarray(0, SEARCHED_BYTES));
  return kinds.find(({ sign }) => sign?.test(start));
}

/** Creo adds a version to the name, as in part.prt.3. */
function byExtension(name: string): Foreign | undefined {
  const whole = name.toLowerCase().replace(/\.\d+$/, '');
  const names = [whole, whole.replace(/\.gz$/, '')];
  return FOREIGN.find(({ extensions }) =>
    extensions?.split(' ').some((extension) => names.some((known) => known.endsWith(`.${extension}`))),
  );
}

function refuse(name: string, found: Foreign | undefined): void {
  if (found) throw new InputError(`${name} is ${found.kind}, which is not read here. ${found.advice}`);
}

/** Refuses a file whose content shows a format that is not read. Any other may still be read, whatever its name. */
export function refuseForeignContent(bytes: Uint8Array, name: string): void {
  const container = bySign(CONTAINERS, bytes);
  refuse(name, bySign([...PLACEHOLDERS, ...FOREIGN], bytes) ?? (container && (byExtension(name) ?? container)));
}

/** Refuses a file that no reader takes, if its name shows what it is. */
export function refuseForeignName(name: string): void {
  refuse(name, byExtension(name));
}
