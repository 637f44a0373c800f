import type { JSX } from 'preact';
import { useLayoutEffect, useRef } from 'preact/hooks';
import uPlot from 'uplot';
import 'uplot/dist/uPlot.min.css';
import type { LinePlot } from '../../formats/line-plot.js';
import { brief, exponent } from '../numbers.js';
import { seriesColour } from '../scene/colour-maps.js';
import { readPalette } from '../scene/palette.js';
import { useWatched } from '../state/store.js';

interface ChartProps {
  /** Series may differ in their x values, which rise. */
  plot: LinePlot;
  /** An x at which to draw a rule. */
  mark?: number;
  /** Told the x of the points under a click. */
  onPick?(x: number): void;
}

function tickText(value: number | null): string {
  if (value === null) return '';
  return value !== 0 && (Math.abs(value) < 1e-3 || Math.abs(value) >= 1e6)
    ? exponent(value, 3).replace(/\.?0*e/, 'e')
    : brief(value, 9);
}

function optionsOf({ x, y, series }: LinePlot, legend: HTMLElement): Omit<uPlot.Options, 'width' | 'height'> {
  const palette = readPalette();
  const font = `11px ${palette.font}`;
  const rule = { stroke: palette.grid, width: 1 };
  const axis: uPlot.Axis = {
    font,
    labelFont: font,
    labelSize: 18,
    stroke: palette.muted,
    grid: rule,
    ticks: { ...rule, size: 4 },
    values: (_, values) => values.map(tickText),
  };
  const value = (_: uPlot, reading: number | null): string =>
    reading === null ? '' : tickText(Number(reading.toPrecision(6)));
  const powers: uPlot.Axis['splits'] = (_, __, low, high) => {
    const [first, last] = [Math.ceil(Math.log10(low)), Math.floor(Math.log10(high))];
    const step = Math.ceil((last - first + 1) / 6);
    return Array.from({ length: Math.floor((last - first) / step) + 1 }, (_, index) => 10 ** (first + step * index));
  };
  return {
    padding: [10, 14, 0, 4],
    scales: { x: { time: false }, y: y.log ? { distr: 3 } : {} },
    axes: [
      { ...axis, label: x.label, size: 24 },
      {
        ...axis,
        label: y.label,
        space: 24,
        size: (_, labels) => 16 + 6.6 * Math.max(3, ...(labels ?? []).map((label) => label.length)),
        ...(y.log && { splits: powers, filter: (_, values) => values }),
      },
    ],
    cursor: { y: false, focus: { prox: 12 }, points: { size: 6 } },
    legend: { markers: { width: 1 }, mount: (_, table) => legend.append(table) },
    series: [
      { label: x.label, value },
      ...series.map(({ name, markers, dashed }, index) => ({
        label: name,
        value,
        stroke: seriesColour(index),
        width: 1.6,
        pxAlign: 0,
        dash: dashed ? [5, 4] : undefined,
        points: { show: markers ?? false, size: 5, fill: seriesColour(index) },
      })),
    ],
  };
}

function dataOf({ series, x, y }: LinePlot): uPlot.AlignedData {
  const drawable = (value: number): boolean => Number.isFinite(value) && (!y.log || value > 0);
  const tables = series.map(
    ({ points }): uPlot.AlignedData => [
      points.map((point) => point[0]),
      points.map((point) => (drawable(point[1]) ? point[1] : null)),
    ],
  );
  // An empty series carries the ends that the x axis must include.
  const ends = x.include ?? [];
  return uPlot.join([...tables, [[...ends], ends.map(() => null)]]).slice(0, -1) as uPlot.AlignedData;
}

function drawMark(chart: uPlot, mark: number | undefined): void {
  if (mark === undefined) return;
  const { ctx, bbox } = chart;
  const x = chart.valToPos(mark, 'x', true);
  if (x < bbox.left - 1 || x > bbox.left + bbox.width + 1) return;
  ctx.fillStyle = readPalette().muted;
  ctx.fillRect(Math.round(x), bbox.top, devicePixelRatio, bbox.height);
}

/** A line plot that fills its parent. Drag to zoom, and double-click to go back. */
export function Chart({ plot, mark, onPick }: ChartProps): JSX.Element {
  const { dark } = useWatched('dark');
  const [frame, legend] = [useRef<HTMLDivElement>(null), useRef<HTMLDivElement>(null)];
  const chart = useRef<uPlot>(null);
  const latest = useRef({ mark, onPick });
  latest.current = { mark, onPick };
  const layout = JSON.stringify([plot.x, plot.y, plot.series.map(({ name }) => name), dark]);
  useLayoutEffect(() => {
    const element = frame.current as HTMLElement;
    const size = () => ({ width: Math.max(element.clientWidth, 100), height: Math.max(element.clientHeight, 80) });
    const hooks = { draw: [(drawn: uPlot) => drawMark(drawn, latest.current.mark)] };
    const made = new uPlot(
      { ...optionsOf(plot, legend.current as HTMLElement), ...size(), hooks },
      dataOf(plot),
      element,
    );
    made.over.addEventListener('click', () => {
      if (typeof made.cursor.idx === 'number') latest.current.onPick?.(made.data[0][made.cursor.idx]);
    });
    const observer = new ResizeObserver(() => made.setSize(size()));
    observer.observe(element);
    chart.current = made;
    return () => {
      observer.disconnect();
      made.destroy();
      legend.current?.replaceChildren();
    };
  }, [layout]);
  useLayoutEffect(() => chart.current?.setData(dataOf(plot)), [plot, mark]);
  return (
    <figure class="chart" aria-label={`${plot.y.label} against ${plot.x.label}`}>
      <div ref={frame} />
      <div ref={legend} />
    </figure>
  );
}
