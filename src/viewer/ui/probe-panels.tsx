import type { JSX } from 'preact';
import { useEffect, useMemo, useState } from 'preact/hooks';
import { csvText } from '../../formats/escape.js';
import { addScaled, distance, length, pointAt, subtract, type Vec3 } from '../../geometry/vector.js';
import { prefixFor, withUnit } from '../numbers.js';
import { type Picture, UNITS } from '../picture/picture.js';
import { AXES, centreOf, coordinateText } from '../picture/plane.js';
import type { Probe } from '../picture/probe.js';
import { lineAlong, namePoints, pinPoint } from '../state/display.js';
import { showFault } from '../state/jobs.js';
import { saveBeside } from '../state/saving.js';
import { update, useWatched } from '../state/store.js';
import { fieldWorker } from '../workers/connect.js';
import { Chart } from './chart.js';
import { Button, Entry, Hint } from './controls.js';

type Frame = Pick<Picture, 'bounds' | 'dimension' | 'unit'>;

const LINE_POINTS = 401;

/** The chosen mode at the points. While a reading is under way, the last one stays. */
function useProbes(points: Vec3[]): (Probe | null)[] {
  const { edition, display } = useWatched('edition', 'display');
  const [probes, setProbes] = useState<(Probe | null)[]>([]);
  useEffect(() => {
    if (edition > 0) fieldWorker.probe(display.mode, points).then(setProbes);
  }, [points, edition, display.mode]);
  return probes;
}

function saveProbes(ending: string, points: Vec3[], probes: (Probe | null)[], { unit }: Frame): Promise<void> {
  const titles = [
    ['', unit],
    ['E', UNITS.E],
    ['H', UNITS.H],
  ].flatMap(([name, symbol]) => AXES.map((axis) => `${name}${axis} (${symbol})`));
  const rows = points.map((point, index) => [
    ...point,
    ...(probes[index] ? [...probes[index].E, ...probes[index].H] : Array(6).fill(undefined)),
  ]);
  return saveBeside(ending, new Blob([csvText([titles, ...rows])]));
}

function PointEntry({
  label,
  point,
  frame,
  onChange,
}: {
  label: string;
  point: Vec3;
  frame: Frame;
  onChange(point: Vec3): void;
}): JSX.Element {
  const { dimension, bounds } = frame;
  const commit = (text: string): void => {
    const values = text
      .replaceAll('−', '-')
      .split(/\s*[,;\s]\s*/)
      .map((word) => (word ? Number(word) : Number.NaN));
    if (values.length === dimension && values.every(Number.isFinite)) onChange(pointAt([...values, 0], 0));
    else
      showFault({
        message: `"${text}" is not a point. Give ${dimension} numbers, as in ${dimension === 3 ? '0, 0, 1.5' : '0, 1.5'}.`,
      });
  };
  // A point that was typed keeps its digits, and one that was clicked is rounded.
  const shown = point
    .slice(0, dimension)
    .map((value) => (String(value).length < 10 ? String(value) : coordinateText(value, bounds)));
  return <Entry label={label} value={shown.join(', ').replaceAll('-', '−')} onCommit={commit} />;
}

