import { InputError } from '../../base/errors.js';
import type { Draft } from './draft.js';
import type { ElementType } from './element-type.js';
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

/**
 * Gives the position of a number in the list, or −1. `onRepeat` gets both positions of a number that comes twice.
 * Numbers with few gaps index a table; any others are searched for, so that a huge one costs no memory.
 */
export function positionFinder(
  numbers: Numbers,
  onRepeat: (first: number, second: number) => void,
): (number: number) => number {
  const [lowest, highest] = rangeOf(numbers);
  const isDense = numbers.length > 0 && highest - lowest < 8 * numbers.length;
  const sorted = isDense ? numbers : numbers.slice().sort();
  const positions = new Int32Array(isDense ? highest - lowest + 1 : numbers.length).fill(-1);
  const slotOf = isDense ? (number: number) => number - lowest : (number: number) => searchSorted(sorted, number);
  for (let index = 0; index < numbers.length; index++) {
    const slot = slotOf(numbers[index]);
    if (positions[slot] < 0) positions[slot] = index;
    else onRepeat(positions[slot], index);
  }
  return isDense ? (number) => positions[number - lowest] ?? -1 : (number) => positions[slotOf(number)] ?? -1;
}

/** Gives the position in the draft of the node with a number, or −1. */
function nodeFinder(draft: Draft): (number: number) => number {
  const xyz = draft.coordinates.values();
  return positionFinder(draft.nodeNumbers.values(), (first, second) => {
    if ([0, 1, 2].every((axis) => xyz[3 * first + axis] === xyz[3 * second + axis])) return;
    const number = draft.nodeNumbers.at(first);
    throw new InputError(`${draft.name}: two different nodes have the number ${number}. Renumber the mesh.`);
  });
}

/** The draft's elements, with the file's node numbers replaced by positions. This uses the draft up. */
export function resolveNodes(draft: Draft): Block[] {
  const findNode = nodeFinder(draft);
  const filled = [...draft.blocks.values()].filter((block) => block.numbers.length > 0);
  return filled.map(({ type, nodes: list, numbers, labels }) => {
    const given = list.values();
    const nodes = given instanceof Int32Array ? given : new Int32Array(given.length);
    for (let index = 0; index < given.length; index++) {
      const number = given[index];
      nodes[index] = findNode(number);
      if (nodes[index] >= 0) continue;
      const element = numbers.at(Math.floor(index / type.points.length));
      throw new InputError(
        `${draft.name}: element ${element} uses node ${number}, which the file does not define. ` +
          'Export the mesh again, with all its nodes.',
      );
    }
    return { type, nodes, numbers: numbers.values(), labels: labels.integers() };
  });
}
