export type Numbers = Int32Array | Float64Array;

/** A typed array that grows. It holds 32-bit integers, at half the memory, until it is given any other number. */
export class NumberList {
  length = 0;
  protected store: Numbers = new Int32Array(16);

  /** Makes room for so many more values. */
  reserve(more: number): void {
    if (this.length + more <= this.store.length) return;
    const size = Math.max(this.length + more, 2 * this.store.length);
    const larger = this.store instanceof Int32Array ? new Int32Array(size) : new Float64Array(size);
    larger.set(this.values());
    this.store = larger;
  }

  push(value: number): void {
    if (this.length === this.store.length) this.reserve(1);
    this.set(this.length++, value);
  }

  append(values: Numbers): void {
    if (values instanceof Float64Array && this.store instanceof Int32Array) this.store = new Float64Array(this.store);
    this.reserve(values.length);
    this.store.set(values, this.length);
    this.length += values.length;
  }

  /** Appends one 32-bit integer many times. */
  repeat(value: number, count: number): void {
    this.reserve(count);
    this.store.fill(value, this.length, this.length + count);
    this.length += count;
  }

  at(index: number): number {
    return this.store[index];
  }

  set(index: number, value: number): void {
    if ((value | 0) !== value && this.store instanceof Int32Array) this.store = new Float64Array(this.store);
    this.store[index] = value;
  }

  /** A view, valid until the list next grows. */
  values(): Numbers {
    return this.store.subarray(0, this.length);
  }

  /** The values of a list that has only 32-bit integers, without a copy. */
  integers(): Int32Array {
    const values = this.values();
    return values instanceof Int32Array ? values : new Int32Array(values);
  }
}

export class RealList extends NumberList {
  protected override store = new Float64Array(16);

  override push(value: number): void {
    if (this.length === this.store.length) this.reserve(1);
    this.store[this.length++] = value;
  }

  override values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}
