import type { Vec3 } from '../../geometry/vector.js';
import type { PlaneSetting } from '../picture/picture.js';
import { AXIS_PLANES } from '../picture/plane.js';
import type { Display } from './state.js';
import { state, update } from './store.js';

const MOST_POINTS = 12;

export function changeDisplay(changes: Partial<Display>): void {
  update({ display: { ...state.display, ...changes } });
}

/** Takes the plane over from the automatic choice. */
export function movePlane(changes: Partial<PlaneSetting>): void {
  const present = state.display.plane ?? state.picture?.plane ?? { ...AXIS_PLANES.z, position: 0.5 };
  changeDisplay({ plane: { ...present, ...changes }, cut: true });
}

/** Stopping returns to the amplitude. The phase slider holds a single instant. */
export function togglePlaying(): void {
  update(state.playing ? { playing: false, phase: null } : { playing: true });
}

export function pinPoint(point: Vec3): void {
  update({ points: [...state.points, point].slice(-MOST_POINTS), plotTab: 'Points' });
}
