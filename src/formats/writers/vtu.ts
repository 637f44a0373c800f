import { encodeBase64 } from '../base64.js';
import { lagrangeType, type Point } from '../draft/element-type.js';
import { xmlText } from '../escape.js';
import { type SimplexShape, vtkSimplex } from '../vtk-types.js';
import { joinBytes } from './byte-sink.js';
import { groupIds, groupsOf, reordered, type WrittenMesh } from './elements.js';
import type { Naming } from './names.js';

export const VTU_NAMING: Naming = { forbidden: /[\p{Cc}\p{Cs}\ufffe\uffff]/gu, longest: Infinity };

type Values = Float32Array | Float64Array | Int32Array | Uint8Array;

export interface DataArray {
  name: string;
  components: number;
  /** A function is called when the array's turn comes, so that only one need be in memory. */
  values: Values | (() => Values);
}

interface Cells {
  cellShape: SimplexShape;
  degree: number;
  /** The points of each cell, in the order of `cellPoints`, which is Gmsh's. */
  connectivity: Int32Array;
}

interface Grid {
  /** x, y, z of each point. */
  points: Float32Array | Float64Array;
  pointData?: DataArray[];
  cellData?: DataArray[];
  /** Values that belong to the whole grid, such as frequencies. */
  fieldData?: DataArray[];
}

/** Where each point of a cell lies: x, y and z are its barycentric coordinates of corners 1, 2 and 3. */
export function cellPoints(cellShape: SimplexShape, degree: number): Point[] {
  return lagrangeType(cellShape, degree).points;
}

function typeName(values: Values): string {
  if (values instanceof Uint8Array) return 'UInt8';
  return values instanceof Int32Array ? 'Int32' : `Float${8 * values.BYTES_PER_ELEMENT}`;
}

function lines(...texts: string[]): Uint8Array {
  return new TextEncoder().encode(`${texts.join('\n')}\n`);
}

function* arrayPieces(tag: string, arrays: DataArray[] = []): Generator<Uint8Array> {
  if (arrays.length === 0) return;
  yield lines(`<${tag}>`);
  for (const { name, components, values: given } of arrays) {
    const values = typeof given === 'function' ? given() : given;
    const shape =
      (components > 1 ? ` NumberOfComponents="${components}"` : '') +
      (tag === 'FieldData' ? ` NumberOfTuples="${values.length / components}"` : '');
    yield lines(`<DataArray type="${typeName(values)}" Name="${xmlText(name)}"${shape} format="binary">`);
    const size = new Uint8Array(Uint32Array.of(values.byteLength).buffer);
    yield encodeBase64(joinBytes([size, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)]));
    yield lines('', '</DataArray>');
  }
  yield lines(`</${tag}>`);
}

function* gridPieces(grid: Grid, blocks: Cells[]): Generator<Uint8Array> {
  const kinds = blocks.map((block) => ({ ...block, ...vtkSimplex(block.cellShape, block.degree) }));
  const cellCount = kinds.reduce((sum, { connectivity, type }) => sum + connectivity.length / type.points.length, 0);
  const connectivity = new Int32Array(blocks.reduce((sum, block) => sum + block.connectivity.length, 0));
  const offsets = new Int32Array(cellCount);
  const types = new Uint8Array(cellCount);
  let [cell, offset] = [0, 0];
  for (const kind of kinds) {
    connectivity.set(reordered(kind.connectivity, kind.type), offset);
    for (const end = offset + kind.connectivity.length; offset < end; cell++) {
      offset += kind.type.points.length;
      offsets[cell] = offset;
      types[cell] = kind.number;
    }
  }
  yield lines('<?xml version="1.0"?>');
  yield lines('<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">');
  yield lines('<UnstructuredGrid>');
  yield* arrayPieces('FieldData', grid.fieldData);
  yield lines(`<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${cellCount}">`);
  yield* arrayPieces('PointData', grid.pointData);
  yield* arrayPieces('CellData', grid.cellData);
  yield* arrayPieces('Points', [{ name: 'Points', components: 3, values: grid.points }]);
  const cellArrays = Object.entries({ connectivity, offsets, types }).map(([name, values]) => ({
    name,
    components: 1,
    values,
  }));
  yield* arrayPieces('Cells', cellArrays);
  yield lines('</Piece>\n</UnstructuredGrid>\n</VTKFile>');
}

/** An unstructured grid for ParaView, as pieces to be written in turn. */
export function vtuPieces(grid: Grid & Cells): Iterable<Uint8Array> {
  return gridPieces(grid, [grid]);
}

export function writeVtu(grid: Grid & Cells): Uint8Array {
  return joinBytes([...vtuPieces(grid)]);
}

/** Takes a singly tagged mesh. Each name is a field that holds the group's number and dimension, as in meshio. */
export function writeVtuMesh({ points, cells, facets }: WrittenMesh): Uint8Array {
  const regions = new Int32Array(cells.combinationOf.length + facets.combinationOf.length);
  regions.set(groupIds(cells));
  regions.set(groupIds(facets), cells.combinationOf.length);
  const fieldData = [cells, facets].flatMap((elements) =>
    groupsOf(elements).flatMap(({ id, name }) =>
      name ? [{ name, components: 1, values: Int32Array.of(id, elements.dimension) }] : [],
    ),
  );
  const pieces = gridPieces(
    { points, cellData: [{ name: 'region', components: 1, values: regions }], fieldData },
    [cells, facets].map(({ shape, degree, nodes }) => ({ cellShape: shape, degree, connectivity: nodes })),
  );
  return joinBytes([...pieces]);
}
