import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readCadFile } from '../../src/formats/cad-file.js';
import { meshModel } from '../../src/mesher/mesh-model.js';
import { auditMesh, regionVolumes } from '../mesher/audit.js';

/** Writes `part-SEED.step` for some seeds, and `part-SEED.msh` with `--mesh`. Returns their seeds and volumes. */
export function generateParts(folder, first, count, ...flags) {
  const words = ['test/cad/machined_parts.py', folder, String(first), String(count), ...flags];
  const run = spawnSync('/usr/bin/python3', words, { encoding: 'utf8', stdio: ['ignore', 'ignore', 'pipe'] });
  if (run.status !== 0) throw new Error(`The parts need Debian's python3-gmsh.\n${run.stderr}`);
  return JSON.parse(readFileSync(join(folder, 'parts.json'), 'utf8'));
}

/** Meshes a part with cubic cells, checks the mesh, and compares its volume with that of Gmsh's kernel. */
export async function meshPart(path, volume) {
  const { bodies } = await readCadFile(readFileSync(path), path, 1e-3);
  const warnings = [];
  const mesh = await meshModel(
    { solids: bodies.map(({ shape }) => ({ name: 'air', shape })) },
    { degree: 3, unit: 'mm', onWarning: (warning) => warnings.push(warning) },
  );
  auditMesh(mesh);
  return { cells: mesh.cellParts.length, volumeError: regionVolumes(mesh).air / volume - 1, warnings };
}
