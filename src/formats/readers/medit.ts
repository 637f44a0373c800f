import type { Draft } from '../draft/draft.js';
import type { ElementType } from '../draft/element-type.js';
import { gmshTypeWith } from '../gmsh-types.js';
import type { Scanner } from '../scanner.js';
import { VTK_TYPES } from '../vtk-types.js';

/** Each kind of element by its keyword and by its code in a binary file. */
const ELEMENTS: { keyword: string; code: number; type: ElementType }[] = [
  { keyword: 'edges', code: 5, type: VTK_TYPES[3] },
  { keyword: 'triangles', code: 6, type: VTK_TYPES[5] },
  { keyword: 'quadrilaterals', code: 7, type: VTK_TYPES[9] },
  { keyword: 'tetrahedra', code: 8, type: VTK_TYPES[10] },
  { keyword: 'prisms', code: 9, type: VTK_TYPES[13] },
  { keyword: 'pentahedra', code: 9, type: VTK_TYPES[13] },
  { keyword: 'hexahedra', code: 10, type: VTK_TYPES[12] },
  { keyword: 'pyramids', code: 49, type: VTK_TYPES[14] },
  { keyword: 'edgesp2', code: 25, type: VTK_TYPES[21] },
  { keyword: 'trianglesp2', code: 24, type: VTK_TYPES[22] },
  { keyword: 'quadrilateralsq2', code: 27, type: VTK_TYPES[28] },
  { keyword: 'tetrahedrap2', code: 30, type: VTK_TYPES[24] },
];
const [DIMENSION_CODE, VERTICES_CODE, END_CODE] = [3, 4, 54];
/** Other curved elements have no agreed order of nodes. */
const OTHER_CURVED = /^(edges|triangles|quadrilaterals|tetrahedra|prisms|pyramids|hexahedra)[pq][2-9]/;
const OTHER_CURVED_CODES = new Set([33, 86, 87, 88, 89, 90, 91, 96, 97, 98, 99, 100, 101, 102, 103]);
const OTHER_CURVED_ADVICE = "the order of these curved elements' nodes is not known. Save the mesh in Gmsh's format.";

interface Values {
  integer(): number;
  real(): number;
}

function readVertices(scanner: Scanner, values: Values, dimension: number, draft: Draft): void {
  if (dimension !== 2 && dimension !== 3) scanner.fail('a Dimension of 2 or 3 must come before the vertices.');
  const count = scanner.checkCount(values.integer(), 'vertices', 2 * dimension);
  for (let vertex = 1; vertex <= count; vertex++) {
    draft.addNode(vertex, values.real(), values.real(), dimension === 3 ? values.real() : 0);
    values.integer();
  }
}

/** Gmsh 4.8 writes a curved element whole, in its own order, under the straight one's keyword. */
function typeOfRows(scanner: Scanner, named: ElementType): ElementType {
  if (scanner.binary || named.degree > 1 || !scanner.atNumber()) return named;
  const start = scanner.position;
  let fields = 0;
  for (; !scanner.atLineEnd(); fields++) scanner.skipWord();
  scanner.position = start;
  if (fields <= named.points.length + 1) return named;
  if (named.shape === 'tetrahedron' && fields === 11) return VTK_TYPES[24];
  return gmshTypeWith(named.shape, fields - 1) ?? named;
}

function readElements(scanner: Scanner, values: Values, named: ElementType, draft: Draft): void {
  const count = scanner.checkCount(values.integer(), 'elements', 2 * named.points.length);
  const type = typeOfRows(scanner, named);
  scanner.checkCount(count, 'elements', 2 * type.points.length);
  const block = draft.block(type, count);
  for (let element = 1; element <= count; element++) {
    for (let node = type.points.length; node > 0; node--) block.nodes.push(values.integer());
    draft.addElement(block, element, draft.groups.labelOf(values.integer()));
  }
}

export function readMedit(scanner: Scanner, draft: Draft): void {
  scanner.comment = '#'.charCodeAt(0);
  let dimension = 0;
  for (let keyword = ''; keyword !== 'end'; ) {
    if (scanner.atNumber()) scanner.unexpected('a keyword, after as many rows as the count above announces');
    keyword = scanner.word().toLowerCase();
    const type = ELEMENTS.find((kind) => kind.keyword === keyword)?.type;
    if (type) readElements(scanner, scanner, type, draft);
    else if (keyword === 'dimension') dimension = scanner.integer();
    else if (keyword === 'vertices') readVertices(scanner, scanner, dimension, draft);
    else if (OTHER_CURVED.test(keyword)) scanner.fail(OTHER_CURVED_ADVICE);
    else if (keyword) scanner.skipNumbers();
    else {
      draft.warn(`${draft.name} has no "End", so it may be truncated.`);
      return;
    }
  }
}

/** The .meshb form. Versions 2, 3 and 4 in turn widen reals, offsets and integers to 64 bits. */
export function readBinaryMedit(scanner: Scanner, draft: Draft): void {
  scanner.binary = true;
  scanner.littleEndian = scanner.int32() === 1;
  const version = scanner.int32();
  const values: Values = {
    integer: () => (version >= 4 ? scanner.int64() : scanner.int32()),
    real: () => (version >= 2 ? scanner.float64() : scanner.float32()),
  };
  let dimension = 0;
  for (let code = scanner.int32(); code !== END_CODE; code = scanner.int32()) {
    const next = version >= 3 ? scanner.int64() : scanner.int32();
    const type = ELEMENTS.find((kind) => kind.code === code)?.type;
    if (type) readElements(scanner, values, type, draft);
    else if (code === DIMENSION_CODE) dimension = scanner.int32();
    else if (code === VERTICES_CODE) readVertices(scanner, values, dimension, draft);
    else if (OTHER_CURVED_CODES.has(code)) scanner.fail(OTHER_CURVED_ADVICE);
    else if (next === 0) return;
    else if (next < scanner.position) scanner.fail('a section ends before it starts. Export the mesh again.');
    else scanner.take(next - scanner.position);
  }
}
