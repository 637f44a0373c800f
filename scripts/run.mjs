// Bundles one TypeScript file and runs it at full speed: node scripts/run.mjs FILE.ts [ARGS…]

import { spawnSync } from 'node:child_process';
import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { assemblyScript } from './assemblyscript-plugin.mjs';

const [file, ...rest] = process.argv.slice(2);
const root = fileURLToPath(new URL('..', import.meta.url));
const outDir = resolve(root, 'build', 'run', basename(file, '.ts'));
await build({
  root,
  configFile: false,
  logLevel: 'warn',
  plugins: [assemblyScript()],
  build: { ssr: resolve(file), outDir, target: 'node20', rolldownOptions: { output: { entryFileNames: 'main.js' } } },
});
const run = spawnSync('node', [...process.execArgv, resolve(outDir, 'main.js'), ...rest], { stdio: 'inherit' });
process.exitCode = run.status ?? 1;
