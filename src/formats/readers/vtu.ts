import { decodeBase64 } from '../base64.js';
import { unpackedLimit, unpackZlib } from '../compression/deflate.js';
import { unpackLz4 } from '../compression/lz4.js';
import { unpackXz } from '../compression/xz.js';
import type { Draft } from '../draft/draft.js';
import { RealList } from '../draft/number-list.js';
import type { Scanner } from '../scanner.js';
import { counted, quoted } from '../text.js';
import { addGrid, binaryValues, nameGroup, type ValueType } from './vtk-grid.js';
import { childrenNamed, readXml, type XmlElement } from './xml.js';

/** Each fills `target` exactly, or tells that the data are damaged. */
const UNPACKERS = new Map<string, (packed: Uint8Array, target: Uint8Array) => boolean>([
  ['vtkZLibDataCompressor', unpackZlib],
  ['vtkLZ4DataCompressor', unpackLz4],
  ['vtkLZMADataCompressor', unpackXz],
]);

function valueType(name = ''): ValueType | undefined {
  const [, kind, bits] = /^(?:(int|uint)(?=8|16)|(float|int|uint))(8|16|32|64)$/i.exec(name)?.filter(Boolean) ?? [];
  return kind ? { kind: kind[0].toLowerCase(), size: Number(bits) / 8 } : undefined;
}

/** Decodes the data arrays of one file. */
class ArrayReader {
  private readonly littleEndian: boolean;
  private readonly sizeType: ValueType;
  private readonly compressor: string;
  private readonly appended?: { start: number; isRaw: boolean; nextOffsets: Map<number, number> };
  private bytesLeft: number;

  constructor(
    private readonly scanner: Scanner,
    file: XmlElement,
  ) {
    this.littleEndian = file.attributes.get('byte_order') !== 'BigEndian';
    this.sizeType = { kind: 'u', size: file.attributes.get('header_type') === 'UInt64' ? 8 : 4 };
    this.compressor = file.attributes.get('compressor') ?? '';
    this.bytesLeft = unpackedLimit(scanner.bytes.length);
    const [section] = childrenNamed(file, 'AppendedData');
    if (!section) return;
    const mark = scanner.within(section.start, scanner.bytes.length).find('_');
    if (mark < 0) scanner.truncated();
    const offsetsIn = ({ attributes, children }: XmlElement): number[] => [
      Number(attributes.get('offset')),
      ...children.flatMap(offsetsIn),
    ];
    const offsets = offsetsIn(file)
      .filter(Number.isInteger)
      .sort((a, b) => a - b);
    const nextOffsets = new Map(offsets.map((offset, index) => [offset, offsets[index + 1]]));
    this.appended = { start: mark + 1, isRaw: section.attributes.get('encoding') === 'raw', nextOffsets };
  }

  read(array: XmlElement): Float64Array {
    const { attributes, start, end } = array;
    const type = valueType(attributes.get('type')) ?? this.fail(array, 'does not hold numbers');
    if (/^(binary|appended)$/.test(attributes.get('format') ?? ''))
      return binaryValues(this.unpack(array, this.stored(array)), type, this.littleEndian);
    const values = new RealList();
    for (this.scanner.within(start, end); !this.scanner.atEnd(); )
      values.push(type.kind === 'f' ? this.scanner.real() : this.scanner.integer());
    return values.values();
  }

  fail(array: XmlElement, cause: string): never {
    this.scanner.position = array.start;
    this.scanner.fail(
      `the array ${quoted(array.attributes.get('Name') ?? '')} ${cause}. Copy or export the mesh again.`,
    );
  }

  /** The array's header and data, and perhaps more. */
  private stored(array: XmlElement): Uint8Array {
    const { scanner, appended } = this;
    let text = scanner.bytes.subarray(array.start, array.end);
    if (array.attributes.get('format') === 'appended') {
      const offset = Number(array.attributes.get('offset'));
      if (!appended || !(Number.isInteger(offset) && offset >= 0)) this.fail(array, 'has no appended data');
      const next = appended.nextOffsets.get(offset) ?? Infinity;
      text = scanner.bytes.subarray(appended.start + offset, appended.start + next);
      if (appended.isRaw) return text;
      const close = text.indexOf('<'.charCodeAt(0));
      if (close >= 0) text = text.subarray(0, close);
      // Many arrays could point at one long text.
      this.spend(array, Math.floor(text.length / 4));
    }
    return decodeBase64(text) ?? this.fail(array, 'is not valid Base64');
  }

