// The npm scripts that set a fresh clone up before they run: node scripts/task.mjs start|test|viewer|bench [ARGS…]
import { join } from 'node:path';
import { build, handOver, installBrowser, installPackages, root } from './setup.mjs';

const FIRST_SOLVE = 'solve meshes/half-filled.msh --unit cm --eps dielectric=2 --order 2 --modes 6'.split(' ');

/** Paths in the arguments count from where npm was called. */
function cavimode(words, cwd = process.env.INIT_CWD ?? process.cwd()) {
  build('command', ...(words[0] === 'view' ? ['viewer'] : []));
  handOver([join(root, 'dist/cli.js'), ...words], cwd);
}

const TASKS = {
  start(words) {
    if (words.length > 0) cavimode(words);
    else cavimode(FIRST_SOLVE, root);
  },
  viewer: (words) => cavimode(['view', ...words]),
  async test(words) {
    await installBrowser();
    build();
    handOver(['node_modules/vitest/vitest.mjs', 'run', ...words]);
  },
  async bench(words) {
    if (words.includes('browser')) await installBrowser();
    build('command');
    handOver(['scripts/run.mjs', 'bench/main.ts', ...words]);
  },
  build: (parts) => handOver(['scripts/build.mjs', ...parts]),
};

const [task, ...words] = process.argv.slice(2);
installPackages();
await TASKS[task](words);
