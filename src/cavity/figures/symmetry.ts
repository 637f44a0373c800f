import { InputError } from '../../base/errors.js';
import {
  addScaled,
  areaVector,
  distance,
  dot,
  normalize,
  pointAt,
  scale,
  subtract,
  type Vec3,
} from '../../geometry/vector.js';
import { type Domain, facesOf } from '../correction/domain.js';
import type { Beam, Wall } from './types.js';

/** The plane normal · x = offset. The mesh lies on the side that the normal points to. */
export interface Mirror {
  name: string;
  normal: Vec3;
  offset: number;
  isMetal: boolean;
}

/** How the meshed part makes up the whole cavity. */
export interface Symmetry {
  mirrors: Mirror[];
  copies: number;
  /** About the mesh's width. */
  size: number;
  /** Points closer than this coincide. */
  tolerance: number;
}

/** An icosahedron has the most mirror images of any finite body, and a wedge of half a degree has this many. */
const MOST_COPIES = 720;

const heightOver = ({ normal, offset }: Mirror, point: Vec3): number => dot(normal, point) - offset;
const reflect = (mirror: Mirror, point: Vec3): Vec3 => addScaled(point, mirror.normal, -2 * heightOver(mirror, point));

function cornersOf({ mesh, topology }: Domain, face: number): [Vec3, Vec3, Vec3] {
  const [a, b, c] = [0, 1, 2].map((k) => pointAt(mesh.nodes, topology.faces[3 * face + k]));
  return [a, b, c];
}

/** The plane of a face, unless the mesh reaches to both sides of it. */
function boundingPlane(domain: Domain, face: number, name: string, tolerance: number): Mirror | undefined {
  const { nodes, cells } = domain.mesh;
  const corners = cornersOf(domain, face);
  const normal = normalize(areaVector(...corners));
  const offset = dot(normal, corners[0]);
  let low = 0;
  let high = 0;
  for (let at = 0; at < cells.length; at++) {
    const node = 3 * cells[at];
    const height = normal[0] * nodes[node] + normal[1] * nodes[node + 1] + normal[2] * nodes[node + 2] - offset;
    low = Math.min(low, height);
    high = Math.max(high, height);
  }
  if (low < -tolerance && high > tolerance) return undefined;
  const sign = high > -low ? 1 : -1;
  return { name, normal: scale(normal, sign), offset: sign * offset, isMetal: domain.isMetal[face] === 1 };
}

/** Large faces give the truest normals. */
function largestFirst(domain: Domain, faces: Int32Array): number[] {
  const sized = Array.from(faces, (face) => ({ face, area: Math.hypot(...areaVector(...cornersOf(domain, face))) }));
  return sized.sort((a, b) => b.area - a.area).map(({ face }) => face);
}

function findMirrors(domain: Domain, walls: Wall[], beam: Beam | undefined, size: number, tolerance: number): Mirror[] {
  const mirrors: Mirror[] = [];
  const liesIn = (plane: Mirror, points: Vec3[]): boolean =>
    points.every((point) => Math.abs(heightOver(plane, point)) <= tolerance);
  const isKnown = (face: number): boolean => mirrors.some((mirror) => liesIn(mirror, cornersOf(domain, face)));
  for (const { name, facets, symmetry } of walls) {
    if (!symmetry || !facets) continue;
    for (const face of largestFirst(domain, facesOf(domain.topology, facets))) {
      if (isKnown(face)) continue;
      const mirror = boundingPlane(domain, face, name, tolerance);
      if (!mirror || mirrors.length === 6)
        throw new InputError(
          `The boundary "${name}" cannot be a symmetry plane: it must be flat, with the whole mesh on one side.`,
        );
      mirrors.push(mirror);
    }
  }
  if (!beam) return mirrors;
  // A beam can run within a magnetic wall only if the cavity goes on beyond it.
  const onBeam = [beam.through, addScaled(beam.through, normalize(beam.along), size)];
  const holdsBeam = (face: number): boolean => {
    const corners = cornersOf(domain, face);
    const normal = normalize(areaVector(...corners));
    return onBeam.every((point) => Math.abs(dot(normal, subtract(point, corners[0]))) <= tolerance);
  };
  for (const face of largestFirst(domain, facesOf(domain.topology, domain.magneticWalls).filter(holdsBeam))) {
    if (isKnown(face)) continue;
    const mirror = boundingPlane(domain, face, 'the magnetic wall along the beam', tolerance);
    if (!mirror) break;
    mirrors.push(mirror);
  }
  return mirrors;
}

