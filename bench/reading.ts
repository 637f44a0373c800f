// How reading grows with the mesh: node scripts/run.mjs bench/reading.ts [--largest TETRAHEDRA] [EXTENSION or FILE…]
// Each time is the median of three reads, each in a new process, of bytes that are already in memory.

import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { seededRandom } from '../src/base/random.js';
import { readMesh } from '../src/formats/read-mesh.js';
import { writeMesh } from '../src/formats/write-mesh.js';
import { cellCount, type Mesh } from '../src/mesh/mesh.js';

/** Linear growth, with room for the caches: the time a tetrahedron may rise by this factor over the ladder. */
const MOST_RISE = 1.3;

/** n³ cubes of six tetrahedra, with full-length coordinates, and nodes numbered at random as a mesher leaves them. */
function shakenCube(n: number): Mesh {
  const random = seededRandom(n);
  const numbers = new Int32Array((n + 1) ** 3);
  for (let node = 0; node < numbers.length; node++) {
    const other = Math.floor(random() * (node + 1));
    numbers[node] = numbers[other];
    numbers[other] = node;
  }
  const strides = [1, n + 1, (n + 1) ** 2];
  const nodes = new Float64Array(3 * numbers.length);
  const cells = new Int32Array(24 * n ** 3);
  for (let node = 0, at = 0; node < numbers.length; node++) {
    const steps = strides.map((stride) => Math.floor(node / stride) % (n + 1));
    nodes.set(
      steps.map((step) => (step + 0.2 * random()) / n),
      3 * numbers[node],
    );
    if (steps.includes(n)) continue;
    for (const first of strides) {
      for (const second of strides.filter((stride) => stride !== first)) {
        for (const step of [0, first, first + second, strides[0] + strides[1] + strides[2]])
          cells[at++] = numbers[node + step];
      }
    }
  }
  return {
    dimension: 3,
    nodes,
    cells,
    cellParts: new Int32Array(6 * n ** 3),
    regions: [{ id: 1, parts: [0] }],
    surfaces: [],
  };
}

function readOnce(path: string): void {
  const bytes = readFileSync(path);
  const start = performance.now();
  const tetrahedra = cellCount(readMesh(bytes, { name: path }));
  const seconds = (performance.now() - start) / 1000;
  console.log(JSON.stringify({ tetrahedra, seconds, peakMB: Math.round(process.resourceUsage().maxRSS / 1000) }));
}

function measure(path: string): { seconds: number; microsecondsEach: number } {
  const runs = [0, 1, 2].map(() =>
    JSON.parse(execFileSync(process.execPath, [process.argv[1], '--once', path]).toString()),
  );
  const { tetrahedra, seconds, peakMB } = runs.sort((a, b) => a.seconds - b.seconds)[1];
  const round = (value: number): number => Number(value.toPrecision(3));
  const fileMB = round(statSync(path).size / 1e6);
  const row = { file: path.split(/[/\\]/).pop(), tetrahedra, fileMB, peakMB, seconds: round(seconds) };
  const result = { ...row, microsecondsEach: round((1e6 * seconds) / tetrahedra) };
  console.log(JSON.stringify(result));
  return result;
}

function climbLadder(extension: string, largest: number): void {
  const folder = mkdtempSync(join(tmpdir(), 'cavimode-reading-'));
  try {
    const times = [8, 4, 2, 1].map((divisor) => {
      const path = join(folder, `cube.${extension}`);
      writeFileSync(path, writeMesh(shakenCube(Math.ceil(Math.cbrt(largest / divisor / 6))), path));
      return measure(path).microsecondsEach;
    });
    const rise = times[3] / times[0];
    console.log(
      `.${extension}: at 8 times the size a tetrahedron takes ${rise.toFixed(2)} times as long (at most ${MOST_RISE})`,
    );
    if (rise > MOST_RISE) process.exitCode = 1;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { once: { type: 'string' }, largest: { type: 'string' } },
});
if (values.once) readOnce(values.once);
else {
  for (const word of positionals.length > 0 ? positionals : ['msh', 'msh2', 'msh.gz', 'mesh', 'inp', 'vtk', 'vtu']) {
    if (existsSync(word)) measure(word);
    else climbLadder(word, Number(values.largest ?? 2e6));
  }
}
