import { readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { engines } from '../../package.json';
import { isWithin } from '../../scripts/setup.mjs';
import { runProgram, scratchFolder } from '../cli/command.js';

/** Runs the set-up where PATH has no browser, and where apt-get is a script that logs its arguments and then runs `apt`. */
async function setUpWith(apt: string) {
  const folder = scratchFolder();
  const script = (name, text) => writeFileSync(join(folder, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  script('apt-get', `echo "$@" >> "$PATH/log"\n${apt}`);
  script('sudo', 'shift; exec "$@"');
  script('true', '');
  symlinkSync('/usr/bin/env', join(folder, 'env'));
  const code = "await (await import('./scripts/setup.mjs')).installBrowser()";
  const env = { PATH: folder, PLAYWRIGHT_BROWSERS_PATH: folder };
  const run = await runProgram(process.execPath, ['--input-type=module', '-e', code], { env });
  return { ...run, log: readFileSync(join(folder, 'log'), 'utf8') };
}

describe.skipIf(process.platform !== 'linux')('without Chromium, the set-up', () => {
  test('installs it by apt, and keeps standard output clean', async () => {
    const { status, stdout, log } = await setUpWith('echo noise');
    expect([status, stdout]).toEqual([0, '']);
    expect(log).toMatch(/ update\n.* install -y .*chromium/);
  });

  test('says how to install it if apt fails', async () => {
    const { status, stderr } = await setUpWith('[ "$1" = --version ]');
    expect(status).toBe(1);
    expect(stderr).toContain('sudo apt-get install chromium');
  });
});

test('the versions of Node that are admitted are those that Vite builds on', () => {
  const vite = JSON.parse(readFileSync('node_modules/vite/package.json', 'utf8')).engines.node;
  const versions = ['18.20.0', '20.9.0', '20.19.0', '20.20.2', '21.7.3', '22.2.0', '22.11.0', '22.12.0', '24.0.0'];
  for (const range of [engines.node, vite])
    expect(versions.filter((version) => isWithin(version, range))).toEqual(['20.19.0', '20.20.2', '22.12.0', '24.0.0']);
});
