const ALPHABET = new TextEncoder().encode('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PADDING = 61;
const VALUES = new Int8Array(256).map((_, byte) => ALPHABET.indexOf(byte));

// Both directions work on bytes, because a large array would pass the longest string that atob and btoa can take.

export function encodeBase64(bytes: Uint8Array): Uint8Array {
  const text = new Uint8Array(4 * Math.ceil(bytes.length / 3));
  for (let from = 0, to = 0; from < bytes.length; from += 3) {
    const bits = (bytes[from] << 16) | ((bytes[from + 1] ?? 0) << 8) | (bytes[from + 2] ?? 0);
    for (let shift = 18; shift >= 0; shift -= 6) text[to++] = ALPHABET[(bits >> shift) & 63];
  }
  return text.fill(PADDING, text.length - ((3 - (bytes.length % 3)) % 3));
}

/** Decodes one or more padded runs, as VTK joins them. Gives undefined if a character is neither Base64 nor blank. */
export function decodeBase64(text: Uint8Array): Uint8Array | undefined {
  const bytes = new Uint8Array(Math.ceil((3 * text.length) / 4));
  let [bits, bitCount, length] = [0, 0, 0];
  for (let at = 0; at < text.length; at++) {
    const value = VALUES[text[at]];
    if (value >= 0) {
      bits = (bits << 6) | value;
      bitCount += 6;
      if (bitCount < 8) continue;
      bitCount -= 8;
      bytes[length++] = bits >> bitCount;
    } else if (text[at] === PADDING) bitCount = 0;
    else if (text[at] > 32) return undefined;
  }
  return bytes.subarray(0, length);
}
