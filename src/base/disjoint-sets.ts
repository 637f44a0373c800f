/** Groups the numbers below `size` as they are joined. */
export class DisjointSets {
  private readonly parents: Int32Array;

  constructor(size: number) {
    this.parents = new Int32Array(size).map((_, item) => item);
  }

  /** The lowest member of the item's set. */
  find(item: number): number {
    const parents = this.parents;
    let root = item;
    while (parents[root] !== root) {
      parents[root] = parents[parents[root]];
      root = parents[root];
    }
    return root;
  }

  /** Whether the two were in different sets. */
  join(a: number, b: number): boolean {
    const first = this.find(a);
    const second = this.find(b);
    this.parents[Math.max(first, second)] = Math.min(first, second);
    return first !== second;
  }

  /** Each item's set, numbered from 0 in the order of the sets' lowest members. */
  label(): { labels: Int32Array; count: number } {
    const labels = new Int32Array(this.parents.length);
    let count = 0;
    for (let item = 0; item < labels.length; item++) {
      const root = this.find(item);
      labels[item] = root === item ? count++ : labels[root];
    }
    return { labels, count };
  }
}