function checkAngle(a: Mirror, b: Mirror): void {
  const angle = Math.acos(-dot(a.normal, b.normal));
  const unit = a.isMetal === b.isMetal ? 180 : 90;
  const degrees = (angle * 180) / Math.PI;
  if (Math.abs(degrees - unit / Math.max(1, Math.round(unit / degrees))) < 1e-3) return;
  throw new InputError(
    `The symmetry planes "${a.name}" and "${b.name}" meet at ${Number(degrees.toPrecision(5))}°, so their mirror images do not make a whole cavity. The angle must divide ${unit}°.`,
  );
}

/** The distinct mirror images of a list of points, the list itself first. */
export function imagesOf({ mirrors, tolerance }: Pick<Symmetry, 'mirrors' | 'tolerance'>, points: Vec3[]): Vec3[][] {
  const images = [points];
  for (const known of images) {
    for (const mirror of mirrors) {
      const image = known.map((point) => reflect(mirror, point));
      if (!images.some((other) => other.every((point, k) => distance(point, image[k]) < 30 * tolerance)))
        images.push(image);
    }
    if (images.length > MOST_COPIES)
      throw new InputError('The symmetry planes repeat the cavity without end. Keep only those that halve it.');
  }
  return images;
}

export function findSymmetry(domain: Domain, walls: Wall[], beam?: Beam): Symmetry {
  const { nodes, cells } = domain.mesh;
  const middle: [number, number, number] = [0, 0, 0];
  let size = 0;
  for (let axis = 0; axis < 3; axis++) {
    for (let at = 0; at < cells.length; at++) {
      middle[axis] += nodes[3 * cells[at] + axis] / cells.length;
      size = Math.max(size, Math.abs(nodes[3 * cells[at] + axis] - nodes[3 * cells[0] + axis]));
    }
  }
  const tolerance = 1e-6 * size;
  const planes = findMirrors(domain, walls, beam, size, tolerance);
  // Two planes that face each other bound one cell of an endless chain, and the figures refer to that cell.
  const mirrors = planes.filter((plane) => planes.every((other) => dot(plane.normal, other.normal) > 1e-9 - 1));
  for (const [at, mirror] of mirrors.entries()) for (const other of mirrors.slice(at + 1)) checkAngle(mirror, other);
  return { mirrors, size, tolerance, copies: imagesOf({ mirrors, tolerance }, [middle]).length };
}

/** A point's image in the meshed part, and the mirrors that lead back from there. */
export function fold({ mirrors, tolerance }: Symmetry, point: Vec3): { image: Vec3; back: Mirror[] } {
  const back: Mirror[] = [];
  let image = point;
  while (back.length < MOST_COPIES) {
    const mirror = mirrors.find((candidate) => heightOver(candidate, image) < -1e-6 * tolerance);
    if (!mirror) break;
    image = reflect(mirror, image);
    back.unshift(mirror);
  }
  return { image, back };
}

/** Across metal, tangential E and normal H change sign. Across a magnetic wall, normal E and tangential H do. */
export function unfold(back: Mirror[], e: Vec3, h: Vec3): [Vec3, Vec3] {
  return back.reduce<[Vec3, Vec3]>(
    ([electric, magnetic], { normal, isMetal }) => {
      const flip = (field: Vec3, sign: number): Vec3 => scale(addScaled(field, normal, -2 * dot(field, normal)), sign);
      return [flip(electric, isMetal ? -1 : 1), flip(magnetic, isMetal ? 1 : -1)];
    },
    [e, h],
  );
}
