import type { Groups } from './groups.js';

/** A name for some of the numbered groups of one dimension: an attribute set of MFEM, or a selection of COMSOL. */
export interface NamedSet {
  name: string;
  members: number[];
}

/**
 * A set of one group names it. Any other set is a further group, numbered after the rest. `labels` are those of all
 * elements of that dimension, each in one group at most, and are changed in place.
 */
export function applySets(sets: NamedSet[], labels: Int32Array[], dimension: number, groups: Groups): void {
  if (sets.length === 0) return;
  const used = new Set<number>();
  for (const list of labels) for (const label of list) used.add(label);
  let highest = [...used].reduce((most, label) => Math.max(most, groups.idsOf(label)[0] ?? 0), 0);
  const widened = new Map<number, number>();
  for (const { name, members } of sets) {
    const found = members.map((member) => groups.labelOf(member)).filter((label) => used.has(label));
    if (found.length === 0) continue;
    const isName = members.length === 1 && !groups.group(dimension, members[0]).name;
    const id = isName ? members[0] : ++highest;
    groups.setName(dimension, id, name);
    for (const label of found) widened.set(label, groups.union(widened.get(label) ?? label, groups.labelOf(id)));
  }
  for (const list of labels) list.set(list.map((label) => widened.get(label) ?? label));
}
