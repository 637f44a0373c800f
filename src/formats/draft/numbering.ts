import { InputError } from '../../base/errors.js';
import type { Draft } from './draft.js';
import type { ElementType } from './element-type.js';
import { translate } from './node-sets.js';
import type { Numbers } from './number-list.js';

/** The elements of one type, with nodes counted from 0. */
export interface Block {
  type: ElementType;
  nodes: Int32Array;
  numbers: Numbers;
  labels: Int32Array;
}

function searchSorted(sorted: Numbers, number: number): number {
  let low = 0;
  for (let high = sorted.length; low < high; ) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < number) low = middle + 1;
    else high = middle;
  }
  return sorted[low] === number ? low : -1;
}

export function rangeOf(numbers: Numbers): [number, number] {
  let lowest = Infinity;
  let highest = -Infinity;
  for (let index = 0; index < numbers.length; index++) {
    lowest = Math.min(lowest, numbers[index]);
    highest = Math.max(highest, numbers[index]);
  }
  return [lowest, highest];
}

/** Positions by number: at `number − lowest` or, where the numbers are `sorted`, at the number's rank among them. */
interface PositionTable {
  positions: Int32Array;
  lowest: number;
  sorted?: Numbers;
}

function slotOf({ lowest, sorted }: PositionTable, number: number): number {
  return sorted ? searchSorted(sorted, number) : number - lowest;
}

/** Numbers with few gaps index the table; any others are searched for, so that a huge one costs no memory. */
function positionTable(numbers: Numbers, onRepeat: (first: number, second: number) => void): PositionTable {
  const [lowest, highest] = rangeOf(numbers);
  const isDense = numbers.length > 0 && highest - lowest < 8 * numbers.length;
  const positions = new Int32Array(isDense ? highest - lowest + 1 : numbers.length).fill(-1);
  const table = { positions, lowest, sorted: isDense ? undefined : numbers.slice().sort() };
  for (let index = 0; index < numbers.length; index++) {
    const slot = slotOf(table, numbers[index]);
    if (positions[slot] < 0) positions[slot] = index;
    else onRepeat(positions[slot], index);
  }
  return table;
}

/** Gives the position of a number in the list, or −1. `onRepeat` gets both positions of a number that comes twice. */
export function positionFinder(
  numbers: Numbers,
  onRepeat: (first: number, second: number) => void,
): (number: number) => number {
  const table = positionTable(numbers, onRepeat);
  return (number) => table.positions[slotOf(table, number)] ?? -1;
}

function nodeTable(draft: Draft): PositionTable {
  const xyz = draft.coordinates.values();
  return positionTable(draft.nodeNumbers.values(), (first, second) => {
    if ([0, 1, 2].every((axis) => xyz[3 * first + axis] === xyz[3 * second + axis])) return;
    const number = draft.nodeNumbers.at(first);
    throw new InputError(`${draft.name}: two different nodes have the number ${number}. Renumber the mesh.`);
  });
}

/** Replaces numbers by their positions, as far as the first that has none. Returns its place, or else −1. */
function toPositions(numbers: Numbers, table: PositionTable): number {
  const { positions, lowest, sorted } = table;
  if (numbers instanceof Int32Array && !sorted && (lowest | 0) === lowest) return translate(numbers, positions, lowest);
  for (let index = 0; index < numbers.length; index++) {
    const position = positions[slotOf(table, numbers[index])] ?? -1;
    if (position < 0) return index;
    numbers[index] = position;
  }
  return -1;
}

/** The draft's elements, with the file's node numbers replaced by positions. This uses the draft up. */
export function resolveNodes(draft: Draft): Block[] {
  const table = nodeTable(draft);
  const filled = [...draft.blocks.values()].filter((block) => block.numbers.length > 0);
  return filled.map(({ type, nodes: list, numbers, labels }) => {
    const missing = toPositions(list.values(), table);
    if (missing >= 0) {
      const [element, number] = [numbers.at(Math.floor(missing / type.points.length)), list.at(missing)];
      throw new InputError(
        `${draft.name}: element ${element} uses node ${number}, which the file does not define. ` +
          'Export the mesh again, with all its nodes.',
      );
    }
    return { type, nodes: list.integers(), numbers: numbers.values(), labels: labels.integers() };
  });
}
