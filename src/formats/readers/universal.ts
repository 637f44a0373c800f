// The I-DEAS universal file (UNV), as Salome, Gmsh and NX write it: numbered datasets, each between two lines of −1.
import { InputError } from '../../base/errors.js';
import type { Draft, DraftBlock } from '../draft/draft.js';
import { dimensionOf } from '../draft/element-type.js';
import { pushRow } from '../draft/node-order.js';
import { NumberList } from '../draft/number-list.js';
import { positionFinder } from '../draft/numbering.js';
import type { Scanner } from '../scanner.js';
import { counted, quoted } from '../text.js';
import { isBeam, isDiscrete, orderOf } from './universal-elements.js';

/** Where an element's first record has its descriptor and its two tables, and how many fields it and a beam's have. */
interface ElementRecord {
  descriptor: number;
  property: number;
  material: number;
  fields: number;
  beamFields: number;
}

const ELEMENT_DATASETS = new Map<number, ElementRecord>([
  [2412, { descriptor: 1, property: 2, material: 3, fields: 6, beamFields: 3 }],
  [780, { descriptor: 1, property: 3, material: 5, fields: 8, beamFields: 5 }],
  [71, { descriptor: 2, property: 3, material: 4, fields: 7, beamFields: 0 }],
]);
const NODE_DATASETS = [2411, 781, 15];
const UNIT_DATASETS = [164, 156];
const COORDINATE_SYSTEMS = 2420;
/** With the number of fields for each member. */
const GROUP_DATASETS = new Map([
  ...[752, 2417, 2429, 2430, 2432].map((dataset) => [dataset, 2] as const),
  ...[2435, 2452, 2467, 2477].map((dataset) => [dataset, 4] as const),
]);
/** The entity type of a group's member that is an element. */
const ELEMENT_MEMBER = 8;
/** The mark between datasets ends in column 6, and a value of −1 further right. */
const MARK_COLUMNS = 6;

interface FileGroup {
  number: number;
  name: string;
  elements: NumberList;
}

type Table = 'properties' | 'materials';
/** With the numbers of each element's physical property table and material table. */
type TabledBlock = DraftBlock & Record<Table, NumberList>;

class UniversalReader {
  private readonly groups: FileGroup[] = [];
  private readonly blocks = new Map<DraftBlock, TabledBlock>();
  /** Also of the elements that are passed over. */
  private readonly elementNumbers = new NumberList();
  private markColumns = MARK_COLUMNS;
  private isSalome = false;

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {}

  read(): void {
    const { scanner, draft } = this;
    while (!scanner.atEnd()) {
      scanner.expect('-1');
      this.markColumns = Math.max(MARK_COLUMNS, this.column());
      // A binary dataset has a letter after its number.
      const dataset = Number.parseInt(scanner.word(), 10);
      if (Number.isNaN(dataset)) scanner.unexpected("a dataset's number");
      scanner.skipLine();
      const [record, memberFields] = [ELEMENT_DATASETS.get(dataset), GROUP_DATASETS.get(dataset)];
      if (NODE_DATASETS.includes(dataset)) this.readNodes(dataset);
      else if (record) while (!this.acceptMark()) this.readElement(record);
      else if (memberFields) while (!this.acceptMark()) this.readGroup(memberFields);
      else {
        if (UNIT_DATASETS.includes(dataset)) this.readUnit();
        if (dataset === COORDINATE_SYSTEMS) this.readPartName();
        while (!this.acceptMark()) scanner.skipLine();
      }
    }
    draft.hasEndMark = true;
    // Salome has no units, and writes metres whatever its numbers mean.
    if (this.isSalome && draft.unit === 1) draft.unit = undefined;
    this.warnOfMissingMembers();
    for (const dimension of [1, 2, 3]) {
      const blocks = [...this.blocks.values()].filter(({ type }) => dimensionOf(type) === dimension);
      if (!this.labelByGroups(blocks, dimension)) this.labelByTables(blocks);
    }
  }

  private column(): number {
    const { bytes, position } = this.scanner;
    let start = position;
    while (start > 0 && bytes[start - 1] >= 32) start--;
    return position - start;
  }

  /** Takes the end of a dataset, if that comes next. */
  private acceptMark(): boolean {
    const { scanner } = this;
    if (scanner.atEnd()) scanner.truncated();
    const start = scanner.position;
    if (scanner.bytes[start] !== '-'.charCodeAt(0)) return false;
    if (scanner.accept('-1') && this.column() <= this.markColumns && scanner.atLineEnd()) return true;
    scanner.position = start;
    return false;
  }

  private readPartName(): void {
    const { scanner } = this;
    const start = scanner.position;
    scanner.skipLine();
    this.isSalome ||= scanner.accept('SMESH_Mesh');
    scanner.position = start;
  }

  /** The file's lengths are divided by its factor to give metres. */
  private readUnit(): void {
    const { scanner } = this;
    scanner.atEnd();
    scanner.skipLine();
    const factor = scanner.real('the factor for lengths');
    if (!(factor > 0)) scanner.fail(`the factor for lengths is ${factor}. Export the mesh again, in millimetres.`);
    this.draft.unit = 1 / factor;
  }

