import type { Draft, DraftBlock } from '../draft/draft.js';
import { dimensionOf, type ElementType } from '../draft/element-type.js';
import { NumberList } from '../draft/number-list.js';
import { gmshType } from '../gmsh-types.js';
import type { Scanner } from '../scanner.js';
import { quoted } from '../text.js';
import { BinaryRows } from './binary-rows.js';
import { Entities } from './gmsh-entities.js';
import { TextRows } from './text-rows.js';

/** Reads MSH 1, 2, 4.0 and 4.1. */
class GmshReader {
  private version = 1;
  private sizeBytes = 8;
  private readonly entities: Entities;
  private rows: TextRows | BinaryRows;

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {
    this.entities = new Entities(scanner, draft);
    this.rows = new TextRows(scanner, draft);
  }

  read(): void {
    const scanner: Scanner = this.scanner;
    let hasElements = false;
    while (!scanner.atEnd()) {
      const header = scanner.word();
      scanner.skipLine();
      // Gmsh itself passes over text between sections.
      if (!header.startsWith('$')) continue;
      const section = header.slice(1);
      if (this.readSection(section.toLowerCase())) scanner.expect(`$End${section}`);
      else {
        const end = scanner.find(`$End${section}`);
        if (end < 0 && hasElements) break;
        if (end < 0)
          scanner.fail(`section ${quoted(header)} has no end, so the file is truncated. Copy or export it again.`);
        scanner.position = end;
        scanner.skipLine();
      }
      hasElements ||= /^(elements|elm)$/i.test(section);
    }
    if (!hasElements)
      scanner.fail('the file has no $Elements. It is truncated, or was saved before meshing (gmsh -3).');
    this.entities.labelElements(this.version);
  }

  private readSection(section: string): boolean {
    if (section === 'meshformat') this.readFormat();
    else if (section === 'physicalnames') this.readNames();
    else if (section === 'entities' && this.version >= 4) this.readEntities(false);
    else if (section === 'partitionedentities') this.readEntities(true);
    else if (section === 'nodes' && this.version >= 4) this.readNodeBlocks();
    else if (section === 'nodes' || section === 'nod') this.readNodeList(false);
    else if (section === 'parametricnodes') this.readNodeList(true);
    else if (section === 'elements' && this.version >= 4) this.readElementBlocks();
    else if (section === 'elements' || section === 'elm') this.readElementList();
    else return false;
    return true;
  }

  private int(): number {
    return this.scanner.binary ? this.scanner.int32() : this.scanner.integer();
  }

  /** C's size_t. */
  private size(): number {
    return this.scanner.binary && this.sizeBytes === 8 ? this.scanner.int64() : this.int();
  }

  private real(): number {
    return this.scanner.binary ? this.scanner.float64() : this.scanner.real();
  }

  private count(things: string, leastValuesEach: number): number {
    return this.scanner.checkCount(this.size(), things, 2 * leastValuesEach);
  }

  private ints(count: number): number[] {
    return Array.from({ length: count }, () => this.int());
  }

  private readFormat(): void {
    const { scanner } = this;
    this.version = scanner.real('the version of the format');
    if (Math.floor(this.version) !== 2 && this.version !== 4 && this.version !== 4.1) {
      scanner.fail(`version ${this.version} of Gmsh's format is not supported. Save the mesh with -format msh41.`);
    }
    this.draft.repeatsCells = this.version < 4;
    this.rows = new TextRows(scanner, this.draft);
    const binary = scanner.integer() === 1;
    this.sizeBytes = scanner.integer();
    if (!binary) return;
    scanner.skipLine();
    const one = scanner.int32();
    if ((one !== 1 && one !== 1 << 24) || (this.sizeBytes !== 4 && this.sizeBytes !== 8)) {
      scanner.fail('the header of this binary file is damaged. Export it again, and copy it as binary, not as text.');
    }
    scanner.binary = true;
    scanner.littleEndian = one === 1;
    if (this.version > 4 && scanner.littleEndian && this.sizeBytes === 8)
      this.rows = new BinaryRows(scanner, this.draft);
  }

  private readNames(): void {
    const { scanner } = this;
    for (let left = scanner.count('names', 2); left > 0; left--) {
      const first = scanner.integer();
      // Version 2.0 gives no dimension.
      const [dimensions, id] = scanner.atNumber() ? [[first], scanner.integer()] : [[1, 2, 3], first];
      const name = scanner.line().replace(/^"(.*)"$/s, '$1');
      for (const dimension of dimensions) {
        this.draft.groups.setName(dimension, Math.abs(id), name.trim());
        this.entities.namedDimensions.add(dimension);
      }
    }
  }

  private readEntities(partitioned: boolean): void {
    if (partitioned) {
      this.size();
      this.ints(2 * this.count('ghost entities', 2));
    }
    const counts = [0, 1, 2, 3].map(() => this.count('entities', 5));
    for (const [dimension, count] of counts.entries()) {
      for (let left = count; left > 0; left--) {
        const entity = this.entities.list[this.entities.indexOf(dimension, this.int())];
        let isCut = false;
        if (partitioned) {
          isCut = this.int() !== dimension;
          entity.tag = this.int();
          this.ints(this.count('partitions', 1));
        }
        for (let bound = dimension === 0 && this.version > 4 ? 3 : 6; bound > 0; bound--) {
          // The box of an empty entity may overflow when it is printed.
          if (this.scanner.binary) this.real();
          else this.scanner.word();
        }
        entity.groups = this.ints(this.count('physical groups', 1));
        // A cut between partitions inherits the groups of its volume, but is no surface of the model.
        if (isCut) Object.assign(entity, { tag: 0, groups: [] });
        if (dimension > 0) this.ints(this.count('bounding entities', 1));
      }
    }
  }

