import type { Draft } from '../draft/draft.js';
import { dimensionOf } from '../draft/element-type.js';
import { translate } from '../draft/node-sets.js';
import type { Scanner } from '../scanner.js';
import { grouped } from '../text.js';

const MOST_ENTITIES = 1_000_000;

/** The elementary entities of a Gmsh file. Until `labelElements`, an element's label is its entity's index. */
export class Entities {
  readonly list: { dimension: number; tag: number; groups: number[] }[] = [];
  /** The dimensions in which the file names physical groups. */
  readonly namedDimensions = new Set<number>();
  private readonly indices = new Map<string, number>();

  constructor(
    private readonly scanner: Scanner,
    private readonly draft: Draft,
  ) {}

  /** Version 2 has no list of entities, so there `group` tells apart the copies of one entity. */
  indexOf(dimension: number, tag: number, group = 0): number {
    const key = `${dimension} ${tag} ${group}`;
    let index = this.indices.get(key);
    if (index === undefined) {
      if (this.list.length === MOST_ENTITIES)
        this.scanner.fail(`there are more than ${grouped(MOST_ENTITIES)} entities, which is the limit.`);
      index = this.list.push({ dimension, tag, groups: group ? [group] : [] }) - 1;
      this.indices.set(key, index);
    }
    return index;
  }

  /** A dimension that has no physical groups is grouped by elementary entity. */
  labelElements(version: number): void {
    const { draft, list: entities } = this;
    const withGroups = new Set(entities.filter(({ groups }) => groups.length > 0).map(({ dimension }) => dimension));
    const lost = [...this.namedDimensions].filter((dimension) => !withGroups.has(dimension));
    for (const dimension of lost) draft.groups.forgetNames(dimension);
    if (
      version > 2 &&
      lost.some((dimension) => [...draft.blocks.keys()].some((type) => dimensionOf(type) === dimension))
    ) {
      draft.warn(
        `${draft.name} names physical groups but puts no element in them, as Gmsh does with SaveAll in format 2.2, so ` +
          'elementary entities stand in for them, by number. To keep the names, save it from Gmsh in format 4.1.',
      );
    }
    const labels = entities.map(({ dimension, tag, groups }) =>
      dimension === 0 ? 0 : draft.groups.label(withGroups.has(dimension) ? groups.map(Math.abs) : [tag]),
    );
    const table = Int32Array.from(labels);
    for (const block of draft.blocks.values()) translate(block.labels.integers(), table);
  }
}
