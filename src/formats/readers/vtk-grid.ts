import { InputError } from '../../base/errors.js';
import type { Draft } from '../draft/draft.js';
import type { ElementType } from '../draft/element-type.js';
import type { Scanner } from '../scanner.js';
import { quoted } from '../text.js';
import { vtkType } from '../vtk-types.js';

/** A number as it is stored: 'f', 'i' or 'u', and its size in bytes. */
export interface ValueType {
  kind: string;
  size: number;
}

export function binaryValues(bytes: Uint8Array, { kind, size }: ValueType, littleEndian: boolean): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [low, high] = littleEndian ? [0, 4] : [4, 0];
  const readers: Record<string, (at: number) => number> = {
    f4: (at) => view.getFloat32(at, littleEndian),
    f8: (at) => view.getFloat64(at, littleEndian),
    i1: (at) => view.getInt8(at),
    u1: (at) => view.getUint8(at),
    i2: (at) => view.getInt16(at, littleEndian),
    u2: (at) => view.getUint16(at, littleEndian),
    i4: (at) => view.getInt32(at, littleEndian),
    u4: (at) => view.getUint32(at, littleEndian),
    i8: (at) => view.getInt32(at + high, littleEndian) * 2 ** 32 + view.getUint32(at + low, littleEndian),
  };
  const read = readers[kind + size] ?? readers.i8;
  const values = new Float64Array(Math.floor(bytes.length / size));
  for (let index = 0; index < values.length; index++) values[index] = read(index * size);
  return values;
}

export function textValues(scanner: Scanner, count: number, { kind }: ValueType): Float64Array {
  const values = new Float64Array(scanner.checkCount(count, 'values', 2));
  for (let index = 0; index < count; index++) values[index] = kind === 'f' ? scanner.real() : scanner.integer();
  return values;
}

/** An array with one value for each cell. It is decoded only if it may hold the regions. */
interface CellArray {
  name: string;
  isInteger: boolean;
  values(): Float64Array;
}

/** An unstructured grid, or one piece of it, from either of VTK's formats. */
export interface VtkGrid {
  points: Float64Array;
  connectivity: Float64Array;
  /** Where each cell's nodes end. */
  ends: Float64Array;
  types: Float64Array;
  cellArrays: CellArray[];
  /** Whether the file is from before VTK 9. */
  isOld: boolean;
}

/** Names under which programs store regions, the likeliest first. */
const REGION_NAMES = [
  /^region$|physical|^CellEntityIds$/i,
  /:ref$|^mat(erial)?s?[ _]?(ids?)?$|^attribute$|region|domain|marker|tags?$|geometrical/i,
];
const NEVER_REGIONS =
  /^vtk|global|pedigree|original|ghost|partition|rank|proc|^(cell|element)?[ _]?(ids?|index|number)$/i;

function regionArray(arrays: CellArray[], draft: Draft): Float64Array | undefined {
  const isUsable = (values: Float64Array): boolean =>
    values.some((value) => value !== 0) && values.every(Number.isSafeInteger);
  for (const pattern of REGION_NAMES) {
    for (const array of arrays.filter(({ name }) => pattern.test(name) && !/^vtk/.test(name))) {
      const values = array.values();
      // Gmsh writes −1 for an element in no group.
      if (array.name === 'CellEntityIds') values.set(values.map((value) => Math.max(value, 0)));
      if (isUsable(values)) return values;
    }
  }
  const guess = arrays.find(({ name, isInteger }) => isInteger && !NEVER_REGIONS.test(name));
  const values = guess?.values();
  if (!guess || !values || !isUsable(values) || new Set(values).size > 1000) return undefined;
  draft.warn(
    `${draft.name}: regions are taken from the cell array ${quoted(guess.name)}. To choose another, name it "region".`,
  );
  return values;
}

/** Vertices and polylines bound nothing. */
const IGNORED_TYPES = new Set([0, 1, 2, 4]);
/** A pixel and a voxel are a quadrilateral and a hexahedron with their corners in rows. */
const IN_ROWS = new Map([
  [8, 9],
  [11, 12],
]);
const ROW_ORDER = [0, 1, 3, 2, 4, 5, 7, 6];

export function addGrid({ points, connectivity, ends, types, cellArrays, isOld }: VtkGrid, draft: Draft): void {
  const fail = (cause: string): never => {
    throw new InputError(`${draft.name}: ${cause}`);
  };
  const regions = regionArray(cellArrays, draft);
  if (
    ends.length !== types.length ||
    (regions && regions.length !== types.length) ||
    (ends.at(-1) ?? 0) !== connectivity.length
  ) {
    fail('the arrays that describe the cells differ in length. Export the mesh again.');
  }
  const [offset, pointCount] = [draft.nodeNumbers.length, points.length / 3];
  for (let point = 0; point < pointCount; point++)
    draft.addNode(offset + point, points[3 * point], points[3 * point + 1], points[3 * point + 2]);
  const known = new Map<number, ElementType>();
  for (let cell = 0, start = 0; cell < types.length; start = ends[cell++]) {
    if (!(ends[cell] >= start && ends[cell] <= connectivity.length))
      fail(`the offset of cell ${cell} is out of order. Export the mesh again.`);
    if (IGNORED_TYPES.has(types[cell])) continue;
    const [count, plain] = [ends[cell] - start, IN_ROWS.get(types[cell])];
    const key = types[cell] * 2 ** 32 + count;
    let type = known.get(key);
    if (!type) {
      type =
        vtkType(plain ?? types[cell], count, isOld) ??
        fail(
          `cell ${cell}, of VTK type ${types[cell]} with ${count} points, is not supported. Apply ParaView's Tetrahedralize filter.`,
        );
      known.set(key, type);
    }
    const block = draft.block(type);
    draft.addElement(block, cell, regions ? draft.groups.labelOf(regions[cell]) : 0);
    for (let node = 0; node < count; node++)
      block.nodes.push(offset + connectivity[start + (plain ? ROW_ORDER[node] : node)]);
  }
}

/** meshio, and this program, keep a group's name as a field that holds its number and its dimension. */
export function nameGroup(name: string, values: Float64Array, draft: Draft): void {
  if (values.length === 2 && [1, 2, 3].includes(values[1])) draft.groups.setName(values[1], values[0], name);
}
