// A Vite plugin: `import builds from './kernels.as.ts?wasm'` compiles AssemblyScript and embeds the result.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('..', import.meta.url));
const cacheFolder = join(root, 'build', 'wasm');
const flags = [
  ...['-O3', '--runtime', 'stub', '--noAssert', '--use', 'abort=', '--debug', '--disableWarning', '112,201'],
  ...['--importMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

function sourcesOf(file, found = new Map()) {
  if (found.has(file)) return found;
  const text = readFileSync(file, 'utf8');
  found.set(file, text);
  for (const [, path] of text.matchAll(/from '(\.[^']+)'/g)) sourcesOf(resolve(dirname(file), `${path}.ts`), found);
  return found;
}

async function compile(file, features) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main([relative(process.cwd(), file), ...flags, '--enable', features, '-o', 'out'], {
    writeFile: (_name, contents) => {
      binary = contents;
    },
  });
  if (error) throw new Error(`${file} does not compile:\n${stderr}`);
  return Buffer.from(binary).toString('base64');
}

export function assemblyScript() {
  return {
    name: 'assemblyscript',
    enforce: 'pre',
    async load(id) {
      if (!id.endsWith('.as.ts?wasm')) return null;
      const file = id.slice(0, -'?wasm'.length);
      const sources = sourcesOf(file);
      for (const source of sources.keys()) this.addWatchFile(source);
      const hash = createHash('sha256')
        .update([...flags, ...sources.values()].join('\n'))
        .digest('hex');
      const cached = join(cacheFolder, `${hash}.js`);
      if (!existsSync(cached)) {
        const plain = await compile(file, 'simd,threads');
        const fused = await compile(file, 'simd,threads,relaxed-simd');
        mkdirSync(cacheFolder, { recursive: true });
        writeFileSync(`${cached}.${process.pid}`, `export default ${JSON.stringify({ plain, fused })};`);
        renameSync(`${cached}.${process.pid}`, cached);
      }
      return readFileSync(cached, 'utf8');
    },
  };
}
