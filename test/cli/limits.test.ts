import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describe, expect, test } from 'vitest';
import { boxModes } from '../cavity/exact-cavities.js';
import { COMMAND, cavimodeJson, largestError, runProgram, scratchFolder } from './command.js';

const BOX = `parameters: { w: 1 }
geometry: [{ name: air, box: { min: [0, 0, 0], max: [w, 0.7, 0.45] } }]
mesh: { size: 0.3 }
solve: { modes: 3, backend: cpu }
`;

function box(): string {
  const path = join(scratchFolder(), 'box.yaml');
  writeFileSync(path, BOX);
  return path;
}

const nodeUnder = (limit: string, ...words: string[]) =>
  runProgram('bash', ['-c', `ulimit ${limit}; exec "$@"`, 'bash', process.execPath, ...words]);

describe.skipIf(process.platform !== 'linux')('under a ulimit', () => {
  test('a sweep solves every point in little more data than one takes', async () => {
    const words = ['sweep', box(), '--vary', 'w=1:1.011:0.001', '--threads', '2', '--json'];
    const { status, stdout } = await nodeUnder('-d 400000', COMMAND, ...words);
    expect(stdout).not.toContain('"error"');
    expect([status, JSON.parse(stdout).points.length]).toEqual([0, 12]);
  });

  test.each([8_000_000, 2_500_000])('a certified solve on many threads fits in %i KiB of addresses', async (limit) => {
    const words = ['solve', box(), '--certify', '--threads', '6', '--json'];
    const { status, stdout, stderr } = await nodeUnder(`-v ${limit}`, COMMAND, ...words);
    expect(status, stderr).toBe(0);
    expect(largestError(JSON.parse(stdout).modes, boxModes([1, 0.7, 0.45], 3))).toBeLessThan(3e-3);
  });

  test.each([
    ['-d 300000', '293 MiB of data (ulimit -d)'],
    ['-v 1536000', '1.5 GiB of address space (ulimit -v)'],
  ])('what does not fit in %s is refused with the limit', async (limit, named) => {
    const { status, stderr } = await nodeUnder(limit, COMMAND, 'solve', 'meshes/puck.msh', '--order', '3');
    expect([status, stderr]).toEqual([2, expect.stringContaining(named)]);
  });

  test("the library names the limit on addresses, and Node's option", async () => {
    const program = `import { solve } from '${pathToFileURL(resolve('dist/index.js'))}';
      await solve(${JSON.stringify(BOX)}).catch((error) => console.log(error.name, error.message));`;
    const { stdout } = await nodeUnder('-v 8000000', '--input-type=module', '-e', program);
    expect(stdout).toMatch(/^TooLargeError .*ulimit -v.*--disable-wasm-trap-handler/);
  });
});

test('check tells the memory of a factor where one will run', async () => {
  const flags = 'meshes/puck.msh --order 2 --modes 2 --above 1GHz --threads 1';
  const { bytes } = await cavimodeJson(`check ${flags}`);
  const tell = "data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))";
  const { stdout, stderr } = await runProgram(process.execPath, [
    '--import',
    tell,
    COMMAND,
    'solve',
    ...flags.split(' '),
    '--json',
  ]);
  expect(JSON.parse(stdout).method).toBe('direct');
  expect(Math.abs(bytes / (1024 * Number(/peak (\d+)/.exec(stderr)[1])) - 1)).toBeLessThan(0.3);
});
