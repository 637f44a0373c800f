// COMSOL's text format, as in the chapter "The COMSOL File Formats" of its Programming Reference Manual.
import type { Draft } from '../draft/draft.js';
import { dimensionOf, lagrangeType, type Point, SHAPES, type ShapeName } from '../draft/element-type.js';
import { applySets, type NamedSet } from '../draft/named-sets.js';
import { cornersFirst, type NodeOrder, pushRow } from '../draft/node-order.js';
import type { Scanner } from '../scanner.js';
import { counted, quoted } from '../text.js';

const SHAPE_NAMES = new Map<string, ShapeName>([
  ['vtx', 'point'],
  ['edg', 'line'],
  ['tri', 'triangle'],
  ['quad', 'quadrilateral'],
  ['tet', 'tetrahedron'],
  ['pyr', 'pyramid'],
  ['prism', 'prism'],
  ['hex', 'hexahedron'],
]);
/** The first version of the class Mesh without parameters and up/down pairs, and the first with a geometric model. */
const PLAIN_VERSION = 4;
const MODEL_VERSION = 8;
const EXPORT_MESH = 'In COMSOL, right-click the mesh, choose Export, and include its domain elements.';

/** The corners, and then the further nodes, each in rows: x runs fastest and z slowest. */
function orderOf(shape: ShapeName, degree: number): NodeOrder {
  const { points } = lagrangeType(shape, degree);
  const cornerCount = SHAPES[shape].corners.length;
  const inRows = (list: Point[]): Point[] => list.sort((a, b) => a[2] - b[2] || a[1] - b[1] || a[0] - b[0]);
  const listed = [...inRows(points.slice(0, cornerCount)), ...inRows(points.slice(cornerCount))];
  return cornersFirst({ shape, degree, points: listed });
}

/** A file may hold several meshes. The vertices and entities of each are numbered after those before it. */
interface MeshObject {
  /** The number of coordinates. */
  axes: number;
  /** By dimension. */
  lastEntities: number[];
}

class ComsolReader {
  private readonly orders = new Map<string, NodeOrder>();
  private readonly meshes = new Map<string, MeshObject>();
  /** By dimension. */
  private readonly lastEntities = [0, 0, 0, 0];
  private readonly selections: NamedSet[][] = [[], [], [], []];

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {}

  read(): void {
    const { scanner, draft } = this;
    scanner.expect('0');
    scanner.expect('1');
    const tags = Array.from({ length: scanner.count('tags', 1) }, () => this.string());
    const types = Array.from({ length: scanner.count('types', 1) }, () => this.string());
    for (const object of types.keys()) {
      for (let field = 0; field < 3; field++) scanner.integer();
      const kind = this.string();
      if (/^mesh$/i.test(kind)) this.readMesh(tags[object]);
      else if (/^selection$/i.test(kind)) this.readSelection();
      else if (/^geom\d/i.test(kind)) {
        scanner.fail(`this is a COMSOL geometry, not a mesh. ${EXPORT_MESH} Or export the geometry as STEP or STL.`);
      } else scanner.fail(`objects of COMSOL's class ${quoted(kind)} are not read. ${EXPORT_MESH}`);
    }
    if (!scanner.atEnd()) scanner.unexpected(`the end of the file, after its ${counted(types.length, 'object')}`);
    for (const [dimension, sets] of this.selections.entries()) {
      const blocks = [...draft.blocks.values()].filter(({ type }) => dimensionOf(type) === dimension);
      applySets(
        sets,
        blocks.map(({ labels }) => labels.integers()),
        dimension,
        draft.groups,
      );
    }
  }

