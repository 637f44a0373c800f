// A Vite plugin that writes the licence of everything that a build ships, its workers and WebAssembly included.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const readText = (...path) => readFileSync(join(...path), 'utf8').trim();
const notice = (name) => readText(root, 'scripts/notices', name);
const mit = (...holders) => `${holders.join('\n')}\n\n${notice('mit.txt')}`;

const dependencies = new Set(Object.keys(JSON.parse(readText(root, 'package.json')).dependencies));
const PACKAGE_NAME = /^(@[^/]+\/)?[^/]+/;
/** Tools that leave code of their own in a build, by the ids of the modules that hold it. */
const TOOLS = { vite: /^\0vite\//, rolldown: /^\0rolldown\//, assemblyscript: /\.as\.ts\?wasm$/ };
/** For packages whose manifest names no repository. */
const SOURCES = { 'replicad-opencascadejs': 'https://github.com/sgenoud/replicad' };
const EMSCRIPTEN = [
  'Copyright (c) 2010-2014 Emscripten authors',
  'Copyright Joyent, Inc. and other Node contributors',
  'Copyright (c) 2005-2020 Rich Felker, et al. (musl)',
];

function openCascadeNotice({ name, version, source, gitHead }, strings) {
  if (!source) throw new Error(`The LGPL needs the place of ${name}'s source. Add it to SOURCES.`);
  const fields = {
    name,
    package: `${name} ${version}`,
    version: /Open CASCADE (\d+\.\d+)/.exec(strings)?.[1] ?? '',
    source: gitHead ? `${source} (commit ${gitHead})` : source,
  };
  return notice('open-cascade.txt').replace(/\{(\w+)\}/g, (_, key) => fields[key]);
}

/**
 * Libraries that may be compiled into a package's WebAssembly, by a string that each leaves there. The exceptions of
 * LLVM's C++ library and of Bison ask for no notice.
 */
const COMPILED = [
  { sign: 'Open CASCADE', title: 'Open CASCADE Technology (LGPL-2.1 with an exception)', text: openCascadeNotice },
  { sign: 'DelaBella', title: 'Delabella (MIT)', text: () => mit('Copyright (C) 2018 GUMIX - Marcin Sokalski') },
  { sign: 'FlexLexer', title: 'Flex (BSD)', text: () => notice('flex.txt') },
  { sign: 'emscripten', title: 'Emscripten and musl (MIT)', text: () => mit(...EMSCRIPTEN) },
  { sign: 'mimalloc', title: 'mimalloc (MIT)', text: () => mit('Copyright (c) Microsoft Corporation, Daan Leijen') },
];

/** The folder of the package that a module or an asset comes from, if any. */
function packageOf(id) {
  const tool = Object.keys(TOOLS).find((name) => TOOLS[name].test(id));
  return tool ? join(root, 'node_modules', tool) : /^.*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(id)?.[0];
}

function neededBy(folder) {
  const names = Object.keys(JSON.parse(readText(folder, 'package.json')).dependencies ?? {});
  return names.flatMap((name) => [folder, root].map((base) => join(base, 'node_modules', name)).find(existsSync) ?? []);
}

function licenceText(folder, name) {
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice|unlicense)\b/i.test(file));
  if (files.length === 0) throw new Error(`${name} is shipped, but has no licence file.`);
  // Vite goes on to list what it runs on, of which a build gets nothing.
  return files.map((file) => readText(folder, file).split('\n# Licenses of bundled')[0].trim()).join('\n\n');
}

function compiledSections(folder, manifest) {
  const strings = readdirSync(folder, { recursive: true })
    .filter((file) => file.endsWith('.wasm'))
    .map((file) => readFileSync(join(folder, file), 'latin1'))
    .join('');
  const found = COMPILED.filter(({ sign }) => strings.includes(sign));
  if (strings && found.length === 0)
    throw new Error(`What is compiled into ${manifest.name}'s WebAssembly is not known. Add it to COMPILED.`);
  return found.map(({ title, text }) => ({ title: `${title}, in ${manifest.name}`, text: text(manifest, strings) }));
}

