import type { Observer } from '../base/progress.js';
import { VACUUM } from '../fem/material.js';
import type { Model, Solid } from '../geometry/model.js';
import { checkSolid, solidBounds } from '../geometry/shapes.js';
import type { Mesh } from '../mesh/mesh.js';
import { drawnShape } from './drawn-shape.js';
import type { OpenStudy } from './open.js';
import { entryName, isFoilEntry, placements, shapeKind } from './placement.js';
import { type NamedShape, readShapeFile } from './shape-file.js';
import { cutsOf, materialsOfShapes, withMetalRegions } from './shape-settings.js';
import type { GeometryEntry } from './study.js';
import { located } from './study-error.js';

async function shapesOf(
  open: OpenStudy,
  entry: GeometryEntry,
  index: number,
  observer: Observer,
): Promise<NamedShape[]> {
  const kind = shapeKind(entry);
  if (kind === 'file' && entry.file) return readShapeFile(open, entry.file, ['geometry', index, kind], observer);
  const refuse = (cause: string) => open.error(['geometry', index, kind], cause);
  return [{ shape: located(refuse, () => drawnShape(entry)) }];
}

async function solidsOf(open: OpenStudy, observer: Observer): Promise<Solid[]> {
  const solids: Solid[] = [];
  for (const [index, entry] of (open.study.geometry ?? []).entries()) {
    const shapes = await shapesOf(open, entry, index, observer);
    const { metal, size } = entry;
    for (const { name: own, spareName, shape } of shapes) {
      // The solids of a STEP file keep their own names, unless the entry is metal or has only one.
      const name =
        own && !metal && (shapes.length > 1 || !entry.name)
          ? own
          : (entry.name ?? (metal ? undefined : spareName) ?? entryName(entry, index));
      located(
        (cause) => open.error(['geometry', index, shapeKind(entry)], cause),
        () => checkSolid({ name, shape }),
      );
      solids.push(...placements(entry).map((transform) => ({ name, shape, transform, metal, size })));
    }
  }
  return solids;
}

/** The geometry of a study for the mesher, and the study with its symmetry planes settled. */
export async function buildModel(given: OpenStudy, observer: Observer): Promise<{ model: Model; open: OpenStudy }> {
  const { open, shapes: solids } = withMetalRegions(given, await solidsOf(given, observer));
  const materials = materialsOfShapes(open, solids);
  const filled = solids.filter(({ metal }) => !metal);
  for (const [index, entry] of (open.study.geometry ?? []).entries()) {
    if (!isFoilEntry(entry) || !materials.has(entryName(entry, index))) continue;
    throw open.error(
      ['geometry', index, 'name'],
      `"${entry.name}" names a region too. Give this sheet of metal a name of its own.`,
    );
  }
  for (const solid of filled) {
    const { eps, mu } = materials.get(solid.name) ?? VACUUM;
    solid.refractiveIndex = Math.sqrt(Math.max(...eps) * Math.max(...mu));
  }
  const { cuts, open: settled } = cutsOf(open, filled.map(solidBounds), observer);
  return { model: { solids, cuts }, open: settled };
}

/** Warns of each shape that has left no trace in the mesh, as happens when the enclosure is listed last. */
export function warnOfHiddenShapes({ solids }: Model, { regions, surfaces }: Mesh, { onWarning }: Observer): void {
  const isSeen = ({ name, metal }: Solid) =>
    metal
      ? surfaces.some((surface) => surface.name === name && surface.facets.length > 0)
      : regions.some((region) => region.name === name && region.parts.length > 0);
  for (const name of new Set(solids.filter((solid) => !isSeen(solid)).map(({ name }) => name))) {
    onWarning?.(`Nothing of "${name}" is in the mesh: later shapes replace it, or it lies outside the meshed volume.`);
  }
}
