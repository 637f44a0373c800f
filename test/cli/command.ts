import { execFile, execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

export const COMMAND = resolve('dist/cli.js');

// `npm test` has built it already. This serves vitest when it is run by itself.
execFileSync(process.execPath, ['scripts/build.mjs', '--if-stale', 'command'], { stdio: 'pipe' });

export function runProgram(program, words, options = {}): Promise<{ status: number; stdout: string; stderr: string }> {
  return new Promise((done) => {
    execFile(program, words, { maxBuffer: 2 ** 28, ...options }, (error, stdout, stderr) =>
      done({ status: error ? Number(error.code ?? Number.NaN) : 0, stdout, stderr }),
    );
  });
}

/** Runs the built command. `line` is split at its spaces, and `words` follow it whole. */
export function cavimode(line: string, ...words: string[]) {
  return runProgram(process.execPath, [COMMAND, ...line.split(' ').filter(Boolean), ...words]);
}

/** What a command prints with --json. It must succeed. */
export async function cavimodeJson(line: string, ...words: string[]) {
  const { status, stdout, stderr } = await cavimode(line, ...words, '--json');
  if (status !== 0) throw new Error(`cavimode ${line} ended with status ${status}: ${stderr}`);
  return JSON.parse(stdout);
}

/** A folder that is removed when the present test ends. */
export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'cavimode-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The largest relative difference between the modes' k0 and as many expected values. */
export function largestError(modes, expected: number[], unit = 1): number {
  return Math.max(...expected.map((k0, index) => Math.abs((modes[index].k0 * unit) / k0 - 1)));
}
