// Times the way from a STEP file to a curved mesh file against Gmsh: node scripts/run.mjs bench/cad-mesher.ts [FILE…]
// Both are whole processes that write quadratic cells, the best of three runs. Gmsh's size is searched for until it
// makes about as many cells as we do, and its time is scaled to our count. It does not untangle them. It needs `npm run build -- command`.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { gunzipSync } from 'node:zlib';

const PARTS = ['combline-pocket', 'part-13'].map((name) => `test/cad/parts/${name}.step.gz`);
/** In mm. The first is our default. */
const SIZES = [undefined, 2, 1];
const MOST_RATIO = 2;

function timed(command: string, words: string[], runs: number): { seconds: number; output: string } {
  const results = Array.from({ length: runs }, () => {
    const start = performance.now();
    const { status, stdout, stderr } = spawnSync(command, words, { encoding: 'utf8', maxBuffer: 2 ** 28 });
    if (status === null || !stdout) throw new Error(`${command} failed. ${stderr ?? 'Install it.'}`);
    return { seconds: (performance.now() - start) / 1e3, output: stdout };
  });
  return results.reduce((a, b) => (b.seconds < a.seconds ? b : a));
}

function gmsh(step: string, out: string, size: number, runs: number): { seconds: number; cells: number } {
  const words = [step, '-3', '-order', '2', '-clmax', String(size), '-format', 'msh2', '-o', out];
  const { seconds } = timed('gmsh', words, runs);
  // Type 11 is the quadratic tetrahedron.
  return { seconds, cells: readFileSync(out, 'latin1').match(/^\d+ 11 2 /gm)?.length ?? 0 };
}

const folder = mkdtempSync(join(tmpdir(), 'cavimode-bench-'));
try {
  for (const file of process.argv.length > 2 ? process.argv.slice(2) : PARTS) {
    const [step, out] = [join(folder, 'part.step'), join(folder, 'part.msh')];
    writeFileSync(step, file.endsWith('.gz') ? gunzipSync(readFileSync(file)) : readFileSync(file));
    for (const size of SIZES) {
      const words = ['dist/cli.js', 'mesh', step, '-o', out, '--json', ...(size ? ['--size', `${size}mm`] : [])];
      const ours = timed(process.execPath, words, 3);
      const cells: number = JSON.parse(ours.output).tetrahedra;
      let gmshSize = size ?? 2.5;
      for (let trial = 0; trial < 2; trial++) gmshSize *= Math.cbrt(gmsh(step, out, gmshSize, 1).cells / cells);
      const peer = gmsh(step, out, gmshSize, 3);
      const ratio = ours.seconds / ((peer.seconds * cells) / peer.cells);
      console.log(
        `${basename(file).padEnd(26)} ${String(cells).padStart(7)} cells in ${ours.seconds.toFixed(2)} s; ` +
          `Gmsh ${String(peer.cells).padStart(7)} in ${peer.seconds.toFixed(2)} s; ratio ${ratio.toFixed(2)}`,
      );
      if (ratio > MOST_RATIO) process.exitCode = 1;
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
