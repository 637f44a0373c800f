import { InputError } from '../../base/errors.js';
import type { Draft } from '../draft/draft.js';
import { elementType } from '../draft/element-type.js';
import type { Scanner } from '../scanner.js';
import { baseName, type OpenSibling } from '../source.js';

/** TetGen's, and Triangle's for flat meshes. */
const CELL_TYPES = [
  elementType('tetrahedron'),
  elementType('tetrahedron', '23 03 01 12 13 02'),
  elementType('triangle'),
  elementType('triangle', '12 02 01'),
];
const [SEGMENT, TRIANGLE] = [elementType('line'), elementType('triangle')];

/** The numbers on the next line that has any. */
function header(scanner: Scanner): number[] {
  const numbers = [scanner.integer()];
  while (numbers.length < 4 && !scanner.atLineEnd()) numbers.push(scanner.integer());
  return numbers;
}

function readNodes(scanner: Scanner, draft: Draft): number {
  const [count, dimension = 3, attributes = 0, markers = 0] = header(scanner);
  if (dimension !== 2 && dimension !== 3) scanner.fail(`the dimension is ${dimension}. It must be 2 or 3.`);
  for (let left = scanner.checkCount(count, 'nodes', 6); left > 0; left--) {
    draft.addNode(scanner.integer(), scanner.real(), scanner.real(), dimension === 3 ? scanner.real() : 0);
    if (attributes + markers > 0) scanner.skipLine();
  }
  return dimension;
}

/** Tells whether the cells are quadratic. meshio starts each block of cells with a header of its own. */
function readCells(scanner: Scanner, draft: Draft): boolean {
  let isQuadratic = false;
  do {
    const [count, nodeCount = 4, attributes = 0, excess] = header(scanner);
    if (excess !== undefined)
      scanner.fail('there are more elements than the first line announces. Export the mesh again.');
    const type =
      CELL_TYPES.find(({ points }) => points.length === nodeCount) ??
      scanner.fail(`no element has ${nodeCount} nodes. Export the mesh again.`);
    isQuadratic = type.degree === 2;
    const block = draft.block(type, scanner.checkCount(count, 'elements', 2 * nodeCount));
    for (let left = count; left > 0; left--) {
      const number = scanner.integer();
      for (let node = 0; node < nodeCount; node++) block.nodes.push(scanner.integer());
      draft.addElement(block, number, draft.groups.labelOf(attributes > 0 ? scanner.real() : 0));
      if (attributes > 1) scanner.skipLine();
    }
  } while (!scanner.atEnd());
  return isQuadratic;
}

function readFacets(scanner: Scanner, draft: Draft, dimension: number, isQuadratic: boolean): void {
  const [count, markers] = header(scanner);
  if (!markers) return;
  const type = dimension === 3 ? TRIANGLE : SEGMENT;
  const block = draft.block(type, scanner.checkCount(count, 'facets', 8));
  for (let left = count; left > 0; left--) {
    const number = scanner.integer();
    for (let corner = 0; corner < dimension; corner++) block.nodes.push(scanner.integer());
    for (let middle = isQuadratic && dimension === 3 ? 3 : 0; middle > 0; middle--) scanner.integer();
    draft.addElement(block, number, draft.groups.labelOf(scanner.integer()));
    scanner.skipLine();
  }
}

/** Reads NAME.node, NAME.ele and, if it is there, NAME.face (NAME.edge for a flat mesh), given any one of them. */
export function readTetgen(given: Scanner, draft: Draft, openSibling: OpenSibling): void {
  given.comment = '#'.charCodeAt(0);
  const [, stem, extension = ''] = /^(.*?)(?:\.(\w+?))?(?:\.gz)?$/is.exec(baseName(draft.name)) ?? [];
  const byHeader = ['', 'ele', 'face', 'ele', 'node'][header(given).length];
  const givenKind = /^(node|ele|face|edge)$/i.test(extension) ? extension.toLowerCase() : byHeader;
  given.position = 0;
  const open = (kind: string): Scanner | undefined => {
    if (kind === givenKind) return given;
    const scanner =
      openSibling(`${stem}.${kind}`) ??
      openSibling(`${stem}.${kind}.gz`) ??
      openSibling(`${stem}.${kind.toUpperCase()}`);
    if (scanner) scanner.comment = given.comment;
    return scanner;
  };
  const missing = (kind: string): never => {
    throw new InputError(
      `${draft.name} is one part of a TetGen mesh, and ${stem}.${kind} is missing. Give the two files together, in one folder.`,
    );
  };
  const dimension = readNodes(open('node') ?? missing('node'), draft);
  const isQuadratic = readCells(open('ele') ?? missing('ele'), draft);
  const facets = open(dimension === 3 ? 'face' : 'edge');
  if (facets) readFacets(facets, draft, dimension, isQuadratic);
}
