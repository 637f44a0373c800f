import { xmlText } from './escape.js';
import { type PlotAxis, scaleFor } from './plot-axis.js';

export interface PlotSeries {
  name: string;
  /** [x, y] in drawing order. A point with a NaN leaves a gap. */
  points: (readonly [number, number])[];
  /** Marks each point, as suits measurements. A point with no neighbour is always marked. */
  markers?: boolean;
  dashed?: boolean;
}

export interface LinePlot {
  title?: string;
  x: PlotAxis;
  y: PlotAxis;
  series: PlotSeries[];
}

/** After Okabe and Ito, for readers who confuse red and green. Later series repeat them with other dashes. */
const COLOURS = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#332288', '#666666'];
const DASHES = ['none', '7 4', '2 4', '9 4 2 4'];
// In pixels. The letter's width is a generous mean, since an SVG cannot measure its text.
const FRAME = { width: 600, height: 380 };
const LETTER = 7.5;
const LEGEND_ROW = 20;
const LEGEND_ROWS = FRAME.height / LEGEND_ROW;

function text(x: number, y: number, content: string, attributes = ''): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}"${attributes && ` ${attributes}`}>${xmlText(content)}</text>`;
}

function widest(texts: string[]): number {
  return LETTER * Math.max(0, ...texts.map((content) => content.length));
}

function curve(pixels: number[][], { markers, dashed }: PlotSeries, index: number): string {
  const colour = COLOURS[index % COLOURS.length];
  const dash = DASHES[(Math.floor(index / COLOURS.length) + (dashed ? 1 : 0)) % DASHES.length];
  const isDrawn = (point: number) => pixels[point]?.every(Number.isFinite);
  let path = '';
  let marks = '';
  pixels.forEach(([x, y], point) => {
    if (!isDrawn(point)) return;
    path += `${isDrawn(point - 1) ? 'L' : 'M'}${x.toFixed(1)} ${y.toFixed(1)}`;
    if (markers || !(isDrawn(point - 1) || isDrawn(point + 1))) {
      marks += `<circle cx="${x.toFixed(1)}" cy="${y.toFixed(1)}" r="3.2" fill="${colour}"/>`;
    }
  });
  return `<path d="${path}" fill="none" stroke="${colour}" stroke-width="2" stroke-dasharray="${dash}"/>${marks}`;
}

/** A complete SVG document on a white ground, with the legend to the right. Names stay text. */
export function linePlotSvg({ title, x, y, series }: LinePlot): string {
  const [xScale, yScale] = [x, y].map((axis, coordinate) =>
    scaleFor(
      axis,
      series.flatMap(({ points }) => points.map((point) => point[coordinate])),
    ),
  );
  const left = 44 + widest(yScale.ticks.map((tick) => tick.text));
  const top = title ? 44 : 20;
  const [right, bottom] = [left + FRAME.width, top + FRAME.height];
  const across = (value: number) => left + FRAME.width * xScale.position(value);
  const down = (value: number) => bottom - FRAME.height * yScale.position(value);
  const legendColumn = 46 + widest(series.map(({ name }) => name));
  const width = Math.ceil(right + 28 + legendColumn * Math.ceil(series.length / LEGEND_ROWS));
  const height = bottom + 56;
  const centred = 'text-anchor="middle"';
  const grid = [
    ...xScale.ticks.map(({ value }) => `M${across(value).toFixed(1)} ${top}V${bottom}`),
    ...yScale.ticks.map(({ value }) => `M${left} ${down(value).toFixed(1)}H${right}`),
  ];
  const legend = series.map((entry, index) => {
    const start = right + 20 + legendColumn * Math.floor(index / LEGEND_ROWS);
    const row = top + LEGEND_ROW * ((index % LEGEND_ROWS) + 0.5);
    const sample = [0, 26].map((offset) => [start + offset, row]);
    return curve(sample, entry, index) + text(start + 34, row + 4.5, entry.name);
  });
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img" font-family="Helvetica, Arial, sans-serif" font-size="13" fill="#222" stroke-linejoin="round">`,
    `<rect width="${width}" height="${height}" fill="#fff"/>`,
    ...(title ? [text(left, 28, title, 'font-size="16" font-weight="bold"')] : []),
    `<path d="${grid.join('')}" fill="none" stroke="#e3e3e3"/>`,
    `<rect x="${left}" y="${top}" width="${FRAME.width}" height="${FRAME.height}" fill="none" stroke="#888"/>`,
    ...xScale.ticks.map((tick) => text(across(tick.value), bottom + 19, tick.text, centred)),
    ...yScale.ticks.map((tick) => text(left - 8, down(tick.value) + 4.5, tick.text, 'text-anchor="end"')),
    text((left + right) / 2, bottom + 43, x.label, centred),
    text(-(top + bottom) / 2, 22, y.label, `${centred} transform="rotate(-90)"`),
    ...series.map((entry, index) =>
      curve(
        entry.points.map((point) => [across(point[0]), down(point[1])]),
        entry,
        index,
      ),
    ),
    ...legend,
    '</svg>\n',
  ].join('\n');
}
