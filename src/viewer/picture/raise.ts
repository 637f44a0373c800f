import { addScaled, distance, pointAt, type Vec3 } from '../../geometry/vector.js';
import { NODE_LATTICE } from '../../mesh/cell-shape.js';
import { cellCount, type Mesh } from '../../mesh/mesh.js';

/**
 * Stands a tetrahedron on each straight or curved triangle, with the triangle as its first three corners. Mapping and
 * locating points in a cross-section then need no code of their own.
 */
export function raiseTriangles(mesh: Mesh): Mesh {
  const degree = mesh.curved?.degree ?? 1;
  const lattice = NODE_LATTICE[degree];
  const [count, size] = [cellCount(mesh), lattice.length / 4];
  const nodes = new Float64Array(3 * size * count);
  const cells = new Int32Array(4 * count);
  const further = new Int32Array((size - 4) * count);
  // Gmsh lists the nodes of a triangle in the order in which they come on the base of a tetrahedron.
  let next = 0;
  for (let cell = 0; cell < count; cell++) {
    const [a, b, c] = [0, 1, 2].map((corner) => pointAt(mesh.nodes, mesh.cells[3 * cell + corner]));
    const corners: Vec3[] = [a, b, c, [a[0], a[1], Math.min(distance(a, b), distance(a, c))]];
    for (let place = 0; place < size; place++) {
      const point =
        mesh.curved && place > 3 && lattice[4 * place + 3] === 0
          ? pointAt(mesh.nodes, mesh.curved.nodes[next++])
          : corners.reduce((sum, corner, k) => addScaled(sum, corner, lattice[4 * place + k] / degree), [0, 0, 0]);
      const node = size * cell + place;
      nodes.set(point, 3 * node);
      if (place < 4) cells[4 * cell + place] = node;
      else further[(size - 4) * cell + place - 4] = node;
    }
  }
  return { ...mesh, dimension: 3, nodes, cells, curved: mesh.curved && { degree: mesh.curved.degree, nodes: further } };
}
