// Times the viewer: node scripts/run.mjs bench/viewer.ts [opening | cut]. Run `npm run build` first.

import { numberUnknowns } from '../src/cavity/space.js';
import { serveViewer } from '../src/cli/view-server.js';
import { openStudy } from '../src/study/open.js';
import { prepareCavity } from '../src/study/prepare.js';
import { Body } from '../src/viewer/picture/body.js';
import { Painter } from '../src/viewer/picture/painter.js';
import { INITIAL_STATE } from '../src/viewer/state/state.js';
import type { Solution } from '../src/viewer/workers/messages.js';
import { modeFieldsOf } from '../src/viewer/workers/mode-fields.js';
import { launchChromium } from '../test/browser/chromium.js';

const OPENINGS = 5;
const CUTS = 21;
const CYLINDER = 'geometry: [{ cylinder: { base: [0, 0, 0], axis: [0, 0, 2], radius: 1 } }]\nmesh: { size: 0.069 }';

function report(name: string, times: number[], target: number): void {
  const sorted = times.toSorted((a, b) => a - b).map(Math.round);
  const median = sorted[sorted.length >> 1];
  const verdict = median <= target ? 'met' : 'MISSED';
  console.log(`${name}: median ${median} ms (${sorted[0]} to ${sorted.at(-1)}); target ${target} ms ${verdict}`);
}

/** Runs in the page. Reading a pixel waits until the picture has really been drawn. */
function markFirstPicture(): void {
  new MutationObserver((_, observer) => {
    if (!document.querySelector('.viewport')?.ariaLabel?.startsWith('Mode 1')) return;
    observer.disconnect();
    const context = document.querySelector<HTMLCanvasElement>('.viewport canvas')?.getContext('webgl2');
    context?.readPixels(0, 0, 1, 1, context.RGBA, context.UNSIGNED_BYTE, new Uint8Array(4));
    performance.mark('drawn');
  }).observe(document, { subtree: true, attributeFilter: ['aria-label'] });
}

/** From the start of navigation to the first mode on screen, each time in a new browser with empty caches. */
async function timeOpening(): Promise<void> {
  const { url, server } = await serveViewer({ site: 'dist/viewer', port: 0 });
  const times: number[] = [];
  for (let run = 0; run < OPENINGS; run++) {
    const browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.addInitScript(markFirstPicture);
    // A browser's own start goes on for a moment after its first tab is there.
    await page.waitForTimeout(1000);
    await page.goto(url, { waitUntil: 'commit' });
    const drawn = await page.waitForFunction(() => performance.getEntriesByName('drawn')[0]?.startTime, null, {
      polling: 250,
    });
    times.push(await drawn.jsonValue());
    await browser.close();
  }
  server.close();
  report('opening example, WebGL in software', times, 3000);
}

/**
 * All that the field worker does when the plane moves: the cut and its arrows. The time does
 * not depend on the field's values, so these are random and nothing is solved.
 */
async function timeCuts(): Promise<void> {
  const prepared = await prepareCavity(await openStudy({ name: 'cylinder.yaml', content: CYLINDER }));
  const body = new Body(prepared);
  for (const order of [1, 2, 3] as const) {
    const { unknowns, ...layout } = numberUnknowns(prepared.problem, { order });
    const coefficients = [Float32Array.from({ length: unknowns }, Math.random)];
    const fields = { problem: prepared.problem, order, ...layout, k0: [1], coefficients };
    const painter = new Painter(body, modeFieldsOf({ kind: 'cavity', fields } as unknown as Solution));
    const paintAt = (position: number): number => {
      const start = performance.now();
      painter.paint({ ...INITIAL_STATE.display, plane: { tilt: 90, turn: 90, position }, highlight: null });
      return performance.now() - start;
    };
    paintAt(0.5);
    const times = Array.from({ length: CUTS }, (_, step) => paintAt(0.4 + (0.2 * step) / CUTS));
    report(`cut through ${body.cells.toLocaleString('en-US')} curved tetrahedra, order ${order}`, times, 100);
  }
}

const [only] = process.argv.slice(2);
for (const [name, time] of Object.entries({ opening: timeOpening, cut: timeCuts })) {
  if (name === (only ?? name)) await time();
}
