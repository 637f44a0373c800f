import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';
import { build, preview } from 'vite';
import { assemblyScript } from '../../scripts/assemblyscript-plugin.mjs';

const COMMANDS = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome.exe'];
const MAC_APPLICATIONS = ['Chromium', 'Google Chrome'].map(
  (name) => `/Applications/${name}.app/Contents/MacOS/${name}`,
);
const OFFLINE_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
  '--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost',
];
const SOFTWARE_FLAGS = ['--use-webgpu-adapter=swiftshader', '--use-angle=swiftshader', '--enable-unsafe-swiftshader'];

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** The browser that CHROMIUM names, else one on PATH, else one that Playwright has installed. */
export function findChromium(): string | undefined {
  if (process.env.CHROMIUM) return process.env.CHROMIUM;
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = COMMANDS.flatMap((command) => folders.map((folder) => join(folder, command)));
  return [...onPath, ...MAC_APPLICATIONS, chromium.executablePath()].find(isExecutable);
}

/**
 * Headless Chromium with WebGPU and WebGL2, both on SwiftShader unless `card` lets it use a graphics card. A `plain`
 * one is as a user without a card has it: no WebGPU, and SwiftShader draws WebGL but not the page around it.
 */
export function launchChromium({ card = false, plain = false } = {}): Promise<Browser> {
  const executablePath = findChromium();
  if (!executablePath) throw new Error('Chromium was not found. Install it, or set CHROMIUM to its path.');
  if (plain) return chromium.launch({ executablePath, args: [...OFFLINE_FLAGS, '--enable-unsafe-swiftshader'] });
  const graphics = card ? ['--enable-gpu', '--enable-features=Vulkan'] : SOFTWARE_FLAGS;
  return chromium.launch({ executablePath, args: [...OFFLINE_FLAGS, '--enable-unsafe-webgpu', ...graphics] });
}

export interface Site {
  /** Ends in a slash. */
  url: string;
  close(): Promise<void>;
}

/** Serves a folder on loopback. Only a page that is cross-origin `isolated` can run threads. */
export async function serveFolder(folder: string, { isolated = true, port = 0 } = {}): Promise<Site> {
  const headers = { 'Cross-Origin-Opener-Policy': 'same-origin', 'Cross-Origin-Embedder-Policy': 'require-corp' };
  const server = await preview({
    configFile: false,
    logLevel: 'warn',
    appType: 'mpa',
    build: { outDir: folder },
    preview: { host: '127.0.0.1', port, headers: isolated ? headers : {} },
  });
  return { url: server.resolvedUrls?.local[0] ?? '', close: () => server.close() };
}

/** Bundles the index.html of the folder `root`, with all that it imports, into `outDir`. */
export async function buildPage(root: string, outDir: string): Promise<void> {
  await build({
    root,
    base: './',
    configFile: false,
    logLevel: 'error',
    plugins: [assemblyScript()],
    worker: { format: 'es', plugins: () => [assemblyScript()] },
    build: { outDir, emptyOutDir: true, target: 'es2023', minify: false, chunkSizeWarningLimit: Infinity },
  });
}
