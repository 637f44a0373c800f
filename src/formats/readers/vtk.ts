import type { Draft } from '../draft/draft.js';
import type { Scanner } from '../scanner.js';
import { quoted } from '../text.js';
import { addGrid, binaryValues, nameGroup, textValues, type ValueType, type VtkGrid } from './vtk-grid.js';

const INT: ValueType = { kind: 'i', size: 4 };
const VALUE_SIZES = new Map(Object.entries({ char: 1, short: 2, int: 4, long: 8, float: 4, double: 8, vtkidtype: 4 }));

/** Attributes whose line is "KEYWORD name type", with their number of components. */
const PLAIN_ATTRIBUTES = new Map(
  Object.entries({ vectors: 3, normals: 3, tensors: 9, tensors6: 6, global_ids: 1, pedigree_ids: 1, edge_flags: 1 }),
);

class LegacyVtkReader {
  private readonly none = new Float64Array(0);
  private readonly grid: VtkGrid = {
    points: this.none,
    connectivity: this.none,
    ends: this.none,
    types: this.none,
    cellArrays: [],
    isOld: true,
  };
  private isBinary = false;
  /** What the attributes that follow belong to, and how many values each has. */
  private owner: 'dataset' | 'point_data' | 'cell_data' = 'dataset';
  private ownerCount = 0;

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {}

  read(): void {
    const { scanner, grid } = this;
    scanner.atEnd();
    grid.isOld = !/version\s*[5-9]/i.test(scanner.line());
    // The title may be empty or missing.
    const afterVersion = scanner.position;
    scanner.skipLine();
    if (!/^(ascii|binary)$/i.test(scanner.word())) scanner.position = afterVersion;
    else scanner.within(afterVersion, scanner.end).skipLine();
    this.isBinary = scanner.accept('BINARY');
    if (!this.isBinary) scanner.expect('ASCII');
    scanner.binary = this.isBinary;
    scanner.expect('DATASET');
    const dataset = scanner.word();
    if (dataset.toUpperCase() !== 'UNSTRUCTURED_GRID') {
      scanner.fail(
        `the data set is ${quoted(dataset)}, not an UNSTRUCTURED_GRID. Apply ParaView's Tetrahedralize filter, and save that.`,
      );
    }
    while (!scanner.atEnd()) this.readSection();
    if (grid.types === this.none) scanner.truncated();
    addGrid(grid, this.draft);
  }

  private readSection(): void {
    const { scanner, grid } = this;
    const start = scanner.position;
    const keyword = scanner.word().toLowerCase();
    const components = PLAIN_ATTRIBUTES.get(keyword);
    if (keyword === 'points') grid.points = this.values(3 * scanner.integer(), this.valueType())();
    else if (keyword === 'cells') this.readCells();
    else if (keyword === 'cell_types') grid.types = this.values(scanner.integer(), INT)();
    else if (keyword === 'point_data' || keyword === 'cell_data')
      [this.owner, this.ownerCount] = [keyword, scanner.integer()];
    else if (keyword === 'field') this.readField();
    else if (keyword === 'metadata') this.skipMetadata();
    else if (keyword === 'scalars') {
      const [name, type] = [scanner.word(), this.valueType()];
      const count = scanner.atLineEnd() ? 1 : scanner.integer();
      if (scanner.accept('LOOKUP_TABLE')) scanner.word();
      this.readArray(name, type, count, this.ownerCount);
    } else if (components) this.readArray(scanner.word(), this.valueType(), components, this.ownerCount);
    else if (keyword === 'texture_coordinates' || keyword === 'color_scalars' || keyword === 'lookup_table') {
      scanner.word();
      const count = scanner.integer() * (keyword === 'lookup_table' ? 4 : this.ownerCount);
      this.values(count, keyword === 'texture_coordinates' ? this.valueType() : { kind: 'u', size: 1 });
    } else scanner.within(start, scanner.end).unexpected('a keyword of VTK');
  }

