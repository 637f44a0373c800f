import { InputError } from '../../base/errors.js';
import { pointAt, type Vec3 } from '../../geometry/vector.js';
import { Draft, type DraftBlock } from '../draft/draft.js';
import { digitLists, dimensionOf, elementType, type ShapeName } from '../draft/element-type.js';
import { NumberList } from '../draft/number-list.js';
import { positionFinder, rangeOf } from '../draft/numbering.js';
import { FILE_LIMITS } from '../limits.js';
import { quoted } from '../text.js';

/** The corners of faces S1, S2 and so on. */
const SIDES: Partial<Record<ShapeName, number[][]>> = {
  triangle: digitLists('01 12 20'),
  quadrilateral: digitLists('01 12 23 30'),
  tetrahedron: digitLists('012 031 132 230'),
  pyramid: digitLists('0123 041 142 243 340'),
  prism: digitLists('012 354 0341 1452 2530'),
  hexahedron: digitLists('0123 4765 0451 1562 2673 3740'),
};
const SIDE_TYPES = [elementType('line'), elementType('triangle'), elementType('quadrilateral')];

/** Elements of one part or instance, as first, last and step of each run of numbers. */
export interface Members {
  owner: Scope;
  runs: NumberList;
}

/** Members that join a group: the elements themselves or, with a side counted from 1, one face of each. */
export interface Assignment extends Members {
  group: string;
  side: number;
}

/** A part, an instance of one, or the model outside them. Each numbers its nodes and elements apart. */
export class Scope {
  readonly mesh: Draft;
  /** By name in lower case, since Abaqus ignores case. */
  readonly sets = new Map<string, Members[]>();
  readonly assignments: Assignment[] = [];
  part?: Scope;
  place?: (point: Vec3) => Vec3;

  constructor(fileName: string) {
    this.mesh = new Draft(fileName, () => {});
  }
}

interface Placed {
  blocks: { block: DraftBlock; first: number }[];
  /** Of the elements in `blocks`, one block after another. */
  ends: number[];
  find: (number: number) => number;
  lowest: number;
  highest: number;
}

/** Copies a scope's mesh into the draft, with its node numbers raised by an offset. */
function copyMesh(scope: Scope, draft: Draft, offset: number): Placed {
  const placed: Pick<Placed, 'blocks' | 'ends'> = { blocks: [], ends: [] };
  const numbers = new NumberList();
  for (const { mesh } of scope.part ? [scope.part, scope] : [scope]) {
    const xyz = mesh.coordinates.values();
    for (let node = 0; node < mesh.nodeNumbers.length; node++) {
      const point = pointAt(xyz, node);
      draft.addNode(offset + mesh.nodeNumbers.at(node), ...(scope.place?.(point) ?? point));
    }
    for (const source of mesh.blocks.values()) {
      const block = draft.block(source.type, source.numbers.length);
      placed.blocks.push({ block, first: block.numbers.length });
      for (const node of source.nodes.values()) block.nodes.push(offset + node);
      for (const number of source.numbers.values()) {
        draft.addElement(block, number, 0);
        numbers.push(number);
      }
      placed.ends.push(numbers.length);
    }
  }
  const find = positionFinder(numbers.values(), (first) => {
    throw new InputError(`${draft.name}: two elements have the number ${numbers.at(first)}. Renumber the mesh.`);
  });
  const [lowest, highest] = rangeOf(numbers.values());
  return { ...placed, find, lowest, highest };
}

/** Looking up more members than this, in all sets together, would take many seconds. */
const MOST_MEMBERS = 200_000_000;

/**
 * Abaqus numbers no set. One whose name ends in a number gets that number, as PhysicalVolume2 does, unless it is
 * taken. The others follow in order. On entry, group n of the draft is the set `names[n − 1]`.
 */
