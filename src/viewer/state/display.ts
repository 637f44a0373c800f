import { pointAt, type Vec3 } from '../../geometry/vector.js';
import type { Bounds, PlaneSetting } from '../picture/picture.js';
import { AXIS_PLANES, centreOf, roundCoordinate } from '../picture/plane.js';
import type { Display, Point } from './state.js';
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

export function pinPoint(position: Vec3): void {
  const named = state.points.filter(({ name }) => name !== undefined);
  const picked = [...state.points.filter(({ name }) => name === undefined), { position }];
  update({ points: [...named, ...picked.slice(-MOST_POINTS)], plotTab: 'Points' });
}

export function namePoints(points: Point[]): Required<Point>[] {
  let picked = 0;
  return points.map(({ name, position }) => ({ name: name ?? `P${++picked}`, position }));
}

/** Through the middle of the model, from wall to wall. */
export function lineAlong(bounds: Bounds, axis: number): [Vec3, Vec3] {
  const end = (corner: Vec3): Vec3 =>
    pointAt(
      centreOf(bounds)
        .with(axis, corner[axis])
        .map((value) => roundCoordinate(value, bounds)),
      0,
    );
  return [end(bounds.min), end(bounds.max)];
}
