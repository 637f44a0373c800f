import type { DescribedMode } from './describe.js';
import type { DispersionPoint } from './problem.js';
import { inner, type Product, times } from './wave.js';

/** Below this squared overlap, two fields are different modes. */
const LEAST_OVERLAP = 0.2;

interface Shape {
  track: number;
  /** The parts of M e, for e of unit length. */
  weighted: Float64Array[];
}

/** |aᴴ b|², from the real and, if there are any, the imaginary parts. */
function squaredOverlap(a: Float64Array[], b: Float64Array[]): number {
  const part = (i: number, j: number): number => (a[i] && b[j] ? inner(a[i], b[j]) : 0);
  return (part(0, 0) + part(1, 1)) ** 2 + (part(0, 1) - part(1, 0)) ** 2;
}

/**
 * Gives a function that numbers the modes of one frequency after another, by the overlap of their transverse E with
 * that of the modes seen so far. A mode that has left the list gets its old number back if it returns.
 */
export function modeTracker(mass: Product): (modes: DescribedMode[]) => number[] {
  const shapes: Shape[] = [];
  let present: number[] = [];
  return (modes) => {
    const fields = modes.map(({ wave: { vector } }) => {
      const weighted = vector.map(mass);
      const length = squaredOverlap(vector, weighted) ** 0.25;
      return { vector, length, weighted: times(weighted, [1 / length, 0]) };
    });
    const matches = fields.flatMap(({ vector, length }, mode) =>
      shapes.map(({ track, weighted }) => {
        const overlap = squaredOverlap(weighted, vector) / length ** 2;
        // An old shape must fit well, as the mode has changed unseen since.
        return { mode, track, overlap: present.includes(track) ? overlap : overlap - 0.5 };
      }),
    );
    const tracks = modes.map(() => 0);
    for (const { mode, track, overlap } of matches.sort((a, b) => b.overlap - a.overlap)) {
      if (overlap > LEAST_OVERLAP && tracks[mode] === 0 && !tracks.includes(track)) tracks[mode] = track;
    }
    fields.forEach(({ weighted }, mode) => {
      tracks[mode] ||= shapes.length + 1;
      shapes[tracks[mode] - 1] = { track: tracks[mode], weighted };
    });
    present = tracks;
    return tracks;
  };
}

/** Renumbers the tracks in the order in which they begin to propagate, with those that never do at the end. */
export function numberByCutoff(points: DispersionPoint[]): void {
  const modes = points.flatMap((point) => point.modes);
  const order = new Set([...modes.filter(({ kind }) => kind === 'propagating'), ...modes].map(({ track }) => track));
  const numbers = new Map([...order].map((track, index) => [track, index + 1]));
  for (const mode of modes) mode.track = numbers.get(mode.track);
}
