import { FacetFinder } from './facet-finder.js';
import { cellCount, type Mesh, withFacets } from './mesh.js';

/** The mesh of the cells that pass a test. Parts, regions, surfaces and faces keep their numbers, even if empty. */
export function submesh(mesh: Mesh, isKept: (cell: number) => boolean): Mesh {
  const { dimension, cellNumbers, cellVolumes, curved } = mesh;
  const kept = Int32Array.from(mesh.cellParts.keys()).filter(isKept);
  const numbers = new Int32Array(mesh.nodes.length / 3).fill(-1);
  const nodes = new Float64Array(mesh.nodes.length);
  let nodeCount = 0;
  const keptRows = (rows: Int32Array): Int32Array => {
    const width = rows.length / cellCount(mesh);
    return new Int32Array(width * kept.length).map((_, at) => {
      const node = rows[width * kept[Math.floor(at / width)] + (at % width)];
      if (numbers[node] < 0) {
        for (let axis = 0; axis < 3; axis++) nodes[3 * nodeCount + axis] = mesh.nodes[3 * node + axis];
        numbers[node] = nodeCount++;
      }
      return numbers[node];
    });
  };
  const cells = keptRows(mesh.cells);
  const further = curved && { curved: { ...curved, nodes: keptRows(curved.nodes) } };
  const cellParts = kept.map((cell) => mesh.cellParts[cell]);
  const used = new Set(cellParts);
  const part: Mesh = {
    ...mesh,
    nodes: nodes.slice(0, 3 * nodeCount),
    cells,
    cellParts,
    cellNumbers: Float64Array.from(kept, (cell) => cellNumbers?.[cell] ?? cell + 1),
    ...(cellVolumes && { cellVolumes: kept.map((cell) => cellVolumes[cell]) }),
    ...further,
    regions: mesh.regions.map((region) => {
      const parts = region.parts.filter((one) => used.has(one));
      return { ...region, parts, ...(parts.length === 0 && { isLeftOut: true }) };
    }),
  };
  const finder = new FacetFinder(part);
  return {
    ...part,
    ...withFacets(mesh, (facets) => {
      const renumbered = facets.map((node) => numbers[node]);
      const sides = finder.find(renumbered);
      return renumbered.filter((_, at) => sides[Math.floor(at / dimension)] >= 0);
    }),
  };
}
