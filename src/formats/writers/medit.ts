import { ByteSink } from './byte-sink.js';
import { groupIds, nodeText, pointText, type WrittenMesh } from './elements.js';

const KEYWORDS = { line: 'Edges', triangle: 'Triangles', tetrahedron: 'Tetrahedra' };

/** Takes a straight, singly tagged mesh. */
export function writeMedit({ points, cells, facets }: WrittenMesh): Uint8Array {
  const sink = new ByteSink();
  sink.line(`MeshVersionFormatted 2\nDimension 3\nVertices\n${points.length / 3}`);
  for (let point = 0; point < points.length / 3; point++) sink.line(`${pointText(points, point)} 0`);
  for (const elements of [facets, cells]) {
    const ids = groupIds(elements);
    if (ids.length > 0) sink.line(`${KEYWORDS[elements.shape]}\n${ids.length}`);
    for (const [element, id] of ids.entries())
      sink.line(`${nodeText(elements.nodes, elements.nodesEach, element)} ${id}`);
  }
  sink.line('End');
  return sink.finish();
}
