import { execFileSync } from 'node:child_process';
import { resolve } from 'node:path';

// `npm test` has built it already. This serves vitest when it is run by itself.
execFileSync(process.execPath, ['scripts/build.mjs', '--if-stale', 'viewer'], { stdio: 'pipe' });

export const SITE = resolve('dist/viewer');
