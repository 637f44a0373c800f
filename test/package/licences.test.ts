import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { dependencies, devDependencies } from '../../package.json';
import { serveViewer } from '../../src/cli/view-server.js';
import '../cli/command.js';
import { SITE } from '../viewer/built-viewer.js';

const read = (...path) => readFileSync(join(...path), 'utf8');
const filesIn = (folder, pattern) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, String(name)))
    .filter((path) => pattern.test(path));

function licenceOf(name) {
  const folder = join('node_modules', name);
  return read(
    folder,
    readdirSync(folder).find((file) => /^licen[cs]e/i.test(file)),
  ).trim();
}

/** The packages that these files import for more than types, through every module and worker that their text names. */
function importedBy(entries) {
  const [files, packages] = [new Set(entries), new Set()];
  for (const file of files) {
    for (const [, name] of read(file).matchAll(
      /(?:^(?:im|ex)port (?!type )(?:[^;]*? from )?|import\(|new URL\()'([^']+)'/gm,
    )) {
      const stem = join(dirname(file), name).replace(/\.[jt]s$/, '');
      if (name.startsWith('.')) for (const path of [`${stem}.ts`, `${stem}.tsx`].filter(existsSync)) files.add(path);
      else packages.add(/^(@[^/]+\/)?[^/]+/.exec(name)[0]);
    }
  }
  return [...packages].filter((name) => name in dependencies || name in devDependencies);
}

/** With packages that only others import, or that are compiled into the kernels. */
const PRODUCTS = [
  ['the site', SITE, ['src/viewer/main.ts'], ['assemblyscript', '@lezer/lr']],
  ['the package', 'dist', ['src/cli/main.ts', 'src/index.ts'], ['assemblyscript', 'is-any-array']],
];

test.each(PRODUCTS)(
  '%s has the whole licence of each package that its code or its workers import',
  (_, folder, entries, others) => {
    const notices = read(folder, 'licenses.md');
    const packages = importedBy(entries);
    // Only workers import these in the site.
    expect(packages).toEqual(expect.arrayContaining(['fflate', 'robust-predicates']));
    expect([...packages, ...others].filter((name) => !notices.includes(licenceOf(name)))).toEqual([]);
    expect(notices).toContain(read('LICENSE').trim());
    expect(notices).not.toContain('## vitest');
  },
);

test.each([`${SITE}/licenses.md`, `${SITE}/licenses.html`, 'dist/licenses.md'])(
  "%s has Open CASCADE's notice, licence and exception, its source and the way to replace it",
  (path) => {
    const text = read(path).replace(/\s+/g, ' ');
    for (const part of [
      'makes use of facilities provided by the Open CASCADE Technology software',
      'GNU LESSER GENERAL PUBLIC LICENSE Version 2.1',
      'Open CASCADE exception (version 1.0)',
      'https://github.com/Open-Cascade-SAS/OCCT',
      'Replacing the library',
      'Emscripten authors',
    ])
      expect(text).toContain(part);
    expect(text).not.toMatch(/\{(name|package|version|source)\}|undefined/);
  },
);

test('the site names the version of Open CASCADE in each WebAssembly file that it ships', () => {
  const versions = filesIn(SITE, /\.wasm$/).map(
    (file) => /Open CASCADE (\d+\.\d+)/.exec(readFileSync(file, 'latin1'))[1],
  );
  expect(versions).not.toEqual([]);
  for (const version of versions)
    expect(read(SITE, 'licenses.md')).toContain(`Open CASCADE Technology ${version} is at`);
});

test('the page of licences that the viewer links to is served, and is never stale', async () => {
  const { url, server } = await serveViewer({ site: SITE, port: 0 });
  onTestFinished(() => void server.close());
  expect(filesIn(SITE, /\.js$/).some((file) => read(file).includes('licenses.html'))).toBe(true);
  const response = await fetch(`${url}licenses.html`);
  expect([response.status, response.headers.get('cache-control')]).toEqual([200, 'no-store']);
});
