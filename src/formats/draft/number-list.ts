/** A typed array that grows. */
export class NumberList {
  length = 0;
  private store = new Float64Array(16);

  /** Makes room for so many more values. */
  reserve(more: number): void {
    if (this.length + more <= this.store.length) return;
    const larger = new Float64Array(Math.max(this.length + more, 2 * this.store.length));
    larger.set(this.values());
    this.store = larger;
  }

  push(value: number): void {
    if (this.length === this.store.length) this.reserve(1);
    this.store[this.length++] = value;
  }

  at(index: number): number {
    return this.store[index];
  }

  set(index: number, value: number): void {
    this.store[index] = value;
  }

  /** A view, valid until the list next grows. */
  values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}
