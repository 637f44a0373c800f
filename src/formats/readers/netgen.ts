import type { Draft } from '../draft/draft.js';
import { type ElementType, elementType } from '../draft/element-type.js';
import type { Scanner } from '../scanner.js';
import { quoted } from '../text.js';

/** Netgen tells elements apart by their number of nodes. */
const SURFACE_TYPES = [
  elementType('triangle'),
  elementType('quadrilateral'),
  elementType('triangle', '12 02 01'),
  elementType('quadrilateral', '01 23 30 12'),
];
const VOLUME_TYPES = [
  elementType('tetrahedron'),
  elementType('pyramid'),
  elementType('prism'),
  elementType('hexahedron'),
  elementType('tetrahedron', '01 02 03 12 13 23'),
  elementType('prism', '02 01 12 35 34 45'),
  elementType('pyramid', '01 32 30 12 04 14 24 34'),
  elementType('prism', '01 02 12 03 14 25 34 35 45'),
  elementType('hexahedron', '01 23 30 12 45 67 74 56 04 15 26 37'),
];
const SEGMENT = elementType('line');

export function readNetgen(scanner: Scanner, draft: Draft): void {
  scanner.comment = '#'.charCodeAt(0);
  const nextNode = (): number => scanner.integer();
  const readRows = (things: string, readRow: (number: number) => void): void => {
    const count = scanner.count(things, 1);
    for (let number = 1; number <= count; number++) readRow(number);
    if (scanner.atNumber()) scanner.unexpected(`a keyword after the last of the ${things}`);
  };
  /** Reads from the count of nodes on. The rest of the row places them on the geometry. */
  const readElement = (types: ElementType[], number: number, group: number): void => {
    const count = scanner.integer();
    const type =
      types.find(({ points }) => points.length === count) ??
      scanner.fail(`no element has ${count} nodes. Export the mesh again.`);
    draft.readElement(type, number, draft.groups.labelOf(group), nextNode);
    scanner.skipLine();
  };

  let dimension = 3;
  for (let keyword = scanner.word().toLowerCase(); keyword !== 'endmesh'; keyword = scanner.word().toLowerCase()) {
    if (keyword === 'dimension') dimension = scanner.integer();
    else if (keyword === 'points') {
      readRows('points', (number) =>
        draft.addNode(number, scanner.real(), scanner.real(), scanner.atLineEnd() ? 0 : scanner.real()),
      );
    } else if (keyword === 'volumeelements') {
      readRows('elements', (number) => readElement(VOLUME_TYPES, number, scanner.integer()));
    } else if (/^surfaceelements(gi|uv)?$/.test(keyword)) {
      readRows('elements', (number) => {
        const [_surface, condition, _inside, _outside] = [nextNode(), nextNode(), nextNode(), nextNode()];
        readElement(SURFACE_TYPES, number, condition);
      });
    } else if (/^edgesegments(gi2?)?$/.test(keyword) && dimension === 2) {
      readRows('segments', (number) => {
        const label = draft.groups.labelOf(scanner.integer());
        scanner.integer();
        draft.readElement(SEGMENT, number, label, nextNode);
        scanner.skipLine();
      });
    } else if (keyword === 'edgesegmentsgi3' && dimension === 2) {
      // The ends, their triangles and parameters on the geometry, and an edge descriptor that counts from 0.
      readRows('segments', (number) => {
        const [from, to] = [nextNode(), nextNode(), scanner.real(), scanner.real(), scanner.real(), scanner.real()];
        draft.readElement(SEGMENT, number, draft.groups.labelOf(scanner.integer() + 1), (end) => (end ? to : from));
        scanner.skipLine();
      });
    } else if (keyword === 'edgedescriptors') {
      readRows('descriptors', (number) => {
        scanner.atEnd();
        const name = scanner.line().replace(/^([-+\d.e]+(\s+|$)){6,8}/, '');
        if (dimension === 2 && name !== 'default' && !draft.groups.group(1, number).name)
          draft.groups.setName(1, number, name);
      });
    } else if (/^(cd[23]|identification)names$/.test(keyword)) {
      // A name could be taken for a keyword.
      readRows('names', () => {
        scanner.atEnd();
        scanner.skipLine();
      });
    } else if (keyword === 'materials' || keyword === 'bcnames') {
      const ofDimension = keyword === 'materials' ? dimension : dimension - 1;
      readRows('names', () => draft.groups.setName(ofDimension, scanner.integer(), scanner.line()));
    } else if (keyword === 'curvedelements') {
      draft.warn(
        `${draft.name}: Netgen's curvedelements are not read, so the cells are straight. To keep curvature, save the mesh after SecondOrder().`,
      );
    } else if (/^(volume|surface)elements/.test(keyword) || (keyword.startsWith('edgesegments') && dimension === 2)) {
      scanner.fail(`the layout of ${quoted(keyword)} is not known. Export the mesh from Netgen in Gmsh's format.`);
    } else if (keyword) scanner.skipNumbers();
    else {
      // Old versions write no "endmesh".
      draft.warn(`${draft.name} has no "endmesh", so it may be truncated.`);
      return;
    }
  }
}
