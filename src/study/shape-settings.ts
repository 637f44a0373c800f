import type { Observer } from '../base/progress.js';
import type { Cut } from '../geometry/model.js';
import type { Vec3 } from '../geometry/vector.js';
import { assignMaterials, type LossyMaterial } from './materials.js';
import type { OpenStudy } from './open.js';
import type { BoundarySettings } from './study.js';
import { boundariesOf, planeOf } from './walls.js';

// What a study says about its shapes, flat or solid, before there is a mesh.

/** The material of each name that is not metal. Misspelt names are found here, before the wait for a mesh. */
export function materialsOfShapes(
  open: OpenStudy,
  shapes: readonly { name: string; metal?: boolean }[],
): Map<string, LossyMaterial> {
  const names = [...new Set(shapes.map(({ name }) => name))];
  const filled = [...new Set(shapes.filter(({ metal }) => !metal).map(({ name }) => name))];
  if (filled.length === 0) {
    throw open.error(
      ['geometry'],
      'every shape is metal, so the volume is empty. Begin with the shape of the air inside.',
    );
  }
  const misplaced = Object.keys(open.study.materials).find((name) => names.includes(name) && !filled.includes(name));
  if (misplaced) {
    throw open.error(
      ['materials', misplaced],
      `"${misplaced}" is metal, and has no material. Give its conductivity under "boundaries".`,
    );
  }
  boundariesOf(
    open,
    names.map((name, index) => ({ id: index + 1, name })),
  );
  const regions = filled.map((name, part) => ({ id: part + 1, name, parts: [part] }));
  const { materials } = assignMaterials(open, regions, regions.length);
  return new Map(filled.map((name, part) => [name, materials[part]]));
}

export function alongAxis(axis: number, value: number): Vec3 {
  return [axis === 0 ? value : 0, axis === 1 ? value : 0, axis === 2 ? value : 0];
}

/**
 * The cuts of the symmetry planes, and the study with their `symmetry` and `keep` settled. `boxes` bound the shapes
 * that are not metal. A lossless plane that has a type and halves them is a symmetry plane, unless it says otherwise.
 */
export function cutsOf(
  open: OpenStudy,
  boxes: readonly { min: readonly number[]; max: readonly number[] }[],
  { onWarning }: Observer,
): { cuts: Cut[]; open: OpenStudy } {
  const cuts: Cut[] = [];
  const settle = (name: string, settings: BoundarySettings): BoundarySettings => {
    const plane = planeOf(settings);
    if (!plane) return settings;
    const { axis, position } = plane;
    const low = Math.min(...boxes.map(({ min }) => min[axis]));
    const high = Math.max(...boxes.map(({ max }) => max[axis]));
    const slack = 1e-6 * (high - low);
    const halves = Math.abs(position - (low + high) / 2) < slack;
    const isLossless = (settings.conductivity ?? settings.surfaceResistance) === undefined;
    const isMirror = settings.symmetry ?? (halves && settings.type !== undefined && isLossless);
    if (!isMirror || !(position > low + slack && position < high - slack)) return settings;

    const { keep = 'above' } = settings;
    if (!settings.symmetry) {
      onWarning?.(
        `"${name}" halves the geometry, so it is taken as a symmetry plane, and only ${'xyz'[axis]} ≥ ${position} is meshed. Add symmetry: true to confirm this.`,
      );
    }
    cuts.push({ name, point: alongAxis(axis, position), normal: alongAxis(axis, keep === 'above' ? -1 : 1) });
    return { ...settings, symmetry: true, keep };
  };
  const settled = Object.entries(open.study.boundaries).map(([name, settings]) => [name, settle(name, settings)]);
  return { cuts, open: { ...open, study: { ...open.study, boundaries: Object.fromEntries(settled) } } };
}