function numberGroups({ blocks, groups }: Draft, names: string[]): void {
  for (const dimension of [1, 2, 3]) {
    const lists = [...blocks.values()]
      .filter(({ type }) => dimensionOf(type) === dimension)
      .map(({ labels }) => labels.integers());
    const labels = new Set(lists.flatMap((list) => [...new Set(list)]));
    const rank = (set: number): number => (/^physical/i.test(names[set - 1]) ? set - names.length : set);
    const sets = [...new Set([...labels].flatMap((label) => groups.idsOf(label)))].sort((a, b) => rank(a) - rank(b));
    const ids = new Map<number, number>();
    const taken = new Set([0]);
    for (const set of sets) {
      const wanted = Number(/\d{1,9}$/.exec(names[set - 1])?.[0] ?? 0);
      if (!taken.has(wanted)) ids.set(set, wanted);
      taken.add(wanted);
    }
    let highest = [...taken].reduce((most, id) => Math.max(most, id));
    for (const set of sets) {
      const id = ids.get(set) ?? ++highest;
      ids.set(set, id);
      groups.setName(dimension, id, names[set - 1]);
    }
    const renumbered = new Map(
      [...labels].map((label) => [label, groups.label(groups.idsOf(label).map((set) => ids.get(set) ?? 0))]),
    );
    for (const list of lists) list.set(list.map((label) => renumbered.get(label) ?? 0));
  }
}

/** Puts the instances and the model into the draft. */
export function assemble(scopes: Scope[], draft: Draft): void {
  const meshes = scopes.flatMap(({ mesh, part }) => (part ? [mesh, part.mesh] : [mesh]));
  const total = (size: (mesh: Draft) => number): number => meshes.reduce((sum, mesh) => sum + size(mesh), 0);
  draft.checkSize(
    total((mesh) => mesh.nodeNumbers.length),
    total((mesh) => mesh.elementCount),
  );
  if (scopes.reduce((sum, { part }) => sum + (part?.assignments.length ?? 0), 0) > 10 * FILE_LIMITS.groups) {
    throw new InputError(
      `${draft.name}: its instances have too many sets between them. Export the mesh with fewer sets.`,
    );
  }
  const placed = new Map<Scope, Placed>();
  let offset = 0;
  for (const scope of scopes) {
    placed.set(scope, copyMesh(scope, draft, offset));
    // A round offset keeps the file's own number legible in a message.
    if (draft.nodeNumbers.length > 0) offset += 1e9;
  }
  const ids = new Map<string, number>();
  const names: string[] = [];
  let looked = 0;
  const assign = ({ group, side, runs }: Assignment, { blocks, ends, find, lowest, highest }: Placed): void => {
    const id = ids.get(group.toLowerCase()) ?? names.push(group);
    ids.set(group.toLowerCase(), id);
    const label = draft.groups.labelOf(id);
    for (let run = 0; run < runs.length; run += 3) {
      const [start, last, step] = [runs.at(run), Math.min(runs.at(run + 1), highest), runs.at(run + 2)];
      const first = start + step * Math.max(0, Math.ceil((lowest - start) / step));
      looked += Math.max(0, (last - first) / step) + 1;
      if (looked > MOST_MEMBERS)
        throw new InputError(`${draft.name}: set ${quoted(group)} spans too many numbers. Renumber the mesh.`);
      for (let number = first; number <= last; number += step) {
        const position = find(number);
        if (position < 0) continue;
        const index = ends.findIndex((end) => position < end);
        const { block } = blocks[index];
        const element = blocks[index].first + position - (ends[index - 1] ?? 0);
        const corners = SIDES[block.type.shape]?.[side - 1];
        if (corners) {
          const nodeAt = (corner: number): number =>
            block.nodes.at(element * block.type.points.length + corners[corner]);
          draft.readElement(SIDE_TYPES[corners.length - 2], number, label, nodeAt);
        } else if (side === 0 || dimensionOf(block.type) < 3) {
          block.labels.set(element, draft.groups.union(block.labels.at(element), label));
        } else
          throw new InputError(
            `${draft.name}: surface ${quoted(group)} names a face that element ${number} lacks. Export the mesh again.`,
          );
      }
    }
  };
  for (const scope of scopes) {
    for (const assignment of [...(scope.part?.assignments ?? []), ...scope.assignments]) {
      const owner = placed.get(assignment.owner) ?? placed.get(scope);
      if (owner) assign(assignment, owner);
    }
  }
  numberGroups(draft, names);
}
