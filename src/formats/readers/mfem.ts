import type { Draft } from '../draft/draft.js';
import { elementType } from '../draft/element-type.js';
import { applySets, type NamedSet } from '../draft/named-sets.js';
import { NumberList } from '../draft/number-list.js';
import type { Scanner } from '../scanner.js';
import { quoted } from '../text.js';
import { type MfemElements, readCurvedElements } from './mfem-nodes.js';

/** By MFEM's geometry number. */
const TYPES = (
  ['point', 'line', 'triangle', 'quadrilateral', 'tetrahedron', 'hexahedron', 'prism', 'pyramid'] as const
).map((shape) => elementType(shape));

function readElements(scanner: Scanner, draft: Draft): MfemElements {
  const elements: MfemElements = { types: [], labels: new NumberList(), corners: new NumberList() };
  for (let left = scanner.count('elements', 3); left > 0; left--) {
    elements.labels.push(draft.groups.labelOf(scanner.integer()));
    const geometry = scanner.integer();
    const type = TYPES[geometry] ?? scanner.fail(`MFEM has no geometry ${geometry}. Export the mesh again.`);
    elements.types.push(type);
    for (let corner = type.points.length; corner > 0; corner--) elements.corners.push(scanner.integer());
  }
  return elements;
}

function addStraight({ types, labels, corners }: MfemElements, draft: Draft): void {
  let at = 0;
  const nextNode = (): number => corners.at(at++);
  for (let element = 0; element < types.length; element++)
    draft.readElement(types[element], element, labels.at(element), nextNode);
}

function readSets(scanner: Scanner, keyword: string): NamedSet[] {
  if (!scanner.accept(keyword)) return [];
  return Array.from({ length: scanner.count('sets', 2) }, () => {
    scanner.atEnd();
    const start = scanner.position;
    const close = scanner.bytes.indexOf('"'.charCodeAt(0), start + 1);
    if (close < 0 || close > scanner.lineEnd(start)) scanner.unexpected('a name in double quotes');
    scanner.position = close + 1;
    const members = Array.from({ length: scanner.count('attributes', 1) }, () => scanner.integer());
    return { name: scanner.text(start + 1, close), members };
  });
}

export function readMfem(scanner: Scanner, draft: Draft): void {
  scanner.comment = '#'.charCodeAt(0);
  scanner.atEnd();
  const kind = scanner.line();
  const refuse = (): never =>
    scanner.fail(
      `this ${quoted(kind)} is a NURBS, inline or non-conforming mesh, which is not supported. ` +
        'Save a conforming "MFEM mesh v1.0", after SetCurvature(2) if it is curved.',
    );
  if (!/^MFEM\s+mesh\s/i.test(kind)) refuse();
  scanner.expect('dimension');
  const dimension = scanner.integer();
  scanner.expect('elements');
  const cells = readElements(scanner, draft);
  applySets(readSets(scanner, 'attribute_sets'), [cells.labels.integers()], dimension, draft.groups);
  scanner.expect('boundary');
  const boundary = readElements(scanner, draft);
  applySets(readSets(scanner, 'bdr_attribute_sets'), [boundary.labels.integers()], dimension - 1, draft.groups);
  if (scanner.accept('vertex_parents')) refuse();
  scanner.expect('vertices');
  const vertexCount = scanner.count('vertices', 2);
  if (scanner.accept('nodes')) readCurvedElements(scanner, draft, cells, vertexCount);
  else {
    const axes = scanner.integer();
    if (axes !== 2 && axes !== 3) scanner.fail(`vertices have ${axes} coordinates. They must have 2 or 3.`);
    for (let vertex = 0; vertex < vertexCount; vertex++)
      draft.addNode(vertex, scanner.real(), scanner.real(), axes === 3 ? scanner.real() : 0);
    addStraight(cells, draft);
  }
  if (scanner.atNumber()) scanner.unexpected('the end of the mesh');
  addStraight(boundary, draft);
}
