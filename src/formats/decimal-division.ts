// The kernels compile this file too, so it uses nothing but arithmetic.

/** a·b − fl(a·b), exactly (Dekker). */
function productError(a: number, b: number): number {
  const scaledA = 134217729 * a;
  const highA = scaledA - (scaledA - a);
  const scaledB = 134217729 * b;
  const highB = scaledB - (scaledB - b);
  return highA * highB - a * b + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * (head · shift + tail) / divisor, where head and tail have at most 15 digits each, and the others are powers of ten.
 *
 * Those up to 10²² are exact, so one division rounds a short number correctly. A long one is divided in twice the
 * precision, and can miss the nearest double only within 1e-30 of a tie.
 */
export function dividedDecimal(head: number, tail: number, shift: number, divisor: number): number {
  if (shift === 1) return head / divisor;
  const shifted = head * shift;
  const high = shifted + tail;
  const low = productError(head, shift) + (tail - (high - shifted));
  const quotient = high / divisor;
  return quotient + (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
}
