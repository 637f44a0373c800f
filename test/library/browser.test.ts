import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { buildPage, launchChromium, serveFolder } from '../browser/chromium.js';
import { cavimodeJson, largestError } from '../cli/command.js';

const SITE = resolve('build/library-page');
let browser: Browser;

beforeAll(async () => {
  await buildPage(resolve('test/library/page'), SITE);
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Solves with the built library. `bytes` is the one file that the study may name. */
async function solveInPage(study, { isolated, bytes = [] }) {
  const site = await serveFolder(SITE, { isolated });
  const page = await browser.newPage();
  try {
    await page.goto(site.url);
    const solve = ([study, bytes]) => globalThis.cavimode.solve(study, { readFile: () => Uint8Array.from(bytes) });
    return await page.evaluate(solve, [study, Array.from(bytes)]);
  } finally {
    await page.close();
    await site.close();
  }
}

const wavenumbers = ({ modes }) => modes.map(({ k0 }) => k0);

test.each(['cpu', 'gpu'])("a mesh solved in Chromium on the %s gives Node's modes", async (backend) => {
  const study = { mesh: { file: 'a.msh' }, materials: { dielectric: { eps: 2 } }, solve: { modes: 6, backend } };
  const inBrowser = await solveInPage(study, { isolated: true, bytes: readFileSync('meshes/half-filled.msh') });
  const inNode = await cavimodeJson('solve meshes/half-filled.msh --eps dielectric=2 --modes 6 --backend cpu');
  expect(inBrowser).toMatchObject({ backend, unknowns: inNode.unknowns, converged: true });
  expect(largestError(inBrowser.modes, wavenumbers(inNode))).toBeLessThan(1e-7);
});

test("geometry meshed and solved in a page without isolation gives Node's modes, on one thread", async () => {
  const inBrowser = await solveInPage(readFileSync('examples/half-filled.yaml', 'utf8'), { isolated: false });
  const inNode = await cavimodeJson('solve examples/half-filled.yaml --backend cpu');
  expect(inBrowser).toMatchObject({ tetrahedra: inNode.tetrahedra, adapter: expect.stringContaining('1 thread') });
  expect(largestError(inBrowser.modes, wavenumbers(inNode))).toBeLessThan(1e-7);
});

test("a user's bundler ships the modelling kernel, and the page reads a STEP file with it", async () => {
  const study = { unit: 'mm', geometry: [{ file: 'a.step' }], solve: { modes: 1, backend: 'cpu' } };
  const { modes } = await solveInPage(study, { isolated: false, bytes: readFileSync('test/cad/files/names.step') });
  expect(largestError(modes, [Math.PI * Math.hypot(1 / 30, 1 / 20)], 1e-3)).toBeLessThan(1e-3);
});
