// The .xz decoders on npm are asynchronous or need Node, and VTK's LZMA blocks need only this much of the format.

/** Reads bits by adaptive probabilities, each an 11-bit chance of 0. */
class RangeDecoder {
  private range = 0xffffffff;
  private code = 0;

  constructor(
    private readonly bytes: Uint8Array,
    private at: number,
  ) {
    for (let byte = 0; byte < 5; byte++) this.code = ((this.code << 8) | bytes[this.at++]) >>> 0;
  }

  bit(chances: Uint16Array, index: number): number {
    const bound = (this.range >>> 11) * chances[index];
    const bit = this.code < bound ? 0 : 1;
    chances[index] += bit ? -(chances[index] >> 5) : (2048 - chances[index]) >> 5;
    return this.narrow(bit, bound, bit ? this.range - bound : bound);
  }

  evenBit(): number {
    const half = this.range >>> 1;
    return this.narrow(this.code < half ? 0 : 1, half, half);
  }

  /** A number of so many bits, highest first, each predicted from those before it. */
  tree(chances: Uint16Array, start: number, bits: number): number {
    let node = 1;
    for (let left = bits; left > 0; left--) node = 2 * node + this.bit(chances, start + node);
    return node - (1 << bits);
  }

  reversedTree(chances: Uint16Array, start: number, bits: number): number {
    const forward = this.tree(chances, start, bits);
    let value = 0;
    for (let bit = 0; bit < bits; bit++) value = 2 * value + ((forward >> bit) & 1);
    return value;
  }

  private narrow(bit: number, bound: number, range: number): number {
    if (bit) this.code -= bound;
    this.range = range;
    if (range < 2 ** 24) {
      this.range = (range << 8) >>> 0;
      this.code = ((this.code << 8) | this.bytes[this.at++]) >>> 0;
    }
    return bit;
  }
}

const evenChances = (count: number): Uint16Array => new Uint16Array(count).fill(1024);

/** The adaptive state of LZMA, which lasts from chunk to chunk until it is reset. */
class LzmaModel {
  private readonly contextBits: number;
  private readonly literalMask: number;
  private readonly positionMask: number;
  private readonly literals: Uint16Array;
  private readonly isMatch = evenChances(12 * 16);
  private readonly isLongRepeat = evenChances(12 * 16);
  /** For each state: whether a match repeats a distance, and whether that is past the first, second, third. */
  private readonly isRepeat = evenChances(12 * 4);
  private readonly slots = evenChances(4 * 64);
  private readonly nearDistances = evenChances(128);
  private readonly lowDistanceBits = evenChances(16);
  private readonly matchLengths = evenChances(514);
  private readonly repeatLengths = evenChances(514);
  /** The last four distances, each less 1. */
  private readonly recent = [0, 0, 0, 0];
  /** Below 7 after a literal. */
  private state = 0;

  constructor(properties: number) {
    const literalBits = Math.floor(properties / 9) % 5;
    this.contextBits = properties % 9;
    this.literalMask = (1 << literalBits) - 1;
    this.positionMask = (1 << Math.floor(properties / 45)) - 1;
    this.literals = evenChances(768 << (this.contextBits + literalBits));
  }

  decode(bits: RangeDecoder, target: Uint8Array, start: number, end: number): boolean {
    const { recent } = this;
    for (let at = start; at < end; ) {
      const { state } = this;
      const phase = at & this.positionMask;
      if (!bits.bit(this.isMatch, 16 * state + phase)) {
        target[at] = this.literal(bits, target, at);
        at++;
        this.state = state < 4 ? 0 : state - (state < 10 ? 3 : 6);
        continue;
      }
      let length = 1;
      if (!bits.bit(this.isRepeat, 4 * state)) {
        length = this.length(bits, this.matchLengths, phase);
        recent.unshift(this.distance(bits, length));
        recent.pop();
        this.state = state < 7 ? 7 : 10;
      } else {
        let which = bits.bit(this.isRepeat, 4 * state + 1);
        if (which && bits.bit(this.isRepeat, 4 * state + 2)) which = 2 + bits.bit(this.isRepeat, 4 * state + 3);
        if (which) recent.unshift(...recent.splice(which, 1));
        const isLong = which || bits.bit(this.isLongRepeat, 16 * state + phase);
        if (isLong) length = this.length(bits, this.repeatLengths, phase);
        this.state = state >= 7 ? 11 : isLong ? 8 : 9;
      }
      if (recent[0] >= at || at + length > end) return false;
      for (; length > 0; length--, at++) target[at] = target[at - recent[0] - 1];
    }
    return true;
  }