  /** A length, a blank and the text, which may hold blanks and #. */
  private string(): string {
    const { scanner } = this;
    const length = scanner.checkCount(scanner.integer(), 'characters', 1);
    if (length === 0) return '';
    const isPadded = (at: number): boolean => scanner.bytes[at + length] > 32 && scanner.bytes[at] <= 32;
    let start = scanner.position + 1;
    while (isPadded(start)) start++;
    const [end, lineEnd] = [start + length, scanner.lineEnd(start)];
    scanner.position = start;
    // Beyond ASCII the length may count bytes or characters, so there the line decides.
    if (end > lineEnd || scanner.bytes.subarray(start, end).some((byte) => byte > 127))
      return scanner
        .line()
        .replace(/\s#[^#]*$/, '')
        .trim();
    scanner.position = end;
    return scanner.text(start, end);
  }

  /** The line of the next value, with its comment. */
  private nextLine(): string {
    const { scanner } = this;
    scanner.atEnd();
    return scanner.text(scanner.position, scanner.lineEnd(scanner.position));
  }

  /** The cells tell all that the model does. Its lists have no lengths, so the comment after them shows their end. */
  private skipGeometricModel(axes: number): void {
    const { scanner } = this;
    if (scanner.integer() === 0) return;
    const start = scanner.position;
    // The search ends at the first string, which names an element type.
    for (let line = this.nextLine(); !/^\d+\s+[a-z]/i.test(line); line = this.nextLine()) {
      if (/number of mesh (vertices|points)/i.test(line)) return;
      if (line === '') scanner.truncated();
      scanner.skipLine();
    }
    scanner.position = start;
    for (let left = scanner.count('dimensions', 1); left > 0; left--) scanner.integer();
    // Whether voids are labelled, and boundaries have domains; isolated edges, in 3D; isolated vertices.
    for (let flag = 0; flag <= axes; flag++) {
      if (scanner.integer() !== 0)
        scanner.fail("the geometric model cannot be read without COMSOL's comments. Export the mesh again.");
    }
  }

  private readMesh(tag: string): void {
    const { scanner, draft } = this;
    const version = scanner.integer();
    const axes = scanner.integer();
    if (axes === 0) return;
    if (axes !== 2 && axes !== 3) scanner.fail(`the space dimension is ${axes}. It must be 2 or 3.`);
    const mesh = { axes, lastEntities: [...this.lastEntities] };
    this.meshes.set(tag, mesh);
    if (version >= MODEL_VERSION) this.skipGeometricModel(axes);
    const count = scanner.count('vertices', axes);
    const lowest = version < MODEL_VERSION || /lowest/i.test(this.nextLine()) ? scanner.integer() : 0;
    const shift = draft.nodeNumbers.length;
    for (let vertex = 0; vertex < count; vertex++)
      draft.addNode(shift + vertex, scanner.real(), scanner.real(), axes === 3 ? scanner.real() : 0);
    const nextVertex = (): number => {
      const vertex = scanner.integer();
      if (vertex >= lowest && vertex < lowest + count) return shift + vertex - lowest;
      return scanner.fail(
        `there is no vertex ${vertex}: they run from ${lowest} to ${lowest + count - 1}. Export the mesh again.`,
      );
    };
    for (let left = scanner.count('element types', 4); left > 0; left--) this.readElements(mesh, version, nextVertex);
  }

  private readOrder(): NodeOrder {
    const { scanner } = this;
    const name = this.string().toLowerCase();
    const shape =
      SHAPE_NAMES.get(name.replace(/2$/, '')) ??
      scanner.fail(`COMSOL has no element type ${quoted(name)}. Is the count of vertices or elements above wrong?`);
    const order = this.orders.get(name) ?? orderOf(shape, name.endsWith('2') ? 2 : 1);
    this.orders.set(name, order);
    const count = scanner.integer();
    if (count !== order.places.length)
      scanner.fail(`a ${quoted(name)} has ${order.places.length} vertices, not ${count}. Export the mesh again.`);
    return order;
  }

  private readElements(mesh: MeshObject, version: number, nextVertex: () => number): void {
    const { scanner, draft } = this;
    const order = this.readOrder();
    const row = new Float64Array(order.places.length);
    const count = scanner.count('elements', row.length);
    const block = draft.block(order.type, count);
    const first = block.labels.length;
    for (let element = 1; element <= count; element++) {
      for (let at = 0; at < row.length; at++) row[at] = nextVertex();
      pushRow(block, order, row);
      draft.addElement(block, first + element, 0);
    }

    const line = this.nextLine();
    const hasParameters = /parameter/i.test(line) || (version < PLAIN_VERSION && !/domains|entit/i.test(line));
    if (hasParameters) {
      // The values to a row depend on the entity as well as on this count.
      scanner.integer();
      this.skipRows('parameters');
    }
    const labelled = scanner.count('entity indices', 1);
    if (labelled !== 0 && labelled !== count)
      scanner.fail(`${counted(count, 'element')} have ${labelled} entity indices. Export the mesh again.`);
    const dimension = dimensionOf(order.type);
    for (let element = 0; element < labelled; element++) {
      const id = this.readEntity(mesh, dimension);
      this.lastEntities[dimension] = Math.max(this.lastEntities[dimension], id);
      if (dimension >= mesh.axes - 1) block.labels.set(first + element, draft.groups.labelOf(id));
    }
    if (hasParameters) this.skipRows('up/down pairs');
  }

  private skipRows(things: string): void {
    const { scanner } = this;
    for (let left = scanner.count(things, 1); left > 0; left--) {
      if (!scanner.atNumber()) scanner.unexpected(`a row of ${things}`);
      scanner.skipLine();
    }
  }

  /** The file counts all but domains from 0, and COMSOL's desktop counts everything from 1. Voids are in no group. */
  private readEntity({ axes, lastEntities }: MeshObject, dimension: number): number {
    const shown = this.scanner.integer() + (dimension < axes ? 1 : 0);
    return shown > 0 ? shown + lastEntities[dimension] : 0;
  }

  private readSelection(): void {
    const { scanner } = this;
    scanner.integer();
    const name = this.string();
    const tag = this.string();
    const mesh =
      this.meshes.get(tag) ??
      (this.meshes.size === 1 ? [...this.meshes.values()][0] : undefined) ??
      scanner.fail(`the selection ${quoted(name)} is of ${quoted(tag)}, which is no mesh above it. ${EXPORT_MESH}`);
    const dimension = scanner.integer();
    const members = Array.from({ length: scanner.count('entities', 1) }, () => this.readEntity(mesh, dimension));
    if (dimension >= mesh.axes - 1) this.selections[dimension]?.push({ name, members: members.filter(Boolean) });
  }
}

export function readComsol(scanner: Scanner, draft: Draft): void {
  scanner.comment = '#'.charCodeAt(0);
  draft.noVolumeAdvice = `Mesh the domains. ${EXPORT_MESH}`;
  new ComsolReader(scanner, draft).read();
}