export function PointsPanel(): JSX.Element {
  const { points, picture, display, solved } = useWatched('points', 'picture', 'display', 'solved');
  const positions = useMemo(() => points.map(({ position }) => position), [points]);
  const ofResult = solved?.kind === 'cavity' ? solved.result.modes[display.mode]?.probes : undefined;
  // The study's own probes read as in the saved result, whose fields are corrected by one order.
  const probes = useProbes(positions).map((probe, index) => {
    const name = points[index]?.name;
    const sample = name === undefined ? undefined : ofResult?.[name]?.[0];
    return probe && sample?.e && sample.h ? { ...probe, E: sample.e, H: sample.h } : probe;
  });
  if (!picture?.scale) return <Hint>Fields at points appear here once the study is solved.</Hint>;
  const [field, other] = display.quantity === 'H' ? (['H', 'E'] as const) : (['E', 'H'] as const);
  const greatest = Math.max(0, ...probes.map((probe) => (probe ? length(probe[field]) : 0)));
  const { prefix, factor } = prefixFor(greatest);
  const decimals = 4 - String(Math.floor(greatest / factor)).length;
  const cellsOf = (probe: Probe): string[] => [
    ...probe[field].map((value) =>
      (value / factor)
        .toFixed(Math.max(0, decimals))
        .replace(/^-(?=[0.]*$)/, '')
        .replace('-', '−'),
    ),
    withUnit(length(probe[field]), UNITS[field]),
    withUnit(length(probe[other]), UNITS[other]),
  ];
  return (
    <>
      <div class="row">
        <Button label="Add a point" onClick={() => pinPoint(centreOf(picture.bounds))} />
        <span class="muted">or click the picture.</span>
        {points.length > 0 && (
          <Button
            label="CSV"
            icon="save"
            look="quiet"
            hint="Save the points"
            onClick={() => saveProbes('.points.csv', positions, probes, picture)}
          />
        )}
      </div>
      {points.length > 0 && (
        <table class="points">
          <thead>
            <tr>
              <th />
              <th class="text">Position, {picture.unit}</th>
              {[...AXES.map((axis) => `${field}${axis}, ${prefix}${UNITS[field]}`), `|${field}|`, `|${other}|`, ''].map(
                (title) => (
                  <th key={title}>{title}</th>
                ),
              )}
            </tr>
          </thead>
          <tbody>
            {namePoints(points).map(({ name, position }, index) => {
              const probe = probes[index];
              return (
                <tr key={index}>
                  <th scope="row">{name}</th>
                  <td class="text">
                    <PointEntry
                      label={name}
                      point={position}
                      frame={picture}
                      onChange={(moved) => update({ points: points.with(index, { position: moved }) })}
                    />
                  </td>
                  {probe ? (
                    cellsOf(probe).map((text, column) => <td key={column}>{text}</td>)
                  ) : (
                    <td colSpan={5}>{probe === null && 'outside the mesh'}</td>
                  )}
                  <td>
                    <Button
                      label={`Remove ${name}`}
                      icon="close"
                      look="bare"
                      onClick={() => update({ points: points.toSpliced(index, 1) })}
                    />
                  </td>
                </tr>
              );
            })}
          </tbody>
        </table>
      )}
    </>
  );
}

export function LinePanel(): JSX.Element {
  const { line: chosen, picture, display, outline } = useWatched('line', 'picture', 'display', 'outline');
  const { quantity } = display;
  const line = useMemo(
    () => chosen ?? (picture && lineAlong(picture.bounds, 0)),
    [chosen, JSON.stringify(picture?.bounds)],
  );
  const points = useMemo(
    () =>
      line
        ? Array.from({ length: LINE_POINTS }, (_, step) =>
            addScaled(line[0], subtract(line[1], line[0]), step / (LINE_POINTS - 1)),
          )
        : [],
    [line],
  );
  const probes = useProbes(points);
  const plot = useMemo(() => {
    const span = line ? distance(...line) : 0;
    const magnitude = (probe: Probe): number => (quantity === 'energy' ? probe.energy : length(probe[quantity]));
    const { prefix, factor } = prefixFor(Math.max(0, ...probes.map((probe) => (probe ? magnitude(probe) : 0))));
    const curve = (name: string, read: (probe: Probe) => number, dashed = false) => ({
      name,
      dashed,
      points: probes.map(
        (probe, step) => [(span * step) / (LINE_POINTS - 1), probe ? read(probe) / factor : Number.NaN] as const,
      ),
    });
    const series =
      quantity === 'energy'
        ? [curve('energy', magnitude)]
        : [
            curve(`|${quantity}|`, magnitude),
            ...AXES.map((axis, index) => curve(quantity + axis, (probe) => probe[quantity][index], true)),
          ];
    return { x: { label: `distance from A, ${picture?.unit}` }, y: { label: prefix + UNITS[quantity] }, series };
  }, [probes, quantity]);
  if (!line || !picture?.scale) return <Hint>The field along a line appears here once the study is solved.</Hint>;
  return (
    <>
      <div class="row">
        <span class="muted">A</span>
        <PointEntry
          label="Start of the line"
          point={line[0]}
          frame={picture}
          onChange={(point) => update({ line: [point, line[1]] })}
        />
        <span class="muted">B</span>
        <PointEntry
          label="End of the line"
          point={line[1]}
          frame={picture}
          onChange={(point) => update({ line: [line[0], point] })}
        />
        {Object.entries(outline?.probes ?? {}).map(
          ([name, probe]) =>
            'from' in probe && (
              <Button
                key={name}
                label={name}
                look="quiet"
                hint="A probe of the study"
                onClick={() => update({ line: [probe.from, probe.to] })}
              />
            ),
        )}
        {AXES.slice(0, picture.dimension).map((axis, index) => (
          <Button
            key={axis}
            label={`Along ${axis}`}
            look="quiet"
            onClick={() => update({ line: lineAlong(picture.bounds, index) })}
          />
        ))}
        <Button
          label="CSV"
          icon="save"
          look="quiet"
          hint="Save the line"
          onClick={() => saveProbes('.line.csv', points, probes, picture)}
        />
      </div>
      {probes.some(Boolean) ? <Chart plot={plot} /> : <Hint>The line misses the mesh.</Hint>}
    </>
  );
}
