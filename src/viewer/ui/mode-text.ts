import { SPEED_OF_LIGHT } from '../../base/constants.js';
import type { ModeResult } from '../../study/result.js';
import type { CutoffMode, TravellingMode } from '../../waveguide/problem.js';
import { brief, digits, exponent, withUnit } from '../numbers.js';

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

const inUnit = (unit: string) => (value: number) => withUnit(value, unit);
/** A figure far below a milliohm is a null of the mode, and its digits are those of the mesh. */
const ohms = (value: number): string => (value < 5e-4 ? '0.000' : value < 1 ? value.toFixed(3) : digits(value));

const decibels = (nepers: number): string => `${digits((20 / Math.LN10) * nepers)} dB/m`;

/** The columns of the mode table after the frequency. */
export const COLUMNS: Figure[] = [
  { label: 'type', text: ({ type, kind = 'propagating' }) => (kind === 'propagating' ? type : kind) },
  figure('volume', 'volume', String, 'Which of the separate volumes it lives in'),
  figure('effectiveIndex', 'β/k₀', (value) => (value === 0 ? '–' : value.toFixed(6)), 'Effective index'),
  figure('decay', 'α, Np/m', (value) => digits(value, 5), 'Decay along the guide'),
  figure('errorEstimate', 'error', (value) => exponent(value, 1), 'Estimated relative error of the frequency'),
  figure('q', 'Q', digits, 'Total quality factor'),
  figure('rOverQ', 'R/Q, Ω', ohms, 'V²/ωU'),
];

const FIGURES: Figure[] = [
  figure('frequency', 'Frequency', (value) => withUnit(value, 'Hz', 8)),
  figure('errorEstimate', 'Estimated error', exponent, 'Relative error of the frequency'),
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
  figure('q', 'Q', digits, 'Total quality factor'),
  figure('qWall', 'Q of the walls', digits),
  figure('qDielectric', 'Q of the dielectrics', digits),
  figure('geometryFactor', 'Geometry factor', (value) => `${digits(value)} Ω`, 'Wall Q times surface resistance'),
  figure('rOverQ', 'R/Q', (value) => `${ohms(value)} Ω`, 'V²/ωU'),
  figure('transverseROverQ', 'Transverse R/Q', (value) => `${ohms(value)} Ω`, 'V⊥²/ωU'),
  figure('shuntImpedance', 'Shunt impedance', inUnit('Ω'), 'V²/P'),
  figure('voltage', 'Voltage', inUnit('V'), 'Accelerating voltage with transit time, at 1 J'),
  figure('transitTimeFactor', 'Transit-time factor', digits),
  figure('acceleratingField', 'Eacc', inUnit('V/m'), 'At 1 J'),
  figure('epkOverEacc', 'Epk/Eacc', digits),
  figure('bpkOverEacc', 'Bpk/Eacc', (value) => `${digits(1e9 * value)} mT/(MV/m)`),
  figure('peakSurfaceE', 'Peak surface E', inUnit('V/m'), 'At 1 J'),
  figure('peakSurfaceH', 'Peak surface H', inUnit('A/m'), 'At 1 J'),
];

export function describeMode({ type, kind = 'propagating', kc }: Mode, index: number): string {
  const words = [kind !== 'propagating' && kind, type, kc !== undefined && 'cutoff'].filter(Boolean);
  return words.length > 0 ? `Mode ${index + 1}, ${words.join(' ')}` : `Mode ${index + 1}`;
}

/** What the fields of the whole model carry or store. */
export function normalisationOf({ kind }: Mode, dimension: 2 | 3): string {
  return dimension === 3 ? '1 J' : kind === 'propagating' ? '1 W' : '1 J/m';
}

/** Whether these are the modes of a guide at one frequency. */
export function sharesFrequency(modes: Mode[]): boolean {
  return modes.every(({ kind, frequency }) => kind !== undefined && frequency === modes[0].frequency);
}

/** Label, value and meaning of each figure that a mode has. */
export function figuresOf(mode: Mode): [string, string, string?][] {
  // A share of the whole says nothing where there is only one.
  const shares = (values: Record<string, number> = {}, line: (name: string, value: number) => [string, string]) =>
    Object.keys(values).length > 1 ? Object.entries(values).map(([name, value]) => line(name, value)) : [];
  return [
    ...FIGURES.flatMap(({ label, text, meaning }): [string, string, string?][] => {
      const value = text(mode);
      return value === undefined ? [] : [[label, value, meaning]];
    }),
    ...shares(mode.qWallBySurface, (name, q) => [`Q of ${name === 'default' ? 'the other walls' : name}`, digits(q)]),
    ...shares(mode.qDielectricByRegion, (name, q) => [`Q of ${name}`, digits(q)]),
    ...shares(mode.participation, (name, share) => [`Electric energy in ${name}`, `${brief(100 * share, 3)} %`]),
    ['Residual', mode.residual < 1e-16 ? '< 1e−16' : exponent(mode.residual), 'Of the eigenproblem, relative'],
  ];
}
