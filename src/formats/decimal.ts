const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** a·b − fl(a·b), exactly (Dekker). */
function productError(a: number, b: number): number {
  const scaledA = 134217729 * a;
  const highA = scaledA - (scaledA - a);
  const scaledB = 134217729 * b;
  const highB = scaledB - (scaledB - b);
  return highA * highB - a * b + highA * (b - highB) + (a - highA) * highB + (a - highA) * (b - highB);
}

/**
 * (head · 10^tailDigits + tail) · 10^exponent, where head and tail have at most 15 digits each.
 *
 * Powers of ten up to 10²² are exact, so one division rounds a short number correctly. A long one is divided in
 * twice the precision, and can miss the nearest double only within 1e-30 of a tie.
 */
export function decimalValue(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (exponent < -22 || exponent > 0) {
    return Number(`${head}${tailDigits ? String(tail).padStart(tailDigits, '0') : ''}e${exponent}`);
  }
  const divisor = POWERS_OF_TEN[-exponent];
  if (tailDigits === 0) return head / divisor;
  const shifted = head * POWERS_OF_TEN[tailDigits];
  const high = shifted + tail;
  const low = productError(head, POWERS_OF_TEN[tailDigits]) + (tail - (high - shifted));
  const quotient = high / divisor;
  return quotient + (high - quotient * divisor - productError(quotient, divisor) + low) / divisor;
}
