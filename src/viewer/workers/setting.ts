import { InputError } from '../../base/errors.js';
import { createDomain } from '../../cavity/correction/domain.js';
import { findSymmetry, imagesOf, type Mirror, type Symmetry } from '../../cavity/figures/symmetry.js';
import { distance, dot, normalize, pointAt, scale, subtract } from '../../geometry/vector.js';
import { meshBounds } from '../../mesh/facet-finder.js';
import type { AssignedMesh } from '../../study/assign.js';
import type { PreparedStudy } from '../../study/prepare.js';
import type { PreparedGuide } from '../../study/prepare-guide.js';
import type { Wall } from '../../study/walls.js';
import { middleOf } from '../picture/mirrors.js';
import type { Setting } from './messages.js';

/** The mirrors of a cross-section, by the rules for those of a cavity. */
function sectionSymmetry({ mesh, walls }: AssignedMesh): Symmetry | undefined {
  const { min, max } = meshBounds(mesh);
  const size = distance(pointAt(min, 0), pointAt(max, 0));
  const [middle, tolerance] = [middleOf(mesh), 1e-6 * size];
  const planes: Mirror[] = [];
  for (const { name, type, facets, symmetry } of walls) {
    for (let at = 0; symmetry && at < facets.length; at += 2) {
      const ends = [pointAt(mesh.nodes, facets[at]), pointAt(mesh.nodes, facets[at + 1])];
      const holds = ({ normal, offset }: Mirror): boolean =>
        ends.every((end) => Math.abs(dot(normal, end) - offset) <= tolerance);
      if (planes.some(holds)) continue;
      const [x, y] = subtract(ends[1], ends[0]);
      const across = normalize([-y, x, 0]);
      const normal = scale(across, Math.sign(dot(across, subtract(middle, ends[0]))));
      const offset = dot(normal, ends[0]);
      if (mesh.cells.some((node) => dot(normal, pointAt(mesh.nodes, node)) < offset - tolerance)) return undefined;
      // A round wall has a line for each of its edges.
      if (planes.push({ name, normal, offset, isMetal: type === 'pec' }) > 4) return undefined;
    }
  }
  const mirrors = planes.filter((plane) => planes.every((other) => dot(plane.normal, other.normal) > 1e-9 - 1));
  return { mirrors, size, tolerance, copies: imagesOf({ mirrors, tolerance }, [middle]).length };
}

/** How a mesh makes up the whole model. Nothing if it is the whole, or if its mirror images do not close. */
function symmetryOf(prepared: PreparedStudy | PreparedGuide): Symmetry | undefined {
  const { mesh, walls, study } = prepared;
  if (!walls.some(({ symmetry, type }) => symmetry || (study.beam && type === 'pmc'))) return undefined;
  try {
    const found =
      mesh.dimension === 2
        ? sectionSymmetry(prepared)
        : findSymmetry(createDomain((prepared as PreparedStudy).problem), walls, study.beam);
    return found && found.copies > 1 ? found : undefined;
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** A guide's strips are in none of its walls. Later walls hold, and a strip holds over a magnetic wall. */
function withStrips(walls: Wall[], facets: Int32Array): Wall[] {
  const ofType = (wanted: Wall['type']): Wall[] => walls.filter(({ type }) => type === wanted);
  return [...ofType('pmc'), { name: 'strips', type: 'pec', symmetry: false, facets }, ...ofType('pec')];
}

/** All that a picture needs to know of a prepared study, as plain data. */
export function settingOf(prepared: PreparedStudy | PreparedGuide): Setting {
  const { study, mesh, unit, materials, defaultWall } = prepared;
  const strips = (prepared as PreparedGuide).problem.metalStrips;
  const walls = strips ? withStrips(prepared.walls, strips) : prepared.walls;
  return { assigned: { study, mesh, unit, materials, walls, defaultWall }, symmetry: symmetryOf(prepared) };
}
