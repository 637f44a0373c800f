import { expect, test } from 'vitest';
import { encloses, traceProfile } from '../../src/geometry/outline.js';
import { distanceToSegment, pointOn } from '../../src/geometry/segment.js';
import { checkSolid, solidBounds } from '../../src/geometry/shapes.js';

const profileOf = (...vertices) => vertices.map(([x, y, arc]) => ({ point: [x, y], arc }));

test.each([
  ['crosses itself', profileOf([0, 0], [1, 1], [1, 0], [0, 1]), /"cell" crosses or touches itself near \(0.5, 0.5\)/],
  [
    'has an arc through a side',
    profileOf([0, 0], [4, 0], [4, 1], [0, 1, { center: [2, 1], clockwise: true }]),
    /crosses or touches/,
  ],
  ['is a line', profileOf([0, 0], [1, 1], [2, 2]), /encloses no area/],
  [
    'has an arc that misses its end',
    profileOf([0, 0], [1, 0], [0, 2, { center: [0, 0] }]),
    /do not both lie on its circle/,
  ],
  ['has a half turn with no direction', profileOf([1, 0], [-1, 0, { center: [0, 0] }]), /Say whether it is clockwise/],
])('a profile that %s is refused', (_, profile, message) => {
  expect(() => traceProfile(profile, 'cell')).toThrow(message);
});

test('a revolved profile may not cross its axis, even within an arc', () => {
  const shape = { kind: 'revolve', base: [0, 0, 0], axis: [0, 0, 1], profile: profileOf([3, 0, { center: [1, 0] }]) };
  expect(() => checkSolid({ name: 'ring', shape })).toThrow(/"ring" crosses its axis/);
});

test('an arc typed to four digits runs through both of its ends', () => {
  const arc = traceProfile(profileOf([0, 0], [2, 0], [1.683, 0.5403, { center: [0, 0], radii: [2, 1] }]), 'cell').at(
    -1,
  );
  expect(pointOn(arc, 1e-12)[0]).toBeCloseTo(2, 10);
  expect(pointOn(arc, 1 - 1e-12)[1]).toBeCloseTo(0.5403, 10);
});

test('inside and distance are those of the ellipse, whichever way it is drawn', () => {
  for (const clockwise of [true, false]) {
    const outline = traceProfile(profileOf([0, 1, { center: [0, 0], radii: [2, 1], clockwise }]), 'cell');
    for (let x = -2.45; x < 2.5; x += 0.35) {
      for (let y = -1.5; y <= 1.5; y += 0.25) {
        if (Math.abs(x) > 1e-9) expect(encloses(outline, x, y)).toBe((x * x) / 4 + y * y < 1);
      }
    }
    const normal = [Math.cos(0.7), 2 * Math.sin(0.7)];
    const [x, y] = [2 * Math.cos(0.7), Math.sin(0.7)].map(
      (value, i) => value + (0.3 * normal[i]) / Math.hypot(...normal),
    );
    expect(distanceToSegment(outline[0], x, y)).toBeCloseTo(0.3, 13);
  }
});

test.each([
  [
    [0, 0, -5],
    [0, 0, -5],
    [2, 1, 0],
  ],
  [
    [5, 0, 0],
    [0, 0, 0],
    [5, 2, 1],
  ],
  [
    [0, 5, 0],
    [0, 0, 0],
    [1, 5, 2],
  ],
])('a profile extruded along %j keeps the documented coordinates', (axis, min, max) => {
  const shape = { kind: 'extrude', base: [0, 0, 0], axis, profile: profileOf([0, 0], [2, 0], [0, 1]) };
  const bounds = solidBounds({ name: 'bar', shape });
  expect([...bounds.min, ...bounds.max].map((value) => value + 0)).toEqual([...min, ...max]);
});
