import { VACUUM_PERMEABILITY, VACUUM_PERMITTIVITY } from '../../base/constants.js';
import type { Tensor } from '../../fem/material.js';
import { simplexRule } from '../../fem/quadrature.js';
import { dot, pointAt, subtract, type Vec3 } from '../../geometry/vector.js';
import { cellCount } from '../../mesh/mesh.js';
import { isShapeFace, type Projector } from '../../mesh/snap.js';
import type { CorrectedMode } from '../correction/correct.js';
import { type Domain, sidesWhere } from '../correction/domain.js';
import { applyTensor } from '../correction/metrics.js';
import { createSurfaceSites, fieldsAt, type SurfaceSites } from '../correction/sites.js';

/** No point of it is a node of a cell, where the gap is zero. */
const TRIAL_RULE = { points: Float64Array.of(0.53, 0.29, 0.18, 0.11, 0.23, 0.66), weights: Float64Array.of(0.5, 0.5) };

/** How far the true surface lies outside each site, in m. */
function gapsAt(
  { mesh, topology, unit }: Domain,
  sides: Int32Array,
  sites: SurfaceSites,
  project: Projector,
): Float64Array {
  const perSide = sites.areas.length / sides.length;
  return sites.areas.map((_, site) => {
    const face = topology.cellFaces[sides[Math.floor(site / perSide)]];
    const corners = [0, 1, 2].map((k) => pointAt(mesh.nodes, topology.faces[3 * face + k]));
    const point = pointAt(sites.positions, site);
    return unit * dot(subtract(project(point, corners), point), pointAt(sites.normals, site));
  });
}

/** F · T F − 2 (n · F)(n · T F) */
function stress(tensor: Tensor, field: Vec3, normal: Vec3): number {
  const flux = applyTensor(tensor, field);
  return dot(field, flux) - 2 * dot(normal, field) * dot(normal, flux);
}

/**
 * Returns, for each cell, the share by which a frequency is too high because the cell's faces miss the true surface.
 *
 * By Slater's theorem it is ∫ p g dS / U, with g the gap and p the mean Maxwell pressure on the face. That holds for
 * metal and magnetic walls, and for an interface once both sides are summed.
 */
export function shapeErrorMeter(domain: Domain, project: Projector): (mode: CorrectedMode) => Float32Array {
  const { mesh, topology, materials } = domain;
  const all = sidesWhere(topology, (face) => isShapeFace(mesh, topology, face));
  const trial = createSurfaceSites(domain, all, TRIAL_RULE);
  const trialGaps = gapsAt(domain, all, trial, project);
  const isOff = (site: number): boolean => trialGaps[site] ** 2 > 1e-24 * trial.areas[site];
  const sides = all.filter((_, at) => isOff(2 * at) || isOff(2 * at + 1));
  const sites = createSurfaceSites(domain, sides, simplexRule(2, 7));
  const gaps = gapsAt(domain, sides, sites, project);
  return (mode) => {
    const fields = fieldsAt(sites, mode);
    const errors = new Float32Array(cellCount(mesh));
    for (const [site, cell] of sites.cells.entries()) {
      const { eps, mu } = materials[mesh.cellParts[cell]];
      const normal = pointAt(sites.normals, site);
      const electric = VACUUM_PERMITTIVITY * stress(eps, pointAt(fields, 2 * site), normal);
      const magnetic = VACUUM_PERMEABILITY * stress(mu, pointAt(fields, 2 * site + 1), normal);
      errors[cell] += ((electric + magnetic) / 4) * gaps[site] * sites.areas[site];
    }
    return errors;
  };
}
