/** Fills `target` exactly from one LZ4 block, or tells that the data are damaged. */
export function unpackLz4(packed: Uint8Array, target: Uint8Array): boolean {
  let [from, to] = [0, 0];
  // A length of 15 is continued by bytes, until one is below 255.
  const lengthFrom = (nibble: number): number => {
    let length = nibble;
    for (let more = nibble === 15 ? 255 : 0; more === 255; length += more) more = packed[from++] ?? 0;
    return length;
  };
  while (from < packed.length) {
    const token = packed[from++];
    const literals = lengthFrom(token >> 4);
    if (from + literals > packed.length || to + literals > target.length) return false;
    for (const end = from + literals; from < end; ) target[to++] = packed[from++];
    if (from === packed.length) break;
    const distance = packed[from++] | (packed[from++] << 8);
    const end = to + lengthFrom(token & 15) + 4;
    if (distance === 0 || distance > to || end > target.length) return false;
    for (; to < end; to++) target[to] = target[to - distance];
  }
  return to === target.length;
}
