import { nodeOfCell } from '../../mesh/cell-shape.js';
import { type Body, OPEN } from './body.js';
import { blend, Contour, divideTetrahedron } from './lattice.js';
import type { Cut, Plane } from './picture.js';
import { type Sampler, Vertices } from './sampler.js';

/** Cells are divided until a cut has about this many pieces, which is finer than a screen shows. */
const PIECES = 12_000;

function cellsOnPlane({ mesh, cells, curved }: Body, { normal, offset }: Plane): number[] {
  const { nodes } = mesh;
  const heights = new Float64Array(nodes.length / 3);
  for (let node = 0; node < heights.length; node++) {
    heights[node] =
      normal[0] * nodes[3 * node] + normal[1] * nodes[3 * node + 1] + normal[2] * nodes[3 * node + 2] - offset;
  }
  const curvedNodes = mesh.curved?.degree === 3 ? 20 : 10;
  const found: number[] = [];
  for (let cell = 0; cell < cells; cell++) {
    let low = Infinity;
    let high = -Infinity;
    for (let place = curved[cell] ? curvedNodes - 1 : 3; place >= 0; place--) {
      const height = heights[nodeOfCell(mesh, cell, place)];
      if (height < low) low = height;
      if (height > high) high = height;
    }
    // A curved cell may bulge past its nodes.
    const margin = curved[cell] ? 0.1 * (high - low) : 0;
    if (low - margin <= 0 && high + margin > 0) found.push(cell);
  }
  return found;
}

/** Into how many steps to divide the edges of `count` cells that make up a surface. Linear fields need none. */
export function stepsFor(body: Body, order: number, count: number): number {
  if (order === 1 && !body.mesh.curved) return 1;
  return Math.max(2, Math.min(8, Math.round(Math.sqrt(PIECES / count))));
}

/** The field on a plane. Cells share no vertices, so the jumps between them stay. */
export function cutVolume(body: Body, plane: Plane, order: number, sample: Sampler): Cut {
  const { normal, offset } = plane;
  const cells = cellsOnPlane(body, plane);
  const lattice = divideTetrahedron(stepsFor(body, order, 2 * cells.length));
  const places = lattice.points.map(() => new Float64Array(3));
  const heights = new Float64Array(places.length);
  const [position, barycentric, phasor] = [3, 4, 6].map((length) => new Float64Array(length));
  const vertices = new Vertices();
  const outline: number[] = [];
  const meshLines: number[] = [];
  const contour = new Contour(
    lattice,
    (cell, from, to, t) => {
      blend(places[from], places[to], t, position);
      blend(lattice.points[from], lattice.points[to], t, barycentric);
      sample(cell, barycentric, phasor);
      return vertices.add(position, normal, phasor);
    },
    (cell, face, first, second) => {
      const side = 4 * cell + face;
      if (body.twins[side] > side) return;
      const lines = body.kinds[side] === OPEN ? meshLines : outline;
      const { positions } = vertices;
      for (let k = 0; k < 6; k++) lines.push(positions[k < 3 ? 3 * first + k : 3 * second + k - 3]);
    },
  );
  for (const cell of cells) {
    for (let point = 0; point < places.length; point++) {
      const place = places[point];
      body.place(cell, lattice.points[point], place);
      heights[point] = normal[0] * place[0] + normal[1] * place[1] + normal[2] * place[2] - offset;
    }
    contour.march(cell, heights);
  }
  return {
    ...vertices.sheet(contour.indices),
    outline: new Float32Array(outline),
    meshLines: new Float32Array(meshLines),
  };
}