  /** After a match, the byte that the match would have given predicts this one, until a bit differs. */
  private literal(bits: RangeDecoder, target: Uint8Array, at: number): number {
    const context = ((at & this.literalMask) << this.contextBits) + ((target[at - 1] ?? 0) >> (8 - this.contextBits));
    const predicted = target[at - this.recent[0] - 1];
    let isOnTrack = this.state >= 7;
    let node = 1;
    for (let shift = 7; shift >= 0; shift--) {
      const expected = (predicted >> shift) & 1;
      const bit = bits.bit(this.literals, 768 * context + (isOnTrack ? 256 * (1 + expected) : 0) + node);
      isOnTrack &&= bit === expected;
      node = 2 * node + bit;
    }
    return node - 256;
  }

  private length(bits: RangeDecoder, chances: Uint16Array, phase: number): number {
    if (!bits.bit(chances, 0)) return 2 + bits.tree(chances, 2 + 8 * phase, 3);
    return bits.bit(chances, 1) ? 18 + bits.tree(chances, 258, 8) : 10 + bits.tree(chances, 130 + 8 * phase, 3);
  }

  private distance(bits: RangeDecoder, length: number): number {
    const slot = bits.tree(this.slots, 64 * Math.min(length - 2, 3), 6);
    if (slot < 4) return slot;
    const lowBits = (slot >> 1) - 1;
    const base = (2 + (slot & 1)) * 2 ** lowBits;
    if (slot < 14) return base + bits.reversedTree(this.nearDistances, base - slot, lowBits);
    let middle = 0;
    for (let left = lowBits - 4; left > 0; left--) middle = 2 * middle + bits.evenBit();
    return base + 16 * middle + bits.reversedTree(this.lowDistanceBits, 0, 4);
  }
}

const XZ_MAGIC = [0xfd, 0x37, 0x7a, 0x58, 0x5a, 0];
const STREAM_HEADER = 12;

/** Fills `target` exactly from an .xz stream of one LZMA2 block, or tells that the data are damaged. */
export function unpackXz(packed: Uint8Array, target: Uint8Array): boolean {
  const hasOneFilter = (packed[STREAM_HEADER + 1] & 3) === 0;
  if (!hasOneFilter || XZ_MAGIC.some((byte, at) => packed[at] !== byte)) return false;
  let from = STREAM_HEADER + 4 * (packed[STREAM_HEADER] + 1);
  let to = 0;
  const nextSize = (): number => ((packed[from++] << 8) | packed[from++]) + 1;
  let properties = -1;
  let model: LzmaModel | undefined;
  // A chunk's first byte is 1 or 2 if it is stored. From 0xa0 it resets the model, and from 0xc0 gives new properties.
  for (let control = packed[from++]; control > 0; control = packed[from++]) {
    const size = (control >= 0x80 ? (control & 31) << 16 : 0) + nextSize();
    const packedSize = control >= 0x80 ? nextSize() : size;
    if (control >= 0xc0) properties = packed[from++];
    if (from + packedSize > packed.length || to + size > target.length) return false;
    if (control >= 0xa0) {
      const isValid = properties >= 0 && properties < 225 && (properties % 9) + (Math.floor(properties / 9) % 5) <= 4;
      model = isValid ? new LzmaModel(properties) : undefined;
    }
    if (control <= 2) target.set(packed.subarray(from, from + size), to);
    else if (control < 0x80 || !model?.decode(new RangeDecoder(packed, from), target, to, to + size)) return false;
    from += packedSize;
    to += size;
  }
  return to === target.length;
}
