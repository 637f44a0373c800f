import { InputError } from '../../base/errors.js';
import type { Mesh, Region, Surface } from '../../mesh/mesh.js';
import { counted, quoted } from '../text.js';
import { mergeCoincidentNodes } from './coincident.js';
import { checkConformity } from './conformity.js';
import { curvedCells } from './curve.js';
import type { Draft } from './draft.js';
import { dimensionOf, SHAPES } from './element-type.js';
import { dropUnusedNodes, firstAlike } from './node-sets.js';
import { NumberList } from './number-list.js';
import { type Block, resolveNodes } from './numbering.js';
import { layFlat } from './plane.js';
import { faceTriangles, type Simplices, splitBlock } from './split.js';

function checkCoordinates(draft: Draft): void {
  const xyz = draft.coordinates.values();
  for (let at = 0; at < xyz.length; at++) {
    if (Math.abs(xyz[at]) < 1e50) continue;
    const number = draft.nodeNumbers.at(Math.floor(at / 3));
    throw new InputError(`${draft.name}: node ${number} has the coordinate ${xyz[at]}. Export the mesh again.`);
  }
}

/** Gmsh 2.2 and others repeat a cell for each group that it is in. Keeps the first copy, in all those groups. */
function withoutRepeats(draft: Draft, block: Block): Block {
  const { type, nodes, numbers, labels } = block;
  const stride = type.points.length;
  const first = firstAlike(nodes, SHAPES[type.shape].corners.length, stride);
  let kept = 0;
  for (let element = 0; element < first.length; element++) {
    if (first[element] === element) kept++;
    else labels[first[element]] = draft.groups.union(labels[first[element]], labels[element]);
  }
  if (kept === first.length) return block;
  const isKept = (_: number, element: number): boolean => first[element] === element;
  return {
    type,
    nodes: nodes.filter((node, at) => isKept(node, Math.floor(at / stride))),
    numbers: numbers.filter(isKept),
    labels: labels.filter(isKept),
  };
}

function joinCorners(pieces: Simplices[]): Int32Array {
  if (pieces.length === 1) return pieces[0].corners;
  const cells = new Int32Array(pieces.reduce((sum, piece) => sum + piece.corners.length, 0));
  let at = 0;
  for (const { corners } of pieces) {
    cells.set(corners, at);
    at += corners.length;
  }
  return cells;
}

/** Each combination of groups becomes a part. Cells that are in no group make up region 0. */
function describeCells(
  draft: Draft,
  pieces: Simplices[],
  dimension: number,
  cellCount: number,
): Pick<Mesh, 'cellParts' | 'cellNumbers' | 'regions'> {
  const cellParts = new Int32Array(cellCount);
  const cellNumbers = new Float64Array(cellCount);
  const partOfLabel: number[] = [];
  const regions = new Map<number, Region>();
  let [cell, partCount] = [0, 0];
  for (const { block, parents } of pieces) {
    for (let piece = 0; piece < (parents ?? block.numbers).length; piece++, cell++) {
      const element = parents ? parents[piece] : piece;
      const label = block.labels[element];
      if (partOfLabel[label] === undefined) {
        partOfLabel[label] = partCount++;
        for (const id of label === 0 ? [0] : draft.groups.idsOf(label)) {
          const region = regions.get(id) ?? { ...draft.groups.group(dimension, id), parts: [] };
          region.parts.push(partOfLabel[label]);
          regions.set(id, region);
        }
      }
      cellParts[cell] = partOfLabel[label];
      cellNumbers[cell] = block.numbers[element];
    }
  }
  return { cellParts, cellNumbers, regions: [...regions.values()].sort((a, b) => a.id - b.id) };
}

function collectSurfaces(draft: Draft, blocks: Block[], dimension: number, newIndex: Int32Array): Surface[] {
  const found = new Map<number, { facets: NumberList; loose: number }>();
  for (const { type, nodes, labels } of blocks) {
    const corners = SHAPES[type.shape].corners.map((_, corner) => corner);
    for (let element = 0; element < labels.length; element++) {
      const own = corners.map((corner) => newIndex[nodes[element * type.points.length + corner]]);
      for (const id of draft.groups.idsOf(labels[element])) {
        const surface = found.get(id) ?? { facets: new NumberList(), loose: 0 };
        found.set(id, surface);
        if (own.includes(-1)) {
          surface.loose++;
          continue;
        }
        for (const facet of dimension === 3 ? faceTriangles(corners, own) : [corners]) {
          if (facet.some((corner, at) => own[corner] === own[facet[(at + 1) % dimension]])) continue;
          for (const corner of facet) surface.facets.push(own[corner]);
        }
      }
    }
  }
  const surfaces: Surface[] = [];
  for (const [id, { facets: list, loose }] of [...found].sort(([a], [b]) => a - b)) {
    const group = draft.groups.group(dimension - 1, id);
    if (loose > 0) {
      draft.warn(
        `${draft.name}: surface ${group.name ? quoted(group.name) : id} is left out, because it has ` +
          `${counted(loose, 'element')} on no cell. To use it, embed it in the mesh (BooleanFragments in Gmsh).`,
      );
      continue;
    }
    const facets = new Int32Array(list.values());
    const first = firstAlike(facets, dimension);
    surfaces.push({
      ...group,
      facets: facets.filter((_, at) => first[Math.floor(at / dimension)] === Math.floor(at / dimension)),
    });
  }
  return surfaces;
}

/** Turns what a reader found into conforming tetrahedra, or into triangles if it is flat and has no volume. */
export function finishMesh(draft: Draft): Mesh & { wasSplit: boolean } {
  checkCoordinates(draft);
  const blocks = resolveNodes(draft);
  const ofDimension = (wanted: number): Block[] => blocks.filter((block) => dimensionOf(block.type) === wanted);
  const dimension = ofDimension(3).length > 0 ? 3 : 2;
  const cellBlocks = ofDimension(dimension).sort((a, b) => b.type.degree - a.type.degree);
  if (cellBlocks.length === 0) {
    const nodes = counted(draft.nodeNumbers.length, 'node');
    throw new InputError(`${draft.name} has ${nodes}, but no tetrahedra and no triangles. ${draft.noVolumeAdvice}`);
  }
  if (dimension === 2) layFlat(draft, cellBlocks);
  mergeCoincidentNodes(draft, cellBlocks, ofDimension(dimension - 1));

  const pieces = cellBlocks.map((block) =>
    splitBlock(withoutRepeats(draft, block), draft.coordinates, (number) => {
      throw new InputError(
        `${draft.name}: element ${number}, a ${block.type.shape}, is flat or folded over itself. Mesh that place again.`,
      );
    }),
  );
  const cells = joinCorners(pieces);
  const curved = curvedCells(pieces, cells, dimension, draft.coordinates);
  const { nodes, newIndex } = dropUnusedNodes(draft.coordinates.values(), curved ? [cells, curved.nodes] : [cells]);
  const mesh: Mesh = {
    dimension,
    nodes,
    cells,
    ...describeCells(draft, pieces, dimension, cells.length / (dimension + 1)),
    ...(curved && { curved }),
    surfaces: collectSurfaces(draft, ofDimension(dimension - 1), dimension, newIndex),
  };
  checkConformity(mesh, draft.name);
  return { ...mesh, wasSplit: pieces.some((piece) => piece.parents) };
}
