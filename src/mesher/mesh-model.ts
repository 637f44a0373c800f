import { InputError } from '../base/errors.js';
import { checkpoint, type Observer } from '../base/progress.js';
import type { Model } from '../geometry/model.js';
import { describePlace, type Scene, sceneOf } from '../geometry/scene.js';
import { type Skeleton, skeletonOf } from '../geometry/skeleton.js';
import type { Mesh } from '../mesh/mesh.js';
import { conform } from './conform.js';
import type { Draft } from './draft.js';
import { exportMesh } from './export.js';
import { fill } from './fill.js';
import { improve } from './improve.js';
import type { SizeWishes } from './region-sizes.js';
import { type Sizing, sizingOf, tooManyCells } from './sizing.js';
import { Skin, Stuck } from './skin.js';
import { curve } from './untangle.js';

const MOST_CELLS = 4_000_000;
/** The surfaces are tried with each of these multiples of the size, until one conforms. */
const ATTEMPTS = [1, 0.87, 0.71];
const MILLISECONDS_BETWEEN_PAUSES = 50;

export interface MeshingOptions extends SizeWishes, Observer {
  /** A model that would need more cells than this is refused. */
  maxCells?: number;
}

/**
 * Tetrahedra that conform to every wall, interface, edge and corner of a model. The mesh has a region for each name
 * of a solid that is not metal, and a surface for each name of a solid or a cut. It is the same on every run.
 */
export async function meshModel(model: Model, options: MeshingOptions): Promise<Mesh> {
  const { degree, maxCells = MOST_CELLS } = options;
  for (const size of [options.size, ...model.solids.map((solid) => solid.size)]) {
    if (size !== undefined && !(size > 0)) throw new InputError(`A mesh size must be positive, and ${size} is not.`);
  }
  let lastPause = -Infinity;
  const pause = async (fraction: number): Promise<void> => {
    if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) return;
    await checkpoint(options, { phase: 'mesh', fraction });
    lastPause = performance.now();
  };

  await pause(0);
  const scene = sceneOf(model);
  const skeleton = skeletonOf(scene);
  await pause(0.05);
  const sizing = sizingOf(scene, skeleton, options, maxCells);
  const draft = await conformingDraft(scene, skeleton, sizing, () => pause(0.1));
  if (draft.mesh.cellCount === 0) {
    throw new InputError(
      'The geometry has no volume left to mesh: metal or a symmetry plane removes all of it. ' +
        'A later shape replaces an earlier one, so list the enclosure first.',
    );
  }
  for (const _ of fill(draft.mesh, sizing)) {
    if (draft.mesh.cellCount > 1.5 * maxCells) throw tooManyCells(draft.mesh.cellCount, maxCells, options, scene);
    await pause(0.25 + 0.25 * Math.min(1, draft.mesh.cellCount / sizing.expectedCells));
  }
  for (const fraction of improve(draft)) await pause(0.5 + 0.45 * fraction);
  const { bends, flattened = [] } = degree === 1 ? {} : curve(draft, degree);
  if (flattened.length > 0) {
    options.onWarning?.(
      `The mesh follows the curved surface only loosely ${describePlace(scene, flattened[0], 0.02 * scene.extent)}, ` +
        `where the space is too thin for curved cells (${flattened.length} edges in all).`,
    );
  }
  return exportMesh(scene, draft, bends);
}

async function conformingDraft(
  scene: Scene,
  skeleton: Skeleton,
  { field }: Sizing,
  pause: () => Promise<void>,
): Promise<Draft> {
  for (let attempt = 0; ; attempt++) {
    try {
      return await conform(scene, new Skin(skeleton, (p) => ATTEMPTS[attempt] * field.at(p)), pause);
    } catch (error) {
      if (!(error instanceof Stuck)) throw error;
      if (attempt + 1 < ATTEMPTS.length) continue;
      throw new InputError(
        `Meshing failed ${describePlace(scene, error.point, 2 * error.reach)}: ${error.message}. ` +
          'Make the shapes there meet exactly, overlap clearly or stand farther apart.',
      );
    }
  }
}
