import { meshBounds } from '../mesh/facet-finder.js';
import { cellCount, type Group, partCount } from '../mesh/mesh.js';
import { cellQualities } from '../mesh/quality.js';
import type { AssignedMesh } from './assign.js';
import { shortTensor } from './tensor.js';
import type { Wall } from './walls.js';

interface RegionSummary extends Group {
  cells: number;
  /** Absent if the region holds more than one material. */
  eps?: number | number[];
  mu?: number | number[];
}

export interface MeshSummary {
  format: 1;
  unit: string;
  nodes: number;
  /** Of a volume. */
  tetrahedra?: number;
  /** Of a cross-section. */
  triangles?: number;
  /** Of the cells' shape: 1 if they are straight. */
  degree: number;
  /** m */
  bounds: { min: number[]; max: number[] };
  /** Q = 3 r_in / r_out. The histogram counts the cells in each tenth from 0 to 1. */
  quality: { min: number; mean: number; histogram: number[] };
  regions: RegionSummary[];
  surfaces: (Group & { faces: number })[];
  /** The boundaries that the study sets. */
  boundaries: (Pick<Wall, 'name' | 'type' | 'symmetry'> & { faces: number })[];
}

function qualityOf(qualities: Float64Array): MeshSummary['quality'] {
  const histogram = new Array<number>(10).fill(0);
  let [min, sum] = [1, 0];
  for (const quality of qualities) {
    histogram[Math.min(9, Math.floor(10 * quality))]++;
    min = Math.min(min, quality);
    sum += quality;
  }
  return { min, mean: sum / qualities.length, histogram };
}

export function summarizeMesh({ study, mesh, unit, materials, walls }: AssignedMesh): MeshSummary {
  const partSizes = new Int32Array(partCount(mesh));
  for (const part of mesh.cellParts) partSizes[part]++;
  const regions = mesh.regions.map(({ id, name, parts }) => {
    const used = parts.filter((part) => partSizes[part] > 0);
    const common = (key: 'eps' | 'mu') =>
      new Set(used.map((part) => String(materials[part][key]))).size === 1
        ? shortTensor(materials[used[0]][key])
        : undefined;
    return {
      id,
      name,
      cells: used.reduce((sum, part) => sum + partSizes[part], 0),
      eps: common('eps'),
      mu: common('mu'),
    };
  });
  const { min, max } = meshBounds(mesh);
  return {
    format: 1,
    unit: study.unit,
    nodes: mesh.nodes.length / 3,
    [mesh.dimension === 3 ? 'tetrahedra' : 'triangles']: cellCount(mesh),
    degree: mesh.curved?.degree ?? 1,
    bounds: { min: min.map((x) => x * unit), max: max.map((x) => x * unit) },
    quality: qualityOf(cellQualities(mesh)),
    regions,
    surfaces: mesh.surfaces.map(({ id, name, facets }) => ({ id, name, faces: facets.length / mesh.dimension })),
    boundaries: walls.map(({ name, type, symmetry, facets }) => ({
      name,
      type,
      symmetry,
      faces: facets.length / mesh.dimension,
    })),
  };
}
