// What `npm start`, `npm test` and the others need in a fresh clone. It may import nothing but Node's own modules.
// All that it prints goes to standard error, which leaves standard output to the command that follows.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));
const readJson = (path) => JSON.parse(readFileSync(join(root, path), 'utf8'));

function succeeds(command, words, options = {}) {
  return spawnSync(command, words, { cwd: root, stdio: ['ignore', 2, 2], ...options }).status === 0;
}

function stop(message) {
  console.error(message);
  process.exit(1);
}

/** Runs a script with Node, and ends as it ends. */
export function handOver(words, cwd = root) {
  const { status, signal } = spawnSync(process.execPath, words, { cwd, stdio: 'inherit' });
  if (signal) process.kill(process.pid, signal);
  process.exitCode = status ?? 1;
}

/** For a range of alternatives such as "^20.19.0 || >=22.12.0". */
export function isWithin(version, range) {
  return range.split('||').some((alternative) => {
    const [, relation, least] = /(\^|>=)(\S+)/.exec(alternative);
    const isSameMajor = Number.parseInt(version, 10) === Number.parseInt(least, 10);
    return version.localeCompare(least, 'en', { numeric: true }) >= 0 && (relation === '>=' || isSameMajor);
  });
}

export function installPackages() {
  const { dependencies, devDependencies, engines } = readJson('package.json');
  if (!isWithin(process.versions.node, engines.node))
    stop(`cavimode needs Node ${engines.node}, and this is ${process.versions.node}.`);
  const locked = readJson('package-lock.json').packages;
  const isInstalled = (name) => {
    const manifest = `node_modules/${name}/package.json`;
    return existsSync(join(root, manifest)) && readJson(manifest).version === locked[`node_modules/${name}`].version;
  };
  if (Object.keys({ ...dependencies, ...devDependencies }).every(isInstalled)) return;
  console.error('Installing packages…');
  const words = ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'];
  if (!succeeds('npm', words, { shell: process.platform === 'win32' })) stop('The packages could not be installed.');
}

/** Builds those of the parts that are out of date. */
export function build(...parts) {
  if (!succeeds(process.execPath, ['scripts/build.mjs', '--if-stale', ...parts])) stop('The build failed.');
}

/** Installs Debian packages where that needs no password. Returns whether it did. */
function aptInstall(packages) {
  const quietly = { stdio: 'ignore' };
  const isRoot = process.getuid?.() === 0;
  if (!succeeds('apt-get', ['--version'], quietly) || !(isRoot || succeeds('sudo', ['-n', 'true'], quietly))) {
    return false;
  }
  console.error(`Installing ${packages.join(', ')} with apt…`);
  const apt = (...words) => {
    const line = ['env', 'DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=120', ...words];
    const [command, ...rest] = isRoot ? line : ['sudo', '-n', ...line];
    return succeeds(command, rest, { stdio: ['ignore', 'ignore', 2] });
  };
  // One unreachable source fails the update, though the others may have all that is needed.
  apt('update');
  return apt('install', '-y', '--no-install-recommends', ...packages);
}

async function hasChromium() {
  const { runnerImport } = await import('vite');
  const { module } = await runnerImport(join(root, 'test/browser/chromium.ts'));
  return module.findChromium() !== undefined;
}

function hasMesa() {
  const libraries = spawnSync('/sbin/ldconfig', ['-p'], { encoding: 'utf8' }).stdout ?? '';
  return ['libEGL.so.1', 'libGLESv2.so.2', 'libEGL_mesa.so.0'].every((name) => libraries.includes(name));
}

/** Chromium for the browser, and Mesa's EGL, whose software GPU is several times quicker than Chromium's. */
export async function installBrowser() {
  const chromium = (await hasChromium()) ? [] : ['chromium'];
  const mesa =
    process.platform !== 'linux' || hasMesa() ? [] : ['libegl1', 'libgles2', 'libegl-mesa0', 'libgl1-mesa-dri'];
  const missing = [...chromium, ...mesa];
  if (missing.length === 0 || aptInstall(missing)) return;
  const advice = `On Debian, run: sudo apt-get install ${missing.join(' ')}`;
  if (await hasChromium()) console.error(`Without Mesa's EGL, the software GPU is slower. ${advice}`);
  else
    stop(
      `Chromium is needed, and could not be installed. ${advice}\nElsewhere, install Chrome, or set CHROMIUM to the path of a browser.`,
    );
}
