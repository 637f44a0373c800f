// Installs and runs the programs that are compared, each on puck.geo with εr = 38 for ten modes.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { InputError } from '../../src/base/errors.js';

export interface Run {
  unknowns: number;
  /** Assembly, set-up and solve. Reading the mesh is not counted, nor the peers' compiling of their forms. */
  seconds: number;
  k0: number[];
  /** Peak resident memory, summed over the processes. */
  bytes: number;
  /** Ours only: the result's `seconds`. */
  phases?: Record<string, number>;
  iterations?: number;
}

const PACKAGES =
  'gmsh time openmpi-bin python3-dolfinx python3-slepc4py python3-gmsh python3-scipy libopenblas0-pthread';
const TIMED = ['/usr/bin/time', '-f', 'peak kB %M'];
const isRoot = process.getuid?.() === 0;

function succeeds(command: string): boolean {
  return spawnSync(command, { shell: true, stdio: 'ignore' }).status === 0;
}

export function installPeers(): void {
  const arePresent = (): boolean =>
    succeeds(
      'gmsh -version && mpirun --version && /usr/bin/time true && /usr/bin/python3 -c "import dolfinx, slepc4py, gmsh, scipy"',
    );
  if (arePresent()) return;
  const install = `apt-get install -y --no-install-recommends ${PACKAGES}`;
  if (isRoot) {
    console.error('Installing the peers…');
    if (succeeds(`apt-get update && DEBIAN_FRONTEND=noninteractive ${install}`) && arePresent()) return;
  }
  throw new InputError(
    `The benchmark needs Gmsh and FEniCSx 0.5 with SLEPc and hypre. On Debian 12:\n  sudo ${install}`,
  );
}

function output(words: string[]): { stdout: string; bytes: number } {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const { status, stdout, stderr } = spawnSync(words[0], words.slice(1), { encoding: 'utf8', env, maxBuffer: 2 ** 26 });
  if (status !== 0) throw new Error(`${words.join(' ')} failed:\n${stderr}`);
  return {
    stdout,
    bytes: [...stderr.matchAll(/peak kB (\d+)/g)].reduce((sum, [, kilobytes]) => sum + 1024 * Number(kilobytes), 0),
  };
}

/** The puck's mesh of size h, made once and kept in build/. */
export function puckMesh(h: number): string {
  const file = `build/meshes/puck-${h}.msh`;
  if (existsSync(file)) return file;
  mkdirSync('build/meshes', { recursive: true });
  output(['gmsh', '-3', 'meshes/puck.geo', '-setnumber', 'h', `${h}`, '-o', 'build/meshes/unfinished.msh']);
  renameSync('build/meshes/unfinished.msh', file);
  return file;
}

export function runCavimode(mesh: string, order: number, threads: number): Run {
  const flags = `--eps puck=38 --modes 10 --order ${order} --backend cpu --threads ${threads} --json`.split(' ');
  const { stdout, bytes } = output([...TIMED, process.execPath, 'dist/cli.js', 'solve', mesh, ...flags]);
  const { unknowns, seconds: phases, modes, iterations } = JSON.parse(stdout);
  const k0 = modes.map((mode: { k0: number }) => mode.k0);
  return { unknowns, seconds: phases.assemble + phases.setup + phases.solve, k0, bytes, phases, iterations };
}

export function runPeer(mesh: string, order: number, ranks: number, solver: 'hypre' | 'slepc', tolerance: number): Run {
  const flags = `--solver ${solver} --tol ${tolerance} --order ${order} --target 2.4 --eps puck=38`.split(' ');
  const mpirun = ['mpirun', ...(isRoot ? ['--allow-run-as-root'] : []), '-n', `${ranks}`];
  const { stdout, bytes } = output([
    ...mpirun,
    ...TIMED,
    '/usr/bin/python3',
    'bench/peer/fenicsx_modes.py',
    mesh,
    ...flags,
  ]);
  return { ...JSON.parse(stdout.slice(stdout.indexOf('{"unknowns"'))), bytes };
}
