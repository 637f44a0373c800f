import { expect, test } from 'vitest';
import { linePlotSvg } from '../../src/formats/line-plot.js';
import { scaleFor } from '../../src/formats/plot-axis.js';

const labels = (axis, values) => scaleFor({ label: '', ...axis }, values).ticks.map((tick) => tick.text);
const plot = (series) => linePlotSvg({ x: { label: 'x' }, y: { label: 'y' }, series });

test('an axis ends on round numbers, written without rounding noise', () => {
  expect(labels({}, [0.12, 0.68])).toEqual(['0.1', '0.2', '0.3', '0.4', '0.5', '0.6', '0.7']);
  expect(labels({ include: [0] }, [-3, -7.5])).toEqual(['−8', '−7', '−6', '−5', '−4', '−3', '−2', '−1', '0']);
  expect(labels({ log: true }, [3, 0, 40])).toEqual(['2', '5', '10', '20', '50']);
  expect(labels({ log: true }, [2e-8, 1e-4])).toEqual(['10⁻⁸', '10⁻⁷', '10⁻⁶', '10⁻⁵', '0.0001']);
});

test('positions are proportional to values, or to their logarithms', () => {
  expect(scaleFor({ label: '' }, [10, 20]).position(12.5)).toBeCloseTo(0.25, 12);
  expect(scaleFor({ label: '', log: true }, [1, 1e4]).position(10)).toBeCloseTo(0.25, 12);
});

test('a NaN breaks the line, and a point left alone is marked', () => {
  const points = [1, 2, Number.NaN, 4].map((y, x) => [x, y]);
  const [, path, marks] = plot([{ name: 'a', points }]).match(/<path d="([^"]*)"[^>]*stroke-width="2"[^>]*>(.*)/);
  expect(path.replace(/[^ML]/g, '')).toBe('MLM');
  expect(marks.match(/<circle/g)).toHaveLength(1);
});

test('no data, or a single value, still gives a finite drawing', () => {
  for (const points of [[], [[0, 0]], [[5, 3e9]]]) expect(plot([{ name: 'a', points }])).not.toMatch(/NaN|Infinity/);
});

test('names stay text', () => {
  expect(plot([{ name: '<script>&', points: [] }])).toMatch(/>&[#\w]+;script&[#\w]+;&[#\w]+;</);
});