  /** The count of a version 2 section, which is text even in a binary file. */
  private listCount(things: string): number {
    const count = this.scanner.count(things, 4);
    if (this.scanner.binary) this.scanner.skipLine();
    return count;
  }

  private readNode(number: number, parameters: number): void {
    this.draft.addNode(number, this.real(), this.real(), this.real());
    for (let left = parameters; left > 0; left--) this.real();
  }

  private readNodeList(parametric: boolean): void {
    for (let left = this.listCount('nodes'); left > 0; left--) {
      if (!parametric) left -= this.rows.nodes(left - 1);
      this.readNode(this.int(), 0);
      if (!parametric) continue;
      const [dimension] = this.ints(2);
      for (let parameter = 0; parameter < dimension % 3; parameter++) this.real();
    }
  }

  /** Reads the head of a version 4 section, and gives the number of its blocks. */
  private blockCount(things: string): number {
    const blocks = this.count('blocks', 4);
    this.count(things, 2);
    if (this.version > 4) for (let bound = 0; bound < 2; bound++) this.size();
    return blocks;
  }

  private blockEntity(): { dimension: number; tag: number } {
    const [first, second] = this.ints(2);
    return this.version > 4 ? { dimension: first, tag: second } : { dimension: second, tag: first };
  }

  private readNodeBlocks(): void {
    const numbers = new NumberList();
    for (let blocks = this.blockCount('nodes'); blocks > 0; blocks--) {
      const { dimension } = this.blockEntity();
      const parameters = this.int() ? dimension : 0;
      const count = this.count('nodes', 4);
      numbers.length = 0;
      while (this.version > 4 && numbers.length < count) {
        this.rows.numbers(numbers, count - numbers.length - 1);
        numbers.push(this.size());
      }
      for (let node = 0; node < count; node++) {
        if (parameters === 0)
          node += this.rows.nodes(count - node - 1, this.version > 4 ? numbers.values().subarray(node) : undefined);
        this.readNode(this.version > 4 ? numbers.at(node) : this.int(), parameters);
      }
    }
  }

  private elementType(number: number): ElementType {
    return (
      gmshType(number) ??
      this.scanner.fail(
        `Gmsh's element type ${number} is not supported. Mesh with tetrahedra, hexahedra, prisms or pyramids.`,
      )
    );
  }

  private readElementBlocks(): void {
    for (let blocks = this.blockCount('elements'); blocks > 0; blocks--) {
      const { tag } = this.blockEntity();
      const type = this.elementType(this.int());
      const count = this.count('elements', type.points.length + 1);
      const block = this.draft.block(type, count);
      const entity = this.entities.indexOf(dimensionOf(type), tag);
      if (this.scanner.binary) this.readBinaryRows(block, count, entity);
      else this.readTextRows(block, count, entity);
    }
  }

  private readTextRows(block: DraftBlock, count: number, entity: number): void {
    const { scanner, draft } = this;
    for (let element = 0; element < count; element++) {
      element += this.rows.elements(block, entity, count - element - 1);
      draft.addElement(block, scanner.integer(), entity);
      for (let node = block.type.points.length; node > 0; node--) block.nodes.push(scanner.integer());
    }
  }

  private readBinaryRows(block: DraftBlock, count: number, entity: number): void {
    const wide = this.version > 4;
    for (let element = 0; element < count; element++) {
      element += this.rows.elements(block, entity, count - element - 1);
      this.draft.addElement(block, wide ? this.size() : this.int(), entity);
      for (let node = block.type.points.length; node > 0; node--) block.nodes.push(wide ? this.size() : this.int());
    }
  }

  private readElementList(): void {
    const { scanner, draft } = this;
    let last: { typeNumber: number; group: number; tag: number; block: DraftBlock; entity: number } | undefined;
    let [typeNumber, tagCount, leftInRun] = [0, 0, 0];
    for (let left = this.listCount('elements'); left > 0; left--) {
      while (scanner.binary && leftInRun <= 0) {
        typeNumber = scanner.int32();
        leftInRun = scanner.int32();
        tagCount = scanner.int32();
      }
      leftInRun--;
      const number = this.int();
      if (!scanner.binary) {
        typeNumber = scanner.integer();
        tagCount = this.version < 2 ? 3 : scanner.integer();
      }
      const group = tagCount > 0 ? this.int() : 0;
      const tag = tagCount > 1 ? this.int() : 0;
      for (let other = 2; other < tagCount; other++) this.int();
      if (last?.typeNumber !== typeNumber || last.group !== group || last.tag !== tag) {
        const type = this.elementType(typeNumber);
        last = {
          typeNumber,
          group,
          tag,
          block: draft.block(type),
          entity: this.entities.indexOf(dimensionOf(type), tag, group),
        };
      }
      const { block } = last;
      draft.addElement(block, number, last.entity);
      for (let node = block.type.points.length; node > 0; node--) block.nodes.push(this.int());
      if (tagCount === 2 && (group | 0) === group && (tag | 0) === tag)
        left -= this.rows.elements(block, last.entity, left - 1, [typeNumber, 2, group, tag]);
    }
  }
}

export function readGmsh(scanner: Scanner, draft: Draft): void {
  draft.noVolumeAdvice =
    'Gmsh saves only physical groups: add a Physical Volume, and mesh in three dimensions (gmsh -3).';
  new GmshReader(scanner, draft).read();
}
