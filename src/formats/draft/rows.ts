import { combine, type Layout, type Point, SHAPES, type ShapeName } from './element-type.js';

/** The whole-numbered points strictly inside a face or a cell, row by row: x runs fastest. */
export function innerRows(shape: ShapeName, degree: number): Point[] {
  const points: Point[] = [];
  const isFlat = SHAPES[shape].dimension === 2;
  for (let z = isFlat ? 0 : 1; z < (isFlat ? 1 : degree); z++) {
    for (let y = 1; y < degree; y++) {
      for (let x = 1; x < degree; x++) {
        const reach = shape === 'tetrahedron' ? x + y + z : shape === 'triangle' || shape === 'prism' ? x + y : 0;
        if (reach < degree) points.push([x, y, z]);
      }
    }
  }
  return points;
}

export function faceShape(face: number[]): 'triangle' | 'quadrilateral' {
  return face.length === 3 ? 'triangle' : 'quadrilateral';
}

/** Whole-numbered points: corners, edges, then each face and the inside row by row, as MFEM and VTK number them. */
export function rowLattice(shape: ShapeName, degree: number, { edges, faces }: Layout): Point[] {
  const { corners, dimension } = SHAPES[shape];
  const points = corners.map((corner) => combine([corner], [degree]));
  for (const [from, to] of edges) {
    for (let step = 1; step < degree; step++) points.push(combine([corners[from], corners[to]], [degree - step, step]));
  }
  for (const face of faces) {
    const frame = [corners[face[0]], corners[face[1]], corners[face[face.length - 1]]];
    for (const [u, v] of innerRows(faceShape(face), degree)) points.push(combine(frame, [degree - u - v, u, v]));
  }
  return dimension > 1 ? [...points, ...innerRows(shape, degree)] : points;
}
