// Meshes seeded machined parts that Gmsh writes as STEP: node scripts/run.mjs scripts/machined-parts.ts COUNT [FIRST] [--solve]
// Each must have its kernel's volume within 1e-4 at order 3. With --solve, its first mode must also agree with that on
// Gmsh's own mesh, refined to 1e-3. It exits with 1 if more than one part in a hundred fails.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { solve } from '../src/index.js';
import { generateParts, meshPart } from '../test/cad/machined-parts.js';

const VOLUME_TOLERANCE = 1e-4;
const PEER_ACCURACY = 1e-3;
/** A true error may be this many times its estimate. */
const ESTIMATE_MARGIN = 1.2;

/** Returns whether the two frequencies differ by no more than their estimated errors allow. */
async function agreesWithGmsh(stem: string): Promise<boolean> {
  const options = { readFile: async (path: string) => readFileSync(path) };
  const ours = await solve({ unit: 'mm', geometry: [{ file: `${stem}.step` }], solve: { modes: 1 } }, options);
  const settings = { modes: 1, accuracy: PEER_ACCURACY };
  const peer = await solve({ unit: 'mm', mesh: { file: `${stem}.msh` }, solve: settings }, options);
  const [[own], [other]] = [ours.modes, peer.modes];
  const difference = own.frequency / other.frequency - 1;
  const allowed = ESTIMATE_MARGIN * ((own.errorEstimate ?? 0) + (other.errorEstimate ?? 0));
  console.log(
    `      ${(own.frequency / 1e9).toFixed(5)} GHz with ${ours.unknowns} unknowns, ${(other.frequency / 1e9).toFixed(5)} ` +
      `on Gmsh's mesh with ${peer.unknowns}: ${difference.toExponential(1)}, of ${allowed.toExponential(1)} allowed`,
  );
  return Math.abs(difference) <= allowed;
}

const solves = process.argv.includes('--solve');
const [count = 200, first = 0] = process.argv
  .slice(2)
  .filter((word) => word !== '--solve')
  .map(Number);
const folder = mkdtempSync(join(tmpdir(), 'cavimode-parts-'));
let passed = 0;
try {
  for (const { seed, volume } of generateParts(folder, first, count, ...(solves ? ['--mesh'] : []))) {
    const stem = join(folder, `part-${seed}`);
    const start = performance.now();
    try {
      const { cells, volumeError, warnings } = await meshPart(`${stem}.step`, volume);
      const seconds = ((performance.now() - start) / 1e3).toFixed(1);
      console.log(
        `${String(seed).padStart(4)}  ${cells} cells, ${seconds} s, volume ${volumeError.toExponential(1)}`,
        ...warnings,
      );
      if (Math.abs(volumeError) <= VOLUME_TOLERANCE && (!solves || (await agreesWithGmsh(stem)))) passed++;
    } catch (error) {
      console.log(`${String(seed).padStart(4)}  ${(error as Error).message}`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}
console.log(`${passed} passed, ${count - passed} failed`);
if (passed < 0.99 * count) process.exitCode = 1;
