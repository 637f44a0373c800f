import { dividedDecimal } from './decimal-division.js';

export const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** (head · 10^tailDigits + tail) · 10^exponent, where head and tail have at most 15 digits each. */
export function decimalValue(head: number, tail: number, tailDigits: number, exponent: number): number {
  if (exponent < -22 || exponent > 0) {
    return Number(`${head}${tailDigits ? String(tail).padStart(tailDigits, '0') : ''}e${exponent}`);
  }
  return dividedDecimal(head, tail, POWERS_OF_TEN[tailDigits], POWERS_OF_TEN[-exponent]);
}
