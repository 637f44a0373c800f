import { linePlotSvg } from '../../src/formats/line-plot.js';
import { plotOf, type Report, type Table, tablesOf } from './report.js';
import type { Update } from './worker.js';

const [run, stop, save] = ['run', 'stop', 'save'].map((id) => document.getElementById(id) as HTMLButtonElement);
const budget = document.getElementById('budget') as HTMLSelectElement;
const status = document.getElementById('status') as HTMLOutputElement;
let worker: Worker | undefined;
let report: Report | undefined;

function element<K extends keyof HTMLElementTagNameMap>(tag: K, ...children: (Node | string)[]) {
  const created = document.createElement(tag);
  created.append(...children);
  return created;
}

function sectionOf({ title, caption, textColumns, head, rows }: Table): HTMLElement {
  const line = (tag: 'th' | 'td', cells: string[]) =>
    element(
      'tr',
      ...cells.map((text, column) =>
        Object.assign(element(tag, text), { className: column < textColumns ? '' : 'number' }),
      ),
    );
  const table = element('table', line('th', head), ...rows.map((cells) => line('td', cells)));
  return element('section', element('h2', title), element('p', caption), table);
}

function show(shown: Report): void {
  const parts: HTMLElement[] = shown.notes.map((note) => element('p', element('strong', note)));
  if (shown.solves.length > 0) {
    const src = `data:image/svg+xml,${encodeURIComponent(linePlotSvg(plotOf(shown)))}`;
    parts.push(Object.assign(element('img'), { src, alt: 'Seconds against unknowns, as in the table of solves' }));
  }
  document.querySelector('main')?.replaceChildren(...parts, ...tablesOf(shown).map(sectionOf));
}

function end(message: string): void {
  worker?.terminate();
  status.value = message;
  [run.disabled, stop.disabled] = [false, true];
}

const chosenBudget = new URLSearchParams(location.search).get('budget');
if (Number(chosenBudget) > 0) budget.add(new Option(`${Number(chosenBudget)} s`, `${chosenBudget}`, true, true));

run.onclick = () => {
  [run.disabled, stop.disabled] = [true, false];
  worker = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  worker.onerror = (event) => end(`Failed: ${event.message}`);
  worker.onmessage = ({ data }: MessageEvent<Update>) => {
    report = data.report;
    save.disabled = false;
    show(report);
    status.value = data.status;
    if (data.isLast) end(data.status);
  };
  worker.postMessage(Number(budget.value));
};

stop.onclick = () => end('Stopped.');

save.onclick = () => {
  const href = `data:application/json,${encodeURIComponent(`${JSON.stringify(report, null, 2)}\n`)}`;
  Object.assign(element('a'), { href, download: 'cavimode-benchmark.json' }).click();
};