  private unpack(array: XmlElement, stored: Uint8Array): Uint8Array {
    let at = 0;
    const take = (count: number): Uint8Array => {
      if (!(count >= 0 && at + count <= stored.length)) this.fail(array, 'is truncated');
      at += count;
      return stored.subarray(at - count, at);
    };
    const sizes = (count: number): Float64Array =>
      binaryValues(take(count * this.sizeType.size), this.sizeType, this.littleEndian);
    if (!this.compressor) return take(this.spend(array, sizes(1)[0]));
    const unpackBlock =
      UNPACKERS.get(this.compressor) ??
      this.fail(array, `is packed by ${quoted(this.compressor)}, not by zlib, LZ4 or LZMA`);
    const [blockCount, blockSize, lastSize] = sizes(3);
    const packedSizes = sizes(blockCount);
    if (blockSize < 0 || lastSize < 0) this.fail(array, 'is damaged');
    const bytes = new Uint8Array(
      this.spend(array, blockCount && (blockCount - 1) * blockSize + (lastSize || blockSize)),
    );
    for (const [block, packedSize] of packedSizes.entries()) {
      const target = bytes.subarray(block * blockSize, block < blockCount - 1 ? (block + 1) * blockSize : bytes.length);
      if (!unpackBlock(take(packedSize), target)) this.fail(array, 'is damaged');
    }
    return bytes;
  }

  private spend(array: XmlElement, byteCount: number): number {
    this.bytesLeft -= byteCount;
    if (this.bytesLeft < 0)
      this.fail(array, `claims ${counted(byteCount, 'byte')}, which is past the limit for a file of this size`);
    return byteCount;
  }
}

function readPiece(piece: XmlElement, arrays: ArrayReader, isOld: boolean, scanner: Scanner, draft: Draft): void {
  const arraysIn = (section: string): XmlElement[] => childrenNamed(childrenNamed(piece, section)[0], 'DataArray');
  const [pointCount, cellCount] = ['NumberOfPoints', 'NumberOfCells'].map((name) => Number(piece.attributes.get(name)));
  if (cellCount === 0) return;
  const required = (array: XmlElement | undefined, name: string, count?: number): Float64Array => {
    if (!array)
      return scanner
        .within(piece.start, scanner.bytes.length)
        .fail(`this piece has no ${name}. Export the mesh again.`);
    const values = arrays.read(array);
    if (count !== undefined && values.length !== count)
      arrays.fail(array, `has ${counted(values.length, 'value')}, where ${count} are announced`);
    return values;
  };
  const cells = (name: string, count?: number): Float64Array =>
    required(
      arraysIn('Cells').find(({ attributes }) => attributes.get('Name')?.toLowerCase() === name),
      name,
      count,
    );
  const cellArrays = arraysIn('CellData').flatMap((array) => {
    const [name = '', type, components = '1'] = ['Name', 'type', 'NumberOfComponents'].map((key) =>
      array.attributes.get(key),
    );
    const kind = valueType(type)?.kind;
    return kind && Number(components) === 1
      ? [{ name, isInteger: kind !== 'f', values: () => required(array, name, cellCount) }]
      : [];
  });
  const points = required(arraysIn('Points')[0], 'points', 3 * pointCount);
  addGrid(
    {
      points,
      connectivity: cells('connectivity'),
      ends: cells('offsets', cellCount),
      types: cells('types', cellCount),
      cellArrays,
      isOld,
    },
    draft,
  );
}

export function readVtu(scanner: Scanner, draft: Draft): void {
  const file = readXml(scanner);
  const [grid] = childrenNamed(file, 'UnstructuredGrid');
  if (!grid) {
    scanner.position = 0;
    scanner.fail(
      `this is a VTK ${quoted(file.attributes.get('type') ?? '')}, not an UnstructuredGrid. Apply ParaView's Tetrahedralize filter, and save that as one .vtu file.`,
    );
  }
  const arrays = new ArrayReader(scanner, file);
  const isOld = !(Number(file.attributes.get('version')) >= 2.1);
  for (const piece of childrenNamed(grid, 'Piece')) readPiece(piece, arrays, isOld, scanner, draft);
  for (const field of childrenNamed(childrenNamed(grid, 'FieldData')[0], 'DataArray')) {
    if (/^u?int/i.test(field.attributes.get('type') ?? ''))
      nameGroup(field.attributes.get('Name') ?? '', arrays.read(field), draft);
  }
}
