import type { Group, Mesh } from '../../mesh/mesh.js';
import { quoted } from '../text.js';

/** What a format allows in the name of a group. */
export interface Naming {
  /** Global, for the characters that it cannot hold. */
  forbidden: RegExp;
  /** In bytes of UTF-8. */
  longest: number;
  ignoresCase?: boolean;
}

const MOST_SHOWN = 5;
const encoder = new TextEncoder();

function cutTo(name: string, bytes: number): string {
  return bytes < Infinity ? name.slice(0, encoder.encodeInto(name, new Uint8Array(bytes)).read) : name;
}

/** The mesh with names that the format holds, of which no two have become one. `warn` hears of each change. */
export function withNamesFor(
  { forbidden, longest, ignoresCase }: Naming,
  mesh: Mesh,
  warn: (message: string) => void,
): Mesh {
  const names = new Set([...mesh.regions, ...mesh.surfaces].flatMap(({ name }) => name || []));
  const keyOf = (name: string): string => (ignoresCase ? name.toUpperCase() : name);
  const spelled = (name: string, suffix = ''): string =>
    cutTo(name.replace(forbidden, '_'), longest - suffix.length) + suffix;
  // Names that need no change come first, so that they keep their spelling.
  const isKept = (name: string): number => Number(spelled(name) === name);
  const taken = new Set<string>();
  const changed = new Map<string, string>();
  for (const name of [...names].sort((a, b) => isKept(b) - isKept(a))) {
    let written = spelled(name);
    for (let copy = 2; taken.has(keyOf(written)); copy++) written = spelled(name, `_${copy}`);
    taken.add(keyOf(written));
    if (written !== name) changed.set(name, written);
  }
  if (changed.size === 0) return mesh;
  const shown = [...changed]
    .slice(0, MOST_SHOWN)
    .map(([name, written]) => `${quoted(name)} is written as "${written}"`);
  const more = changed.size > MOST_SHOWN ? `, and ${changed.size - MOST_SHOWN} more likewise` : '';
  warn(`the format cannot hold every name: ${shown.join(', ')}${more}.`);
  const renamed = <Kind extends Group>(group: Kind): Kind =>
    group.name && changed.has(group.name) ? { ...group, name: changed.get(group.name) } : group;
  return { ...mesh, regions: mesh.regions.map(renamed), surfaces: mesh.surfaces.map(renamed) };
}
