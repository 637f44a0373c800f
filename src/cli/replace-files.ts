import { createHash } from 'node:crypto';
import { existsSync, readdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { hostname } from 'node:os';
import { basename, dirname, join } from 'node:path';

/** A whole file under a hidden name, and the name that it is to get. */
export interface Replacement {
  partial: string;
  target: string;
}

/** Nodes of a cluster share folders, and a process number means something only on its own. */
const HOST = createHash('sha256').update(hostname()).digest('hex').slice(0, 8);
/** `.NAME.HOST-PID.partial`, where the host may be missing. */
const PARTIAL = /^\..+\.(?:([\da-f]{8})-)?(\d+)\.partial$/s;
/** No writer on another host takes this long. */
const ABANDONED_MILLISECONDS = 24 * 3600 * 1000;
/** What Windows says of a file that another program has open. */
const IN_USE = ['EBUSY', 'EPERM', 'EACCES'];
/** A virus scanner or an indexer lets go within these pauses, in ms. */
const PAUSES = [20, 80, 300, 600];

const tidied = new Set<string>();

export function partialOf(target: string): string {
  return join(dirname(target), `.${basename(target)}.${HOST}-${process.pid}.partial`);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}

/** Removes the partial files that killed runs have left in a folder, the first time that it is written to. */
export function removeAbandoned(folder: string): void {
  if (tidied.has(folder)) return;
  tidied.add(folder);
  const tolerantly = (task: () => void): void => {
    try {
      task();
    } catch {
      // It is another user's, or another run was quicker.
    }
  };
  tolerantly(() => {
    for (const name of readdirSync(folder)) {
      const [, host = HOST, pid] = PARTIAL.exec(name) ?? [];
      if (!pid) continue;
      const path = join(folder, name);
      tolerantly(() => {
        const isOld = Date.now() - statSync(path).ctimeMs > ABANDONED_MILLISECONDS;
        if (isOld || (host === HOST && !isRunning(Number(pid)))) rmSync(path);
      });
    }
  });
}

export function isInUse(error: unknown): boolean {
  return IN_USE.includes((error as NodeJS.ErrnoException).code ?? '');
}

function renamePatiently(from: string, to: string, pauses = PAUSES): void {
  try {
    renameSync(from, to);
  } catch (error) {
    if (!isInUse(error) || pauses.length === 0) throw error;
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, pauses[0]);
    renamePatiently(from, to, pauses.slice(1));
  }
}

/**
 * Gives each file its name or, if one cannot have it, leaves all as they were and throws with that target as `path`.
 * All earlier files go aside first, so that not even a killed run leaves old ones beside new ones.
 */
export function replaceFiles(files: readonly Replacement[]): void {
  const earlier = files.length > 1 ? files.filter(({ target }) => existsSync(target)) : [];
  const aside = earlier.map(({ target }) => ({ target, from: target, to: partialOf(`${target}.earlier`) }));
  const moves = [...aside, ...files.map(({ partial, target }) => ({ target, from: partial, to: target }))];
  for (const [index, { target, from, to }] of moves.entries()) {
    try {
      renamePatiently(from, to);
    } catch (error) {
      for (const done of moves.slice(0, index).reverse()) renamePatiently(done.to, done.from);
      throw Object.assign(error as Error, { path: target });
    }
  }
  for (const { to } of aside) rmSync(to, { force: true, maxRetries: 3 });
}
