/**
 * How many decimals of a value are worth showing: up to the second digit of its error, and no more than `most`.
 * Without an error that is `most`. It is negative where even the units mean nothing.
 */
function decimalsFor(value: number, relativeError: number | undefined, most: number): number {
  const error = Math.abs(value) * (relativeError ?? 0);
  return error > 0 ? Math.min(most, 1 - Math.floor(Math.log10(error))) : most;
}

/** The same as a count of significant digits, from 1 to `most`. */
export function digitsFor(value: number, relativeError: number | undefined, most: number): number {
  if (!value) return most;
  const whole = 1 + Math.floor(Math.log10(Math.abs(value)));
  return Math.max(1, whole + decimalsFor(value, relativeError, most - whole));
}

/** With the decimals of `decimalsFor`. Digits before the point that mean nothing are zeros. */
function fixedWithin(value: number, relativeError: number | undefined, most: number): string {
  if (decimalsFor(value, relativeError, most) >= 0) return value.toFixed(decimalsFor(value, relativeError, most));
  return Number(value.toPrecision(digitsFor(value, relativeError, 21))).toFixed(0);
}

/** The same, filled up to `most` decimals, so that a column of them lines up at the point. */
function alignedWithin(value: number, relativeError: number | undefined, most: number, filler: string): string {
  const text = fixedWithin(value, relativeError, most);
  const point = text.includes('.') ? text.indexOf('.') : text.length;
  return text.padEnd(most > 0 ? point + 1 + most : 0, filler);
}

/** Writes a column whose rows each have the decimals that they merit, and at most `most`. Gaps stay gaps. */
export function columnWithin(
  values: [value?: number, relativeError?: number][],
  most: number,
  filler = ' ',
): (string | undefined)[] {
  const longest = Math.max(0, ...values.map(([value, error]) => (value ? decimalsFor(value, error, most) : 0)));
  return values.map(([value, error]) =>
    value === undefined ? undefined : alignedWithin(value, error, longest, filler),
  );
}
