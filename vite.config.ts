import { defineConfig } from 'vitest/config';
import { assemblyScript } from './scripts/assemblyscript-plugin.mjs';

// The command and the library share their chunks, so those are built for no platform in particular. Dependencies are
// bundled, because Node loads one file many times faster than the hundred of zod or yaml.
export default defineConfig({
  plugins: [assemblyScript()],
  build: {
    target: 'es2023',
    minify: false,
    emptyOutDir: false,
    reportCompressedSize: false,
    license: { fileName: 'licenses.md' },
    lib: { entry: { cli: 'src/cli/main.ts', index: 'src/index.ts' }, formats: ['es'] },
    rolldownOptions: {
      external: [/^node:/, 'commander', 'cli-progress', /^occt-import-js/, /^manifold-3d/, 'webgpu'],
      output: { entryFileNames: '[name].js', chunkFileNames: '[name]-[hash].js' },
    },
  },
  test: { include: ['test/**/*.test.ts'], testTimeout: 180_000, hookTimeout: 300_000 },
});
