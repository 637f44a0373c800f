import { TooLargeError } from '../../base/errors.js';
import { FILE_LIMITS } from '../limits.js';
import { counted } from '../text.js';
import type { ElementType } from './element-type.js';
import { Groups } from './groups.js';
import { NumberList, type Numbers, RealList } from './number-list.js';

/** The elements of one type. */
export interface DraftBlock {
  type: ElementType;
  /** The file's numbers of each element's nodes. */
  nodes: NumberList;
  numbers: NumberList;
  /** See `Groups`. */
  labels: NumberList;
}

/** A mesh as its file states it. Readers fill it in any order, and `finishMesh` turns it into simplices. */
export class Draft {
  readonly coordinates = new RealList();
  readonly nodeNumbers = new NumberList();
  readonly blocks = new Map<ElementType, DraftBlock>();
  readonly groups: Groups;
  /** What to tell a user whose file has no volume elements. */
  noVolumeAdvice = 'Mesh the volume, and export its elements too.';
  /** Whether the format gives a cell again for each group that it is in. */
  repeatsCells = true;
  /** Whether nothing in the file marks the end of its elements. */
  isOpenEnded = false;
  /** Whether the reader has found an end mark that is a number. */
  hasEndMark = false;
  /** m. The length unit, if the file states one. */
  unit?: number;
  elementCount = 0;

  constructor(
    readonly name: string,
    readonly warn: (message: string) => void,
  ) {
    this.groups = new Groups(name);
  }

  addNode(number: number, x: number, y: number, z: number): void {
    this.checkSize(this.nodeNumbers.length + 1, 0);
    this.nodeNumbers.push(number);
    this.coordinates.push(x);
    this.coordinates.push(y);
    this.coordinates.push(z);
  }

  addNodes(numbers: Numbers, xyz: Float64Array): void {
    this.checkSize(this.nodeNumbers.length + numbers.length, 0);
    this.nodeNumbers.append(numbers);
    this.coordinates.append(xyz);
  }

  /** The block of this type, with room for `expected` more elements. */
  block(type: ElementType, expected = 0): DraftBlock {
    let block = this.blocks.get(type);
    if (!block) {
      block = { type, nodes: new NumberList(), numbers: new NumberList(), labels: new NumberList() };
      this.blocks.set(type, block);
    }
    this.checkSize(0, this.elementCount + expected);
    block.nodes.reserve(expected * type.points.length);
    block.numbers.reserve(expected);
    block.labels.reserve(expected);
    return block;
  }

  /** The caller pushes the element's nodes onto `block.nodes`. */
  addElement(block: DraftBlock, number: number, label: number): void {
    this.checkSize(0, ++this.elementCount);
    block.numbers.push(number);
    block.labels.push(label);
  }

  addElements(block: DraftBlock, numbers: Int32Array, nodes: Int32Array, label: number): void {
    this.elementCount += numbers.length;
    this.checkSize(0, this.elementCount);
    block.numbers.append(numbers);
    block.nodes.append(nodes);
    block.labels.repeat(label, numbers.length);
  }

  /** Adds an element whose nodes `nextNode` gives in turn. */
  readElement(type: ElementType, number: number, label: number, nextNode: (index: number) => number): void {
    const block = this.block(type);
    this.addElement(block, number, label);
    for (let index = 0; index < type.points.length; index++) block.nodes.push(nextNode(index));
  }

  /** Refuses, before they are made, more nodes or elements than the limits allow. */
  checkSize(nodes: number, elements: number): void {
    if (nodes > FILE_LIMITS.nodes) this.refuse(counted(FILE_LIMITS.nodes, 'node'));
    if (elements > FILE_LIMITS.elements) this.refuse(counted(FILE_LIMITS.elements, 'element'));
  }

  private refuse(limit: string): never {
    throw new TooLargeError(`${this.name} has more than ${limit}, which is the limit. Use a coarser mesh.`);
  }
}
