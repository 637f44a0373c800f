import { vtkSimplex } from '../vtk-types.js';
import { ByteSink } from './byte-sink.js';
import { groupIds, pointText, reordered, type WrittenMesh } from './elements.js';

/** Legacy VTK, of a singly tagged mesh. */
export function writeVtk({ points, cells, facets }: WrittenMesh): Uint8Array {
  const sink = new ByteSink();
  sink.line('# vtk DataFile Version 4.2\nWritten by cavimode\nASCII\nDATASET UNSTRUCTURED_GRID');
  sink.line(`POINTS ${points.length / 3} double`);
  for (let point = 0; point < points.length / 3; point++) sink.line(pointText(points, point));
  const count = cells.combinationOf.length + facets.combinationOf.length;
  sink.line(`CELLS ${count} ${count + cells.nodes.length + facets.nodes.length}`);
  for (const { shape, degree, nodes, nodesEach } of [cells, facets]) {
    const ordered = reordered(nodes, vtkSimplex(shape, degree).type);
    for (let at = 0; at < nodes.length; at += nodesEach)
      sink.line(`${nodesEach} ${ordered.subarray(at, at + nodesEach).join(' ')}`);
  }
  sink.line(`CELL_TYPES ${count}`);
  for (const { shape, degree, combinationOf } of [cells, facets]) {
    const type = String(vtkSimplex(shape, degree).number);
    for (let left = combinationOf.length; left > 0; left--) sink.line(type);
  }
  sink.line(`CELL_DATA ${count}\nSCALARS region int 1\nLOOKUP_TABLE default`);
  for (const elements of [cells, facets]) for (const id of groupIds(elements)) sink.line(String(id));
  return sink.finish();
}
