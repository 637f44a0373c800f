import { withUnit } from '../numbers.js';
import type { Picture } from '../picture/picture.js';
import { AXES, axisOf, coordinateText, planeOf } from '../picture/plane.js';
import type { State } from '../state/state.js';
import { describeMode } from '../ui/mode-text.js';
import { QUANTITY_MAPS } from './colour-maps.js';
import type { Annotations, Legend } from './overlay.js';

const UNITS = { E: 'V/m', H: 'A/m', energy: 'J/m³' };

/** As in "y = 2.5 mm". */
export function describePlane({ plane, bounds, unit }: Omit<Picture, 'layers'>): string {
  return `${axisOf(plane) ?? 'offset'} = ${coordinateText(planeOf(plane, bounds).offset, bounds)} ${unit}`;
}

/** The caption and legends of a picture. `solved` is the result that it was drawn from. */
export function annotate(picture: Omit<Picture, 'layers'>, solved: State['solved'], state: State): Annotations {
  const { scale, dimension, unit } = picture;
  const { display, phase } = state;
  const line = state.plotTab === 'Line' ? (state.line ?? undefined) : undefined;
  const plain = { lengthUnit: unit, dimension, points: state.points, line };
  if (!scale || !solved) {
    return {
      ...plain,
      title: state.outline?.title ?? state.draft.name,
      subtitle: state.job ? 'Solving…' : 'Not solved',
      legends: [],
    };
  }
  const { quantity, arrowField, top, currentTop } = scale;
  const range = display.logarithmic ? 'logarithmic' : 'linear';
  const legends: Legend[] = [];
  if (display.cut || display.isosurface || (quantity === arrowField && (display.arrows || display.lines))) {
    const legend = { unit: UNITS[quantity], map: QUANTITY_MAPS[quantity], top, range } as const;
    // The energy density at one instant reaches twice its mean.
    if (quantity === 'energy') legends.push({ ...legend, name: 'Energy', top: phase === null ? top : 2 * top });
    else if (display.axis < 0) legends.push({ ...legend, name: `|${quantity}|` });
    else legends.push({ ...legend, name: quantity + AXES[display.axis], map: 'signed', range: 'signed' });
  }
  if (currentTop !== undefined) legends.push({ name: '|J| wall', unit: 'A/m', map: 'inferno', top: currentTop, range });
  const mode = solved.result.modes[scale.mode];
  const details = [
    solved.title,
    display.cut && dimension === 3 && describePlane(picture),
    phase === null ? (quantity === 'energy' ? 'time average' : 'amplitude') : `phase ${Math.round(phase)}°`,
    arrowField !== quantity &&
      (display.arrows || display.lines) &&
      `${display.arrows ? 'arrows' : 'lines'} of ${arrowField}`,
    !mode.converged && 'not converged',
  ];
  return {
    ...plain,
    title: `${describeMode(mode, scale.mode)} · ${withUnit(mode.frequency, 'Hz', 6)}`,
    subtitle: details.filter(Boolean).join(' · '),
    legends,
  };
}
