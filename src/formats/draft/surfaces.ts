import type { Surface } from '../../mesh/mesh.js';
import { counted, quoted } from '../text.js';
import type { Draft } from './draft.js';
import { SHAPES } from './element-type.js';
import { firstAlike, keptRows } from './node-sets.js';
import { NumberList } from './number-list.js';
import type { Block } from './numbering.js';
import { faceTriangles } from './split.js';

interface Found {
  facets: NumberList;
  /** How many of its elements have a node that no cell has. */
  loose: number;
}

/** Repeated nodes collapse a facet, which is then left out. */
function addFacet({ facets }: Found, nodes: number[], corners: number[]): void {
  for (let at = 0; at < corners.length; at++)
    if (nodes[corners[at]] === nodes[corners[(at + 1) % corners.length]]) return;
  for (let at = 0; at < corners.length; at++) facets.push(nodes[corners[at]]);
}

function findFacets(draft: Draft, blocks: Block[], newIndex: Int32Array): Map<number, Found> {
  const found = new Map<number, Found>();
  for (const { type, nodes, labels } of blocks) {
    const corners = SHAPES[type.shape].corners.map((_, corner) => corner);
    const own = [...corners];
    for (let element = 0; element < labels.length; element++) {
      for (let corner = 0; corner < own.length; corner++)
        own[corner] = newIndex[nodes[element * type.points.length + corner]];
      const ids = draft.groups.idsOf(labels[element]);
      for (let index = 0; index < ids.length; index++) {
        let surface = found.get(ids[index]);
        if (!surface) {
          surface = { facets: new NumberList(), loose: 0 };
          found.set(ids[index], surface);
        }
        if (own.includes(-1)) surface.loose++;
        else if (own.length < 4) addFacet(surface, own, corners);
        else for (const triangle of faceTriangles(corners, own)) addFacet(surface, own, triangle);
      }
    }
  }
  return found;
}

/** `newIndex` gives each node's place in the finished mesh, or −1 if no cell has it. */
export function collectSurfaces(draft: Draft, blocks: Block[], dimension: number, newIndex: Int32Array): Surface[] {
  const surfaces: Surface[] = [];
  for (const [id, { facets, loose }] of [...findFacets(draft, blocks, newIndex)].sort(([a], [b]) => a - b)) {
    const group = draft.groups.group(dimension - 1, id);
    if (loose === 0)
      surfaces.push({ ...group, facets: keptRows(facets.integers(), firstAlike(facets.integers(), dimension)) });
    else {
      draft.warn(
        `${draft.name}: surface ${group.name ? quoted(group.name) : id} is left out, because it has ` +
          `${counted(loose, 'element')} on no cell. To use it, embed it in the mesh (BooleanFragments in Gmsh).`,
      );
    }
  }
  return surfaces;
}
