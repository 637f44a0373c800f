import { SPEED_OF_LIGHT } from '../../base/constants.js';
import type { ModeResult } from '../../study/result.js';
import type { CutoffMode, TravellingMode } from '../../waveguide/problem.js';
import { digits, exponent, withUnit } from '../numbers.js';

/** A mode of any kind, with whichever figures it has. */
export type Mode = Pick<ModeResult, 'frequency' | 'residual' | 'converged'> &
  Partial<ModeResult & TravellingMode & Pick<CutoffMode, 'kc'>>;

export interface Figure {
  label: string;
  /** A definition, shown on hover. */
  meaning?: string;
  text(mode: Mode): string | undefined;
}

type NumberKey = { [Key in keyof Mode]-?: NonNullable<Mode[Key]> extends number ? Key : never }[keyof Mode];

function figure(key: NumberKey, label: string, format: (value: number) => string, meaning?: string): Figure {
  return { label, meaning, text: (mode) => (mode[key] === undefined ? undefined : format(mode[key])) };
}

const decibels = (nepers: number): string => `${digits((20 / Math.LN10) * nepers)} dB/m`;

/** The columns of the mode table after the frequency. */
export const COLUMNS: Figure[] = [
  { label: 'type', text: ({ type, kind = 'propagating' }) => (kind === 'propagating' ? type : kind) },
  figure('effectiveIndex', 'β/k₀', (value) => value.toFixed(6), 'Effective index'),
];

const FIGURES: Figure[] = [
  figure('frequency', 'Frequency', (value) => withUnit(value, 'Hz', 8)),
  figure('k0', 'k₀', (value) => `${digits(value, 7)} rad/m`, 'Free-space wavenumber'),
  figure('kc', 'Cutoff wavenumber', (value) => `${digits(value, 7)} rad/m`),
  figure('beta', 'β', (value) => `${digits(value, 7)} rad/m`, 'Propagation constant'),
  figure('decay', 'Decay', (value) => `${digits(value, 7)} Np/m`),
  figure('effectiveIndex', 'Effective index', (value) => digits(value, 7)),
  figure('guideWavelength', 'Guide wavelength', (value) => withUnit(value, 'm', 6)),
  figure('groupVelocity', 'Group velocity', (value) => `${digits(value / SPEED_OF_LIGHT, 5)} c`),
  figure('impedance', 'Impedance', (value) => `${digits(value, 5)} Ω`, 'Characteristic impedance, 2P/|I|²'),
  figure('conductorAttenuation', 'Conductor loss', decibels),
  figure('dielectricAttenuation', 'Dielectric loss', decibels),
  figure('track', 'Curve', String, 'Its number in the dispersion diagram'),
];

export function describeMode({ type, kind = 'propagating', kc }: Mode, index: number): string {
  const words = [kind !== 'propagating' && kind, type, kc !== undefined && 'cutoff'].filter(Boolean);
  return words.length > 0 ? `Mode ${index + 1}, ${words.join(' ')}` : `Mode ${index + 1}`;
}

/** Whether these are the modes of a guide at one frequency. */
export function sharesFrequency(modes: Mode[]): boolean {
  return modes.every(({ kind, frequency }) => kind !== undefined && frequency === modes[0].frequency);
}

/** Label, value and meaning of each figure that a mode has. */
export function figuresOf(mode: Mode): [string, string, string?][] {
  return [
    ...FIGURES.flatMap(({ label, text, meaning }): [string, string, string?][] => {
      const value = text(mode);
      return value === undefined ? [] : [[label, value, meaning]];
    }),
    ['Residual', exponent(mode.residual), 'Of the eigenproblem, relative'],
  ];
}
