/** A hash table from an unordered pair of nodes to a number that is not negative. */
export class EdgeTable {
  /** Three to a slot: the lower node or −1, the higher node, and the value. */
  private slots = new Int32Array(3 * 1024).fill(-1);
  private size = 0;

  /** The value, or −1. */
  get(a: number, b: number): number {
    return this.slots[this.find(Math.min(a, b), Math.max(a, b)) + 2];
  }

  /** The pair must be new. */
  add(a: number, b: number, value: number): void {
    if (6 * ++this.size > this.slots.length) {
      const old = this.slots;
      this.slots = new Int32Array(4 * old.length).fill(-1);
      for (let at = 0; at < old.length; at += 3) if (old[at] >= 0) this.put(old[at], old[at + 1], old[at + 2]);
    }
    this.put(Math.min(a, b), Math.max(a, b), value);
  }

  private put(low: number, high: number, value: number): void {
    const at = this.find(low, high);
    this.slots[at] = low;
    this.slots[at + 1] = high;
    this.slots[at + 2] = value;
  }

  private find(low: number, high: number): number {
    const slots = this.slots;
    const mask = slots.length / 3 - 1;
    const hash = Math.imul(low, 0x9e3779b1) ^ Math.imul(high, 0x85ebca6b);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (slots[3 * slot] >= 0 && (slots[3 * slot] !== low || slots[3 * slot + 1] !== high)) slot = (slot + 1) & mask;
    return 3 * slot;
  }
}
