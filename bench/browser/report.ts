import type { Variants } from '../../src/backends/gpu/kernels.js';
import type { LinePlot } from '../../src/formats/line-plot.js';
import { estimateSeconds, MODEL_CARDS, MODEL_NOTE, type Traffic } from '../gpu-estimate.js';

export interface SolveTiming {
  /** That of a software adapter ends in "(software)". */
  adapter: string;
  backend: 'gpu' | 'cpu';
  method: string;
  unknowns: number;
  iterations: number;
  converged: boolean;
  /** Assembly, set-up and solve. */
  seconds: number;
  /** The largest relative difference in k0² from the first solve of this mesh. */
  difference: number;
  traffic?: Traffic;
}

export interface KernelTiming {
  adapter: string;
  kernel: string;
  rows: number;
  clock: 'timestamps' | 'wall';
  seconds: number;
  bytes: number;
  shareOfCopy: number;
}

export interface Report {
  format: 1;
  date: string;
  browser: string;
  /** What could not be measured, and what a reader must know. */
  notes: string[];
  /** The kernels that the GPU backend chose. */
  variants?: Variants;
  solves: SolveTiming[];
  kernels: KernelTiming[];
}

export interface Table {
  title: string;
  caption: string;
  /** The first `textColumns` hold words, and the others numbers. */
  textColumns: number;
  head: string[];
  rows: string[][];
}

const whole = (value: number) => Math.round(value).toLocaleString('en');
const rounded = (value: number) => (value >= 1000 ? whole(value) : value.toPrecision(3));

export function tablesOf({ solves, kernels }: Report): Table[] {
  const tables: Table[] = [
    {
      title: 'Solves',
      caption:
        'Assembly, set-up and solve, timed once. The difference is in k0², from the first solve of the same mesh.',
      textColumns: 2,
      head: ['adapter', 'method', 'unknowns', 'iterations', 'seconds', 'difference'],
      rows: solves.map(({ adapter, method, unknowns, iterations, converged, seconds, difference }) => [
        adapter,
        converged ? method : `${method}, not converged`,
        whole(unknowns),
        whole(iterations),
        rounded(seconds),
        difference === 0 ? '' : difference.toExponential(0),
      ]),
    },
    {
      title: 'Kernels',
      caption:
        'The best of three runs on 16 columns. Bytes count each array once for each pass over it. The copy is of one panel, which may stay in a cache, and on the processor it uses one thread.',
      textColumns: 3,
      head: ['adapter', 'kernel', 'clock', 'rows', 'ms', 'MB moved', 'GB/s', 'share of a copy'],
      rows: kernels.map(({ adapter, kernel, clock, rows, seconds, bytes, shareOfCopy }) => [
        adapter,
        kernel,
        clock,
        whole(rows),
        rounded(1e3 * seconds),
        rounded(bytes / 1e6),
        rounded(bytes / seconds / 1e9),
        `${(100 * shareOfCopy).toFixed(1)} %`,
      ]),
    },
    {
      title: 'Estimate for a graphics card (not a measurement)',
      caption: MODEL_NOTE,
      textColumns: 1,
      head: [
        ...['method', 'unknowns', 'GB moved', 'dispatches', 'read-backs', 'processor, s'],
        ...MODEL_CARDS.map((bandwidth) => `estimated s at ${whole(bandwidth / 1e9)} GB/s`),
      ],
      rows: solves.flatMap(({ method, unknowns, traffic }) => {
        if (!traffic) return [];
        const { bytes, dispatches, readBacks, hostSeconds } = traffic;
        const counts = [whole(unknowns), rounded(bytes / 1e9), whole(dispatches), whole(readBacks)];
        const estimates = MODEL_CARDS.map((bandwidth) => estimateSeconds(traffic, bandwidth).toPrecision(2));
        return [[method, ...counts, rounded(hostSeconds), ...estimates]];
      }),
    },
  ];
  return tables.filter(({ rows }) => rows.length > 0);
}

export function plotOf({ solves }: Report): LinePlot {
  const nameOf = ({ adapter, method }: SolveTiming) => `${adapter}: ${method}`;
  return {
    x: { label: 'unknowns', log: true },
    y: { label: 'seconds for ten modes', log: true },
    series: [...new Set(solves.map(nameOf))].map((name) => {
      const own = solves.filter((solve) => nameOf(solve) === name);
      const points = own.map(({ unknowns, seconds }) => [unknowns, seconds] as const);
      return { name, points, markers: true, dashed: own[0].method === 'lanczos' };
    }),
  };
}