  /** Dataset 2411 is in the part's coordinates. In the older ones each node names the system that it is given in. */
  private readNodes(dataset: number): void {
    const { scanner, draft } = this;
    let firstSystem: number | undefined;
    while (!this.acceptMark()) {
      const [number, system] = [scanner.integer(), scanner.integer(), scanner.integer(), scanner.integer()];
      firstSystem ??= system;
      if (dataset !== 2411 && system !== firstSystem) {
        scanner.fail(
          `nodes are given in the coordinate systems ${firstSystem} and ${system}. Export them in one, as dataset 2411.`,
        );
      }
      draft.addNode(number, scanner.real(), scanner.real(), scanner.real());
    }
  }

  private integers(count: number): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(this.scanner.integer());
    return values;
  }

  private readElement(record: ElementRecord): void {
    const { scanner, draft } = this;
    const fields = this.integers(record.fields);
    const [number, descriptor] = [fields[0], fields[record.descriptor]];
    const count = scanner.checkCount(fields[record.fields - 1], 'nodes', 2);
    const order = orderOf(descriptor, count);
    if (!order && !isDiscrete(descriptor)) {
      scanner.fail(
        `element ${number}, of type ${descriptor} with ${counted(count, 'node')}, is not supported. Export linear or parabolic elements.`,
      );
    }
    if (isBeam(descriptor)) this.integers(record.beamFields);
    const row = this.integers(count);
    if (!scanner.atLineEnd()) scanner.unexpected(`a line end after the ${counted(count, 'node')} of element ${number}`);
    this.elementNumbers.push(number);
    if (!order) return;
    const block = draft.block(order.type);
    draft.addElement(block, number, 0);
    pushRow(block, order, row);
    const tabled = this.blocks.get(block) ?? { ...block, properties: new NumberList(), materials: new NumberList() };
    this.blocks.set(block, tabled);
    tabled.properties.push(fields[record.property]);
    tabled.materials.push(fields[record.material]);
  }

  private readGroup(memberFields: number): void {
    const { scanner } = this;
    const number = scanner.integer();
    let count = 0;
    while (!scanner.atLineEnd()) count = scanner.integer();
    scanner.skipLine();
    const group = { number, name: this.readName(), elements: new NumberList() };
    for (let left = scanner.checkCount(count, 'members', 2 * memberFields); left > 0; left--) {
      const [kind, tag] = this.integers(memberFields);
      if (kind === ELEMENT_MEMBER) group.elements.push(tag);
    }
    if (group.elements.length > 0) this.groups.push(group);
  }

  /** A blank line is the name if numbers follow it. */
  private readName(): string {
    const { scanner } = this;
    return scanner.line() || (scanner.atNumber() ? '' : scanner.line());
  }

  /** Gmsh and Salome leave out the elements that the format lacks, but Gmsh still lists them in their groups. */
  private warnOfMissingMembers(): void {
    if (this.groups.length === 0) return;
    const positionOf = positionFinder(this.elementNumbers.values(), () => {});
    for (const { name, elements } of this.groups) {
      const missing = elements.values().filter((number) => positionOf(number) < 0).length;
      if (missing === 0) continue;
      this.draft.warn(
        `${this.draft.name}: the group ${quoted(name)} names ${counted(missing, 'element')} that the file lacks. ` +
          "If they are cells, their holes would act as metal: save the mesh in Gmsh's format.",
      );
    }
  }

  /** Tells whether any group has one of these elements. A group whose number is taken, or is 0, gets a new one. */
  private labelByGroups(blocks: DraftBlock[], dimension: number): boolean {
    const { groups, name: fileName } = this.draft;
    const numbers = new NumberList();
    for (const block of blocks) numbers.append(block.numbers.values());
    if (numbers.length === 0 || this.groups.length === 0) return false;
    const repeated = new Set<number>();
    const positionOf = positionFinder(numbers.values(), (first) => repeated.add(first));
    const labels = new Int32Array(numbers.length);
    const names = new Map<number, string>();
    let highest = this.groups.reduce((most, { number }) => Math.max(most, number), 0);
    for (const { number, name, elements } of this.groups) {
      const positions = elements
        .values()
        .map(positionOf)
        .filter((position) => position >= 0);
      if (positions.length === 0) continue;
      const id = number > 0 && (names.get(number) ?? name) === name ? number : ++highest;
      names.set(id, name);
      groups.setName(dimension, id, name);
      for (const position of positions) {
        if (repeated.has(position)) {
          throw new InputError(
            `${fileName}: two elements have the number ${numbers.at(position)}, which the group ${quoted(name)} names. Renumber the mesh.`,
          );
        }
        labels[position] = groups.union(labels[position], groups.labelOf(id));
      }
    }
    let start = 0;
    for (const block of blocks) {
      block.labels.integers().set(labels.subarray(start, start + block.labels.length));
      start += block.labels.length;
    }
    return names.size > 0;
  }

  /** By material, unless only the physical properties tell the elements apart. */
  private labelByTables(blocks: TabledBlock[]): void {
    const varies = (table: Table): boolean =>
      blocks.some((block) => block[table].values().some((value) => value !== blocks[0][table].at(0)));
    const table = !varies('materials') && varies('properties') ? 'properties' : 'materials';
    for (const block of blocks) {
      for (const [element, id] of block[table].values().entries())
        block.labels.set(element, this.draft.groups.labelOf(id));
    }
  }
}

export function readUniversal(scanner: Scanner, draft: Draft): void {
  new UniversalReader(scanner, draft).read();
}