function sectionsOf(folder, usesWasm) {
  const manifest = JSON.parse(readText(folder, 'package.json'));
  const { name, version, license, repository } = manifest;
  const source =
    SOURCES[name] ?? (repository?.url ?? repository)?.replace(/^git\+/, '').replace(/^github:/, 'https://github.com/');
  const own = { title: `${name} ${version} (${license})`, text: licenceText(folder, name) };
  return usesWasm ? [...compiledSections(folder, { ...manifest, source }), own] : [own];
}

const TITLE = 'Licences';
const PREFACE = 'cavimode comes with the work of others, under these licences.';

function markdown(sections) {
  const parts = sections.map(({ title, text }) => `## ${title}\n\n~~~~text\n${text}\n~~~~\n`);
  return `# ${TITLE}\n\n${PREFACE}\n\n${parts.join('\n')}`;
}

function html(sections) {
  const escaped = (text) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  const parts = sections.map(
    ({ title, text }) => `<details><summary>${escaped(title)}</summary><pre>${escaped(text)}</pre></details>`,
  );
  return `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">
<title>${TITLE} of cavimode</title>
<style>
:root { color-scheme: light dark; font: 15px/1.6 system-ui, sans-serif; }
body { max-width: 50em; margin: 2em auto; padding: 0 1em; }
summary { cursor: pointer; }
pre { white-space: pre-wrap; overflow-wrap: anywhere; font-size: 13px; }
</style>
<h1>${TITLE}</h1>
<p>${PREFACE}</p>
${parts.join('\n')}
</html>
`;
}

/**
 * `collect()` goes in the plugins of every worker, and `write()` in those of the build itself, which ends after them.
 * A package that is imported and not bundled counts too, since the product cannot work without it.
 */
export function licences({ page = false } = {}) {
  /** By folder, whether a package's WebAssembly may be used. */
  const packages = new Map();
  const add = (id, usesWasm) => {
    const folder = packageOf(id);
    if (!folder) return;
    const isNew = !packages.has(folder);
    packages.set(folder, Boolean(packages.get(folder) || usesWasm));
    // A package's own build may have inlined those that it depends on.
    if (isNew && !(basename(folder) in TOOLS)) for (const needed of neededBy(folder)) add(needed, false);
  };
  function collect(_options, bundle) {
    for (const { modules = {}, imports = [], dynamicImports = [], originalFileNames = [] } of Object.values(bundle)) {
      for (const [id, { code }] of Object.entries(modules)) add(id, code?.includes('WebAssembly.instantiate'));
      for (const file of originalFileNames) add(resolve(this.environment.config.root, file), file.endsWith('.wasm'));
      for (const id of [...imports, ...dynamicImports])
        if (dependencies.has(PACKAGE_NAME.exec(id)?.[0])) add(join(root, 'node_modules', id), true);
    }
  }
  return {
    collect: () => ({ name: 'collect-licences', generateBundle: collect }),
    write: () => ({
      name: 'write-licences',
      apply: 'build',
      generateBundle(options, bundle) {
        collect.call(this, options, bundle);
        const own = { title: 'cavimode (MIT)', text: readText(root, 'LICENSE') };
        // Those with WebAssembly come first, as Open CASCADE asks for a prominent notice.
        const sections = [
          own,
          ...[...packages]
            .sort()
            .sort(([, a], [, b]) => b - a)
            .flatMap(([folder, usesWasm]) => sectionsOf(folder, usesWasm)),
        ];
        this.emitFile({ type: 'asset', fileName: 'licenses.md', source: markdown(sections) });
        if (page) this.emitFile({ type: 'asset', fileName: 'licenses.html', source: html(sections) });
      },
    }),
  };
}
