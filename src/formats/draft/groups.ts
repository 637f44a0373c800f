import { InputError } from '../../base/errors.js';
import type { Group } from '../../mesh/mesh.js';
import { FILE_LIMITS } from '../limits.js';
import { counted } from '../text.js';

/** More than any mesh needs, and few enough that listing every combination stays cheap. */
const GROUPS_OF_ONE_ELEMENT = 64;

/** The groups of a file. An element carries one label, which stands for all the groups that it is in; 0 is none. */
export class Groups {
  private readonly members: number[][] = [[]];
  private readonly labels = new Map<string, number>([['', 0]]);
  private readonly singles = new Map<number, number>([[0, 0]]);
  private readonly unions = new Map<number, number>();
  private readonly names = new Map<string, string>();

  constructor(private readonly fileName: string) {}

  get labelCount(): number {
    return this.members.length;
  }

  label(ids: number[]): number {
    const members = [...new Set(ids)].filter((id) => id !== 0).sort((a, b) => a - b);
    const known = this.labels.get(members.join());
    if (known !== undefined) return known;
    if (members.length > GROUPS_OF_ONE_ELEMENT) this.refuse(`an element in more than ${GROUPS_OF_ONE_ELEMENT} groups`);
    if (this.members.length > FILE_LIMITS.groups) this.refuse(`more than ${counted(FILE_LIMITS.groups, 'group')}`);
    this.labels.set(members.join(), this.members.length);
    return this.members.push(members) - 1;
  }

  /** The label of one group alone. Group 0 is no group. */
  labelOf(id: number): number {
    let label = this.singles.get(id);
    if (label === undefined) {
      label = this.label([id]);
      this.singles.set(id, label);
    }
    return label;
  }

  union(first: number, second: number): number {
    const key = first * 2 * FILE_LIMITS.groups + second;
    let label = this.unions.get(key);
    if (label === undefined) {
      label = this.label([...this.members[first], ...this.members[second]]);
      this.unions.set(key, label);
    }
    return label;
  }

  idsOf(label: number): number[] {
    return this.members[label];
  }

  /** Each dimension numbers its groups apart. */
  setName(dimension: number, id: number, name: string): void {
    if (this.names.size > FILE_LIMITS.groups) this.refuse(`more than ${counted(FILE_LIMITS.groups, 'group')}`);
    if (name) this.names.set(`${dimension} ${id}`, name.replace(/\p{Cc}/gu, ' '));
  }

  forgetNames(dimension: number): void {
    for (const key of this.names.keys()) if (key.startsWith(`${dimension} `)) this.names.delete(key);
  }

  group(dimension: number, id: number): Group {
    const name = this.names.get(`${dimension} ${id}`);
    return name === undefined ? { id } : { id, name };
  }

  private refuse(what: string): never {
    throw new InputError(`${this.fileName} has ${what}, which is past the limit. Export it with fewer groups.`);
  }
}