  private valueType(): ValueType {
    const name = this.scanner.word();
    const [, unsigned, base, bits] =
      /^(?:vtktype)?(u|unsigned_)?(?:signed_)?([a-z]+?)(8|16|32|64)?$/.exec(name.toLowerCase()) ?? [];
    const size = bits ? Number(bits) / 8 : VALUE_SIZES.get(base);
    if (!size)
      this.scanner.fail(
        `values of type ${quoted(name)} are not supported. Save the mesh as .vtu, or without this array.`,
      );
    return { kind: base === 'float' || base === 'double' ? 'f' : unsigned ? 'u' : 'i', size };
  }

  /** Passes over an array, and gives a function that decodes it. Unwanted arrays may well hold "nan". */
  private values(count: number, type: ValueType): () => Float64Array {
    const { scanner } = this;
    if (this.isBinary) {
      scanner.skipLine();
      const start = scanner.take(scanner.checkCount(count, 'values', type.size) * type.size);
      const bytes = scanner.bytes.subarray(start, scanner.position);
      return () => binaryValues(bytes, type, false);
    }
    if (this.owner === 'dataset') {
      const values = textValues(scanner, count, type);
      return () => values;
    }
    const start = scanner.position;
    for (let left = scanner.checkCount(count, 'values', 2); left > 0; left--) scanner.skipWord();
    return () => textValues(scanner.within(start, scanner.end), count, type);
  }

  private readCells(): void {
    const { scanner, grid } = this;
    const [count, size] = [scanner.integer(), scanner.integer()];
    if (scanner.accept('OFFSETS')) {
      grid.ends = this.values(count, this.valueType())().subarray(1);
      if (scanner.accept('METADATA')) this.skipMetadata();
      scanner.expect('CONNECTIVITY');
      grid.connectivity = this.values(size, this.valueType())();
      return;
    }
    // Before version 5, each cell's nodes follow their count.
    const rows = this.values(size, INT)();
    const mismatch = (): never =>
      scanner.fail(`the cells do not add up to the ${count} and ${size} after CELLS. Export the mesh again.`);
    if (count < 0 || count > size) mismatch();
    grid.ends = new Float64Array(count);
    let [from, to] = [0, 0];
    for (let cell = 0; cell < count; cell++) {
      const end = from + 1 + rows[from++];
      if (!(end >= from && end <= size)) mismatch();
      while (from < end) rows[to++] = rows[from++];
      grid.ends[cell] = to;
    }
    if (from !== size) mismatch();
    grid.connectivity = rows.subarray(0, to);
  }

  private readArray(encodedName: string, type: ValueType, components: number, count: number): void {
    const name = encodedName.replaceAll('%20', ' ');
    const values = this.values(components * count, type);
    if (this.owner === 'dataset') nameGroup(name, values(), this.draft);
    if (this.owner === 'cell_data' && components === 1)
      this.grid.cellArrays.push({ name, isInteger: type.kind !== 'f', values });
  }

  private readField(): void {
    const { scanner } = this;
    scanner.word();
    for (let left = scanner.count('arrays', 4); left > 0; left--) {
      const [name, components, count] = [scanner.word(), scanner.integer(), scanner.integer()];
      if (scanner.accept('string')) this.skipStrings(components * count);
      else this.readArray(name, this.valueType(), components, count);
      if (scanner.accept('METADATA')) this.skipMetadata();
    }
  }

  /** A line each or, in a binary file, each after its length, whose top two bits say how long the length is. */
  private skipStrings(count: number): void {
    const { scanner } = this;
    scanner.skipLine();
    for (let left = scanner.checkCount(count, 'strings', 1); left > 0; left--) {
      if (!this.isBinary) {
        scanner.skipLine();
        continue;
      }
      const first = scanner.bytes[scanner.take(1)];
      let length = first & 63;
      for (let more = (8 >> (first >> 6)) - 1; more > 0; more--) length = 256 * length + scanner.bytes[scanner.take(1)];
      scanner.take(length);
    }
  }

  /** It runs to the next empty line. */
  private skipMetadata(): void {
    this.scanner.skipLine();
    while (this.scanner.line());
  }
}

export function readLegacyVtk(scanner: Scanner, draft: Draft): void {
  new LegacyVtkReader(scanner, draft).read();
}
