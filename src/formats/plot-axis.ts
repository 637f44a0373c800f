export interface PlotAxis {
  label: string;
  /** Logarithmic. Values that are not positive are left out. */
  log?: boolean;
  /** Values that the axis reaches even if no point does. */
  include?: number[];
}

export interface Scale {
  /** From 0 at the low end to 1 at the high end, or NaN for a value that cannot be drawn. */
  position(value: number): number;
  ticks: { value: number; text: string }[];
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function tickText(value: number, digits: number): string {
  const size = Math.abs(value);
  if (size === 0) return '0';
  if (size >= 1e-4 && size < 1e7)
    return value.toLocaleString('en-US', { maximumSignificantDigits: digits }).replace('-', '−');
  const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
  const power = [...exponent.replace('+', '')].map((digit) => SUPERSCRIPTS[Number(digit)] ?? '⁻').join('');
  return `${Number(mantissa) === 1 ? '' : `${Number(mantissa)}×`}10${power}`.replace('-', '−');
}

/** About six steps of 1, 2 or 5 times a power of ten. */
function linearScale(least: number, most: number): Scale {
  const margin = most - least > 1e-12 * Math.abs(most) ? 0 : Math.abs(most) / 100 || 1;
  const rough = (most - least + 2 * margin) / 8;
  const decade = 10 ** Math.floor(Math.log10(rough));
  const step = decade * ([1, 2, 5].find((factor) => factor * decade >= rough * (1 - 1e-9)) ?? 10);
  const first = Math.floor((least - margin) / step + 1e-6);
  const last = Math.ceil((most + margin) / step - 1e-6);
  const values = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * step);
  return {
    position: (value) => (value / step - first) / (last - first),
    ticks: values.map((value) => ({ value, text: tickText(value, 14) })),
  };
}

function logScale(least: number, most: number): Scale {
  const [first, last] = [Math.floor(Math.log10(least)) - 1, Math.ceil(Math.log10(most)) + 1];
  const factors = most / least > 1000 ? [1] : [1, 2, 5];
  const stride = Math.ceil((last - first) / 12);
  const candidates: number[] = [];
  for (let power = first; power < last + stride; power += stride) {
    candidates.push(...factors.map((factor) => Number(`${factor}e${power}`)));
  }
  const begin = candidates.findLastIndex((value) => value <= least);
  const end = candidates.findIndex((value) => value >= most);
  const values = candidates.slice(begin, Math.max(end, begin + 1) + 1);
  const span = Math.log(values[values.length - 1] / values[0]);
  return {
    position: (value) => (value > 0 ? Math.log(value / values[0]) / span : Number.NaN),
    ticks: values.map((value) => ({ value, text: tickText(value, 2) })),
  };
}

/** A scale that holds all of `values` and ends on round numbers. */
export function scaleFor(axis: PlotAxis, values: number[]): Scale {
  const drawn = [...values, ...(axis.include ?? [])].filter(
    (value) => Number.isFinite(value) && (!axis.log || value > 0),
  );
  if (drawn.length === 0) return axis.log ? logScale(1, 10) : linearScale(0, 1);
  const least = drawn.reduce((a, b) => Math.min(a, b));
  const most = drawn.reduce((a, b) => Math.max(a, b));
  return axis.log ? logScale(least, most) : linearScale(least, most);
}
