import { resolve } from 'node:path';
import type { Browser, Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { buildPage, launchChromium, type Site, serveFolder } from '../browser/chromium.js';
import { failureChecks } from './failure-checks.js';
import { operationChecks } from './operation-checks.js';
import { smootherChecks } from './smoother-checks.js';

let browser: Browser;
let site: Site;
let page: Page;

const call = (name: string, argument: string) => page.evaluate(`${name}(${JSON.stringify(argument)})`);

beforeAll(async () => {
  const folder = resolve('build/backend-checks');
  await buildPage(resolve('test/backends/page'), folder);
  site = await serveFolder(folder);
  browser = await launchChromium();
  page = await browser.newPage();
  await page.goto(site.url);
});

afterAll(async () => {
  await browser?.close();
  await site?.close();
});

// Between them, these two take every kernel through Chromium's own compiler.
describe.each(['a thread a row', 'coalesced, under tight limits'])('Chromium, %s', (setup) => {
  beforeAll(() => call('openBackend', setup));
  for (const name of Object.keys({ ...operationChecks, ...smootherChecks })) test(name, () => call('runCheck', name));
});

describe('Chromium', () => {
  for (const name of Object.keys(failureChecks)) test(name, () => call('runCheck', name));

  test('SwiftShader is labelled as software, and does not count as a card', async () => {
    expect(await call('openBackend', 'any adapter')).toBe('SwiftShader (software)');
    await expect(call('openBackend', 'a card')).rejects.toThrow('WebGPU found no graphics card');
  });
});
