/** A binary heap of vertices, largest gain first, in which a gain can be raised. */
export class GainQueue {
  private size = 0;
  private readonly vertices: Int32Array;
  private readonly gains: Int32Array;
  private readonly places: Int32Array;

  constructor(capacity: number) {
    this.vertices = new Int32Array(capacity);
    this.gains = new Int32Array(capacity);
    this.places = new Int32Array(capacity);
  }

  clear(): void {
    this.size = 0;
  }

  insert(vertex: number, gain: number): void {
    this.siftUp(this.size++, vertex, gain);
  }

  /** The vertex must be in the queue. */
  raise(vertex: number, amount: number): void {
    const place = this.places[vertex];
    this.siftUp(place, vertex, this.gains[place] + amount);
  }

  /** Removes and returns the best vertex, or −1 if there is none. */
  pop(): number {
    if (this.size === 0) return -1;
    const { vertices, gains } = this;
    const best = vertices[0];
    const size = --this.size;
    let place = 0;
    for (let child = 1; child < size; child = 2 * place + 1) {
      if (child + 1 < size && gains[child + 1] > gains[child]) child++;
      if (gains[child] <= gains[size]) break;
      this.put(place, vertices[child], gains[child]);
      place = child;
    }
    this.put(place, vertices[size], gains[size]);
    return best;
  }

  /** The newcomer wins ties, which keeps a run of moves in one neighbourhood. */
  private siftUp(from: number, vertex: number, gain: number): void {
    let place = from;
    while (place > 0) {
      const parent = (place - 1) >> 1;
      if (this.gains[parent] > gain) break;
      this.put(place, this.vertices[parent], this.gains[parent]);
      place = parent;
    }
    this.put(place, vertex, gain);
  }

  private put(place: number, vertex: number, gain: number): void {
    this.vertices[place] = vertex;
    this.gains[place] = gain;
    this.places[vertex] = place;
  }
}
