// The memory that `cavimode check` foretells, against the peak of the solve: node scripts/run.mjs bench/memory.ts [FILTER…]
// It runs dist/cli.js, and fails where the two differ by more than 30 %.
import { spawnSync } from 'node:child_process';

const PUCK = 'meshes/puck.msh --eps puck=38';
const GUIDE = 'examples/guides/rectangular.yaml';
const CASES = [
  'solve examples/box.yaml --threads 1',
  'solve examples/box.yaml --size 0.03 --order 1 --modes 4 --threads 8',
  'solve examples/cylinder.yaml --size 0.1 --order 3 --threads 2',
  'solve examples/cylinder.yaml --size 0.04 --order 1 --certify --threads 2',
  'solve examples/cylinder.yaml --size 0.13 --order 3 --above 100GHz --threads 4',
  `solve ${PUCK} --order 1 --modes 150 --threads 1`,
  `solve ${PUCK} --order 2 --modes 10 --certify --threads 1`,
  `solve ${PUCK} --order 2 --modes 40 --above 1GHz --certify --threads 1`,
  `solve ${PUCK} --order 2 --modes 4 --above 0.15GHz --threads 1`,
  `solve ${PUCK} --order 2 --modes 4 --method lanczos --threads 1`,
  `solve ${PUCK} --order 3 --modes 2 --threads 1`,
  `guide ${GUIDE} --threads 1`,
  `guide ${GUIDE} --size 0.1 --order 1 --certify --threads 2`,
  `guide ${GUIDE} --size 0.25 --order 2 --modes 40 --threads 1`,
  `guide ${GUIDE} --size 0.25 --order 3 --threads 1`,
  `guide ${GUIDE} --size 0.25 --order 3 --formulation scalar --threads 1`,
  `guide ${GUIDE} --size 0.1 --order 1 --frequency 40GHz --threads 1`,
  `guide ${GUIDE} --size 0.25 --order 2 --frequency 40GHz --modes 20 --threads 1`,
  `guide ${GUIDE} --size 0.25 --order 2 --beta 100 --threads 1`,
  `guide ${GUIDE} --size 0.35 --order 2 --frequency 20GHz:30GHz:0.5GHz --threads 1`,
];

const TELL_PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;

function run(words: string[]): { result: { bytes: number; unknowns: number; method: string }; peak: number } {
  const command = ['--import', TELL_PEAK, 'dist/cli.js', ...words, '--json'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (status !== 0) throw new Error(`cavimode ${words.join(' ')} failed: ${stderr}`);
  return { result: JSON.parse(stdout), peak: 1024 * Number(/^peak (\d+)/m.exec(stderr)?.[1]) };
}

const filters = process.argv.slice(2);
const mib = (bytes: number): string => `${Math.round(bytes / 2 ** 20)}`.padStart(6);
console.log('unknowns  method   check  peak (MiB) ratio');
for (const line of CASES.filter((each) => filters.every((filter) => each.includes(filter)))) {
  const [command, ...words] = line.split(' ');
  const { bytes } = run(['check', ...words]).result;
  const { result, peak } = run([command, ...words]);
  const ratio = bytes / peak;
  const size = `${result.unknowns}`.padStart(8);
  console.log(`${size}  ${result.method.padEnd(7)} ${mib(bytes)} ${mib(peak)}      ${ratio.toFixed(2)}  ${line}`);
  if (!(Math.abs(ratio - 1) <= 0.3)) process.exitCode = 1;
}
