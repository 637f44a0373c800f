// Times the mesher against Gmsh on the puck in a box: node scripts/run.mjs bench/mesher.ts [CELLS]
// Both make about CELLS (250,000) straight tetrahedra on one thread, and ours also a tenth as many. Gmsh's time is the
// sum of the stages that it reports, without starting up or writing. Ours is the median of three runs.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readMesh } from '../src/formats/read-mesh.js';
import type { Model } from '../src/geometry/model.js';
import { cellCount, type Mesh } from '../src/mesh/mesh.js';
import { cellQualities } from '../src/mesh/quality.js';
import { meshModel } from '../src/mesher/mesh-model.js';

const PUCK: Model = {
  solids: [
    { name: 'air', shape: { kind: 'box', min: [0, 0, 0], max: [1, 0.9, 0.7] } },
    { name: 'puck', shape: { kind: 'cylinder', base: [0.5, 0.45, 0.2], axis: [0, 0, 0.25], radius: 0.2 } },
  ],
};
const VOLUME = 0.63;
/** Cells in a volume of size³, by which each program's size is chosen. */
const DENSITY = { ours: 10.5, gmsh: 4.65 };

interface Run {
  mesh: Mesh;
  seconds: number;
  cpuSeconds: number;
}

async function ours(cells: number, degree: 1 | 2): Promise<Run> {
  const runs: Run[] = [];
  for (let repeat = 0; repeat < 3; repeat++) {
    const [start, usage] = [performance.now(), process.cpuUsage()];
    const mesh = await meshModel(PUCK, { degree, size: Math.cbrt((DENSITY.ours * VOLUME) / cells) });
    const { user, system } = process.cpuUsage(usage);
    runs.push({ mesh, seconds: (performance.now() - start) / 1e3, cpuSeconds: (user + system) / 1e6 });
  }
  return runs.sort((a, b) => a.seconds - b.seconds)[1];
}

async function gmsh(cells: number): Promise<Run | undefined> {
  const folder = mkdtempSync(join(tmpdir(), 'cavimode-bench-'));
  const file = join(folder, 'puck.msh');
  const size = String(Math.cbrt((DENSITY.gmsh * VOLUME) / cells));
  try {
    const run = spawnSync('gmsh', ['-3', '-nt', '1', '-setnumber', 'h', size, 'meshes/puck.geo', '-bin', '-o', file], {
      encoding: 'utf8',
    });
    if (run.status !== 0) return undefined;
    const stages = [...run.stdout.matchAll(/Done (?:meshing|optimizing) \w+ \(Wall ([\d.e-]+)s, CPU ([\d.e-]+)s/g)];
    const [seconds, cpuSeconds] = [1, 2].map((group) => stages.reduce((sum, stage) => sum + Number(stage[group]), 0));
    return { mesh: await readMesh(readFileSync(file), { name: file }), seconds, cpuSeconds };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function report(name: string, { mesh, seconds, cpuSeconds }: Run): void {
  const qualities = cellQualities(mesh);
  const mean = qualities.reduce((sum, quality) => sum + quality) / qualities.length;
  const least = qualities.reduce((a, b) => Math.min(a, b));
  console.log(
    `${name.padEnd(18)} ${String(cellCount(mesh)).padStart(8)} tetrahedra ${seconds.toFixed(2).padStart(6)} s ` +
      `(CPU ${cpuSeconds.toFixed(2)} s)  quality: mean ${mean.toFixed(3)}, least ${least.toFixed(3)}`,
  );
}

/** Per cell, since the counts are not quite those that were aimed at. */
function judge(name: string, run: Run, other: Run, cellRatio: number, target: number): void {
  const ratio = (cellRatio * (run.seconds / cellCount(run.mesh))) / (other.seconds / cellCount(other.mesh));
  console.log(`${name}: ${ratio.toFixed(2)} (target: at most ${target}) ${ratio <= target ? 'met' : 'MISSED'}`);
  if (ratio > target) process.exitCode = 1;
}

const cells = Number(process.argv[2] ?? 250_000);
const small = await ours(cells / 10, 1);
report('cavimode', small);
const large = await ours(cells, 1);
report('cavimode', large);
report('cavimode, curved', await ours(cells, 2));
judge('Time for ten times the cells', large, small, 10, 13);
const peer = await gmsh(cells);
if (peer) {
  report('Gmsh', peer);
  judge("Time over Gmsh's", large, peer, 1, 2);
} else console.log('Gmsh is not installed, so it was not timed.');
