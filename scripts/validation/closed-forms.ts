import { bisect } from '../../src/geometry/crossings.js';

export interface ExactMode {
  /** As in TE11. */
  name: string;
  value: number;
}

const rising = (modes: ExactMode[]): ExactMode[] => modes.sort((a, b) => a.value - b.value);
const upTo = (last: number): number[] => Array.from({ length: last + 1 }, (_, index) => index);

/** The sign changes of f between `from` and `to`. */
function rootsOf(f: (x: number) => number, from: number, to: number): number[] {
  const stations = upTo(400).map((step) => from + ((to - from) * step) / 400);
  return stations
    .slice(1)
    .flatMap((x, step) => (f(x) > 0 === f(stations[step]) > 0 ? [] : [bisect((t) => f(t) > 0, stations[step], x)]));
}

/** kc = π √((m/a)² + (n/b)²) */
export function rectangleCutoffs(a: number, b: number): ExactMode[] {
  return rising(
    upTo(9).flatMap((m) =>
      upTo(9).flatMap((n) => {
        const types = m && n ? ['TE', 'TM'] : m || n ? ['TE'] : [];
        return types.map((type) => ({ name: `${type}${m}${n}`, value: Math.PI * Math.hypot(m / a, n / b) }));
      }),
    ),
  );
}

/** The mean of cos(nτ − x sin τ) over a turn, which equal steps give to rounding. */
function bessel(n: number, x: number): number {
  return (
    upTo(63).reduce((sum, step) => sum + Math.cos((n * step * Math.PI) / 32 - x * Math.sin((step * Math.PI) / 32)), 0) /
    64
  );
}

/** The zeros of Jn′ and of Jn up to 10, twice each for n > 0. */
export function circleCutoffs(): ExactMode[] {
  return rising(
    upTo(9).flatMap((n) =>
      Object.entries({ TE: (x: number) => bessel(n - 1, x) - bessel(n + 1, x), TM: (x: number) => bessel(n, x) })
        .flatMap(([type, f]) => rootsOf(f, n + 0.1, 10).map((value, m) => ({ name: `${type}${n}${m + 1}`, value })))
        .flatMap((mode) => (n > 0 ? [mode, mode] : [mode])),
    ),
  );
}

/** cos(k d) and sin(k d)/k for a layer of thickness d, where k² may be negative. */
function layer(squared: number, thickness: number): [number, number] {
  const k = Math.sqrt(Math.abs(squared)) || Number.MIN_VALUE;
  const [cos, sin] = squared > 0 ? [Math.cos, Math.sin] : [Math.cosh, Math.sinh];
  return [cos(k * thickness), sin(k * thickness) / k];
}

/** A rectangle of two layers: `filled` thick with εr = `eps`, and `empty` thick with air. Both are `width` wide. */
export interface Layers {
  width: number;
  filled: number;
  empty: number;
  eps: number;
}

/** The transverse-resonance equations of the LSE and LSM modes with n half waves along the interface. */
function resonances({ width, filled, empty, eps }: Layers, n: number) {
  const terms = (k0: number, beta: number) => {
    const [inside, outside] = [eps, 1].map((value) => value * k0 * k0 - beta * beta - ((n * Math.PI) / width) ** 2);
    const [[cos1, sin1], [cos2, sin2]] = [layer(inside, filled), layer(outside, empty)];
    return { LSE: sin1 * cos2 + sin2 * cos1, LSM: (inside * sin1 * cos2) / eps + outside * sin2 * cos1 };
  };
  const families = n > 0 ? (['LSE', 'LSM'] as const) : (['LSE'] as const);
  return families.map((family) => ({
    name: `${family}, n = ${n}`,
    at: (k0: number, beta: number) => terms(k0, beta)[family],
  }));
}

/** k0 up to `highest` at a given β, for the listed numbers of half waves. */
export function layeredWavenumbers(layers: Layers, beta: number, halfWaves: number[], highest: number): ExactMode[] {
  const lowest = beta / Math.sqrt(layers.eps);
  return rising(
    halfWaves
      .flatMap((n) => resonances(layers, n))
      .flatMap(({ name, at }) => rootsOf((k0) => at(k0, beta), lowest, highest).map((value) => ({ name, value }))),
  );
}

/** β/k0 of every propagating mode, falling. */
export function layeredIndices(layers: Layers, k0: number): ExactMode[] {
  const modes = upTo(9)
    .flatMap((n) => resonances(layers, n))
    .flatMap(({ name, at }) =>
      rootsOf((index) => at(k0, index * k0), 1e-3, Math.sqrt(layers.eps)).map((value) => ({ name, value })),
    );
  return rising(modes).reverse();
}
