import { InputError, TooLargeError } from '../base/errors.js';
import type { Observer } from '../base/progress.js';
import type { Model } from '../geometry/model.js';
import { needsKernel } from '../geometry/shapes.js';
import { draftScene } from './conform.js';
import { type Attempt, type Drafted, type DraftOptions, MeshingFailure } from './drafted.js';
import type { Sizing } from './sizing.js';

/** Tried in turn until the surfaces conform. */
const ATTEMPTS: Attempt[] = [
  { sizeFactor: 1 },
  { sizeFactor: 0.87 },
  { sizeFactor: 0.93, touching: 2e-6 },
  { sizeFactor: 0.8, touching: 3e-5 },
];
/** Drawn shapes are worth loading the kernel for if their details take this many cells, and that many times the rest. */
const COSTLY_DETAILS = { cells: 10_000, excess: 3 };

type Options = DraftOptions & Observer;
type Route = typeof draftScene;

class CostlyDetails extends Error {}

const draftBrep: Route = async (...given) => (await import('./brep/draft-brep.js')).draftBrep(...given);

/**
 * CAD bodies are meshed face by face, as the kernel cuts them. Drawn shapes and STL files need no kernel. But drawn
 * shapes take its route too where their details call for long cells, or where they cannot be meshed without it.
 */
export async function conformingDraft(model: Model, options: Options, pause: () => Promise<void>): Promise<Drafted> {
  const by = (route: Route, more?: Partial<Options>): Promise<Drafted> =>
    attempt(route, model, { ...options, ...more }, pause);
  if (model.solids.some(({ shape }) => needsKernel(shape))) return by(draftBrep);
  if (model.solids.some(({ shape }) => shape.kind === 'facets')) return by(draftScene);
  const checkSizing = ({ cellsInDetails = 0, cellsInVolumes, resonators = 1 }: Sizing): void => {
    if (cellsInDetails > Math.max(COSTLY_DETAILS.cells * resonators, COSTLY_DETAILS.excess * cellsInVolumes))
      throw new CostlyDetails();
  };
  try {
    return await by(draftScene, { checkSizing });
  } catch (error) {
    const isSizeFree = options.size === undefined && model.solids.every(({ size }) => size === undefined);
    if (
      !(
        error instanceof CostlyDetails ||
        error instanceof MeshingFailure ||
        (error instanceof TooLargeError && isSizeFree)
      )
    )
      throw error;
    // The kernel may fail too, or be out of reach in a page.
    return by(draftBrep).catch(() => {
      options.signal?.throwIfAborted();
      if (error instanceof CostlyDetails) return by(draftScene);
      throw error;
    });
  }
}

async function attempt(route: Route, model: Model, options: Options, pause: () => Promise<void>): Promise<Drafted> {
  let failure: InputError | undefined;
  for (const settings of ATTEMPTS) {
    try {
      const drafted = await route(model, options, settings, pause);
      if (settings.touching) {
        options.onWarning?.(
          `Some shapes all but touch. Those closer than ${drafted.layout.tolerance.toPrecision(2)} were meshed as touching.`,
        );
      }
      return drafted;
    } catch (error) {
      if (!(error instanceof MeshingFailure)) throw error instanceof InputError ? (failure ?? error) : error;
      failure ??= error;
    }
  }
  throw failure;
}
