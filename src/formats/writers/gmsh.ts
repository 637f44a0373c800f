import { GMSH_COMPLETE_TYPES } from '../gmsh-types.js';
import { ByteSink } from './byte-sink.js';
import { type Elements, groupIds, groupsOf, nodeText, pointText, type WrittenMesh } from './elements.js';
import type { Naming } from './names.js';

/** The format has no escapes, and Gmsh cuts longer names. */
export const GMSH_NAMING: Naming = { forbidden: /["\p{Cc}\p{Cs}]/gu, longest: 127 };

function start(version: string, { cells, facets }: WrittenMesh): ByteSink {
  const sink = new ByteSink();
  sink.line(`$MeshFormat\n${version} 0 8\n$EndMeshFormat`);
  const names = [facets, cells].flatMap((elements) =>
    groupsOf(elements).flatMap(({ id, name }) => (name ? [`${elements.dimension} ${id} "${name}"`] : [])),
  );
  if (names.length > 0) sink.line(`$PhysicalNames\n${names.length}\n${names.join('\n')}\n$EndPhysicalNames`);
  return sink;
}

function typeNumber({ shape, degree }: Elements): number {
  return GMSH_COMPLETE_TYPES[shape][degree - 1];
}

/** One elementary entity for each combination of groups. */
function entitiesOf(elements: Elements): { elements: Elements; tag: number; ids: number[]; members: number[] }[] {
  const entities = elements.combinations.map((groups, index) => ({
    elements,
    tag: index + 1,
    ids: groups.map(({ id }) => id),
    members: [] as number[],
  }));
  for (const [element, index] of elements.combinationOf.entries()) entities[index].members.push(element);
  return entities.filter(({ members }) => members.length > 0);
}

function boundingBox(points: Float64Array, { nodes, nodesEach }: Elements, members: number[]): string {
  const box = [Infinity, Infinity, Infinity, -Infinity, -Infinity, -Infinity];
  for (const element of members) {
    for (let at = element * nodesEach; at < (element + 1) * nodesEach; at++) {
      for (let axis = 0; axis < 3; axis++) {
        box[axis] = Math.min(box[axis], points[3 * nodes[at] + axis]);
        box[axis + 3] = Math.max(box[axis + 3], points[3 * nodes[at] + axis]);
      }
    }
  }
  return box.join(' ');
}

export function writeGmsh41(mesh: WrittenMesh): Uint8Array {
  const { points, cells, facets } = mesh;
  const sink = start('4.1', mesh);
  const entities = [facets, cells].flatMap(entitiesOf);
  const counts = [0, 1, 2, 3].map(
    (dimension) => entities.filter(({ elements }) => elements.dimension === dimension).length,
  );
  sink.line(`$Entities\n${counts.join(' ')}`);
  for (const { elements, tag, ids, members } of entities) {
    sink.line(`${tag} ${boundingBox(points, elements, members)} ${ids.length} ${ids.join(' ')} 0`);
  }

  const nodeCount = points.length / 3;
  const holder = entities[entities.length - 1];
  sink.line(`$EndEntities\n$Nodes\n1 ${nodeCount} 1 ${nodeCount}\n${cells.dimension} ${holder.tag} 0 ${nodeCount}`);
  for (let node = 1; node <= nodeCount; node++) sink.line(String(node));
  for (let node = 0; node < nodeCount; node++) sink.line(pointText(points, node));

  const cellCount = cells.combinationOf.length;
  const elementCount = cellCount + facets.combinationOf.length;
  sink.line(`$EndNodes\n$Elements\n${entities.length} ${elementCount} 1 ${elementCount}`);
  for (const { elements, tag, members } of entities) {
    const firstNumber = elements === cells ? 1 : cellCount + 1;
    sink.line(`${elements.dimension} ${tag} ${typeNumber(elements)} ${members.length}`);
    for (const element of members)
      sink.line(`${firstNumber + element} ${nodeText(elements.nodes, elements.nodesEach, element)}`);
  }
  sink.line('$EndElements');
  return sink.finish();
}

/** Takes a singly tagged mesh. */
export function writeGmsh22(mesh: WrittenMesh): Uint8Array {
  const { points, cells, facets } = mesh;
  const sink = start('2.2', mesh);
  sink.line(`$Nodes\n${points.length / 3}`);
  for (let node = 0; node < points.length / 3; node++) sink.line(`${node + 1} ${pointText(points, node)}`);
  sink.line(`$EndNodes\n$Elements\n${cells.combinationOf.length + facets.combinationOf.length}`);
  let number = 0;
  for (const elements of [facets, cells]) {
    for (const [element, id] of groupIds(elements).entries()) {
      sink.line(
        `${++number} ${typeNumber(elements)} 2 ${id} ${id} ${nodeText(elements.nodes, elements.nodesEach, element)}`,
      );
    }
  }
  sink.line('$EndElements');
  return sink.finish();
}
