import { defineConfig, type Plugin } from 'vitest/config';
import { assemblyScript } from './scripts/assemblyscript-plugin.mjs';
import { licences } from './scripts/licences-plugin.mjs';

const UNSEEN_URL = 'new globalThis.URL(';

/** A library build would inline the 8 MB that a `new URL(…)` names. That is left to the user's own bundler. */
const keepAssetUrls: Plugin = {
  name: 'keep-asset-urls',
  apply: 'build',
  enforce: 'pre',
  transform: (code, id) => (id.endsWith('src/formats/step.ts') ? code.replace('new URL(', UNSEEN_URL) : null),
  renderChunk: (code) => code.replace(UNSEEN_URL, 'new URL('),
};

// The command and the library share their chunks, so those are built for no platform in particular. Dependencies are
// bundled, because Node loads one file many times faster than the hundred of zod or yaml.
export default defineConfig({
  plugins: [assemblyScript(), licences().write(), keepAssetUrls],
  build: {
    target: 'es2023',
    minify: false,
    emptyOutDir: false,
    reportCompressedSize: false,
    lib: { entry: { cli: 'src/cli/main.ts', index: 'src/index.ts' }, formats: ['es'] },
    rolldownOptions: {
      checks: { bundlerTimings: false },
      external: [/^node:/, 'commander', 'cli-progress', /^occt-import-js/, /^replicad-opencascadejs/, 'webgpu'],
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
  // Vitest would leave a core idle, which on two cores is half of them.
  test: { include: ['test/**/*.test.ts'], maxWorkers: 2, testTimeout: 180_000, hookTimeout: 300_000 },
});
