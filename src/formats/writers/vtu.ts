import { encodeBase64 } from '../base64.js';
import { lagrangeType, type Point } from '../draft/element-type.js';
import { xmlText } from '../escape.js';
import { type SimplexShape, vtkSimplex } from '../vtk-types.js';
import { ByteSink, joinBytes } from './byte-sink.js';
import { groupIds, groupsOf, reordered, type WrittenMesh } from './elements.js';

export interface DataArray {
  name: string;
  components: number;
  values: Float32Array | Float64Array | Int32Array | Uint8Array;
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

function typeName(values: DataArray['values']): string {
  if (values instanceof Uint8Array) return 'UInt8';
  return values instanceof Int32Array ? 'Int32' : `Float${8 * values.BYTES_PER_ELEMENT}`;
}

function writeArrays(sink: ByteSink, tag: string, arrays: DataArray[] = []): void {
  if (arrays.length === 0) return;
  sink.line(`<${tag}>`);
  for (const { name, components, values } of arrays) {
    const shape =
      (components > 1 ? ` NumberOfComponents="${components}"` : '') +
      (tag === 'FieldData' ? ` NumberOfTuples="${values.length / components}"` : '');
    sink.line(`<DataArray type="${typeName(values)}" Name="${xmlText(name)}"${shape} format="binary">`);
    const size = new Uint8Array(Uint32Array.of(values.byteLength).buffer);
    sink.append(encodeBase64(joinBytes([size, new Uint8Array(values.buffer, values.byteOffset, values.byteLength)])));
    sink.line('\n</DataArray>');
  }
  sink.line(`</${tag}>`);
}

function writeGrid(grid: Grid, blocks: Cells[]): Uint8Array {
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
  const sink = new ByteSink();
  sink.line('<?xml version="1.0"?>');
  sink.line('<VTKFile type="UnstructuredGrid" version="1.0" byte_order="LittleEndian" header_type="UInt32">');
  sink.line('<UnstructuredGrid>');
  writeArrays(sink, 'FieldData', grid.fieldData);
  sink.line(`<Piece NumberOfPoints="${grid.points.length / 3}" NumberOfCells="${cellCount}">`);
  writeArrays(sink, 'PointData', grid.pointData);
  writeArrays(sink, 'CellData', grid.cellData);
  writeArrays(sink, 'Points', [{ name: 'Points', components: 3, values: grid.points }]);
  const cellArrays = Object.entries({ connectivity, offsets, types }).map(([name, values]) => ({
    name,
    components: 1,
    values,
  }));
  writeArrays(sink, 'Cells', cellArrays);
  sink.line('</Piece>\n</UnstructuredGrid>\n</VTKFile>');
  return sink.finish();
}

/** An unstructured grid for ParaView. */
export function writeVtu(grid: Grid & Cells): Uint8Array {
  return writeGrid(grid, [grid]);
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
  return writeGrid(
    { points, cellData: [{ name: 'region', components: 1, values: regions }], fieldData },
    [cells, facets].map(({ shape, degree, nodes }) => ({ cellShape: shape, degree, connectivity: nodes })),
  );
}
