import { InputError } from '../../base/errors.js';
import { distance, pointAt } from '../../geometry/vector.js';
import { mapPoint } from '../../mesh/cell-shape.js';
import { createLocator } from '../../mesh/locate.js';
import { cellCount, type Mesh } from '../../mesh/mesh.js';
import { placeText } from '../text.js';
import type { Draft } from './draft.js';
import { NumberList } from './number-list.js';
import { doubtfulSides } from './outer-sides.js';

/** A straight tetrahedron on each triangle, so that points of the plane can be located like any others. */
function raised({ nodes, cells }: Mesh): Pick<Mesh, 'nodes' | 'cells' | 'curved'> {
  const tetrahedra = {
    nodes: new Float64Array(nodes.length + cells.length),
    cells: new Int32Array((4 * cells.length) / 3),
    curved: undefined,
  };
  tetrahedra.nodes.set(nodes);
  for (let cell = 0; cell < cells.length / 3; cell++) {
    const [a, b, c] = cells.subarray(3 * cell, 3 * cell + 3);
    const apex = nodes.length / 3 + cell;
    tetrahedra.nodes.set([nodes[3 * a], nodes[3 * a + 1], distance(pointAt(nodes, a), pointAt(nodes, b))], 3 * apex);
    tetrahedra.cells.set([a, b, c, apex], 4 * cell);
  }
  return tetrahedra;
}

/** The cells whose corners' box meets that of the points. Searching only these saves most of the time. */
function cellsNear(mesh: Mesh, points: Float64Array[]): Int32Array {
  const { nodes, cells } = mesh;
  const beyond = new Uint8Array(nodes.length / 3);
  for (let axis = 0; axis < 3; axis++) {
    const along = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...along), Math.max(...along)];
    for (let node = 0; node < beyond.length; node++) {
      beyond[node] |= (nodes[3 * node + axis] < low ? 1 : nodes[3 * node + axis] > high ? 2 : 0) << (2 * axis);
    }
  }
  const near = new NumberList();
  for (let at = 0; at < cells.length; at += 4) {
    if (!(beyond[cells[at]] & beyond[cells[at + 1]] & beyond[cells[at + 2]] & beyond[cells[at + 3]])) near.push(at / 4);
  }
  return near.integers();
}

function onlyCells(mesh: Mesh, kept: Int32Array): Mesh {
  const pick = (rows: Int32Array): Int32Array => {
    const size = rows.length / cellCount(mesh);
    return new Int32Array(size * kept.length).map((_, at) => rows[size * kept[Math.floor(at / size)] + (at % size)]);
  };
  const curved = mesh.curved && { degree: mesh.curved.degree, nodes: pick(mesh.curved.nodes) };
  return { ...mesh, cells: pick(mesh.cells), cellParts: pick(mesh.cellParts), curved };
}

const JOIN_PARTS = 'Join the parts before meshing (BooleanFragments or Coherence in Gmsh, Form Union in COMSOL).';
const MOST_PROBES = 2000;
/** How far a probe lies beyond its side, as a share of the cell's height. */
const PROBE_DEPTH = 1e-6;

function refuseCellsBehind(doubtful: Int32Array, given: Mesh, name: string): void {
  const { dimension } = given;

  const sides = doubtful.filter((_, index) => index % Math.ceil(doubtful.length / MOST_PROBES) === 0);
  if (sides.length === 0) return;
  const mesh: Mesh = dimension === 3 ? given : { ...given, dimension: 3, ...raised(given) };
  const ownerOf = (side: number): number => Math.floor(side / (dimension + 1));
  const probes = Array.from(sides, (side) => {
    const weights = [0, 1, 2, 3].map((corner) =>
      corner > dimension ? 0 : corner === side % (dimension + 1) ? -PROBE_DEPTH : (1 + PROBE_DEPTH) / dimension,
    );
    const position = new Float64Array(3);
    mapPoint(mesh, ownerOf(side), weights, position, new Float64Array(9));
    return position;
  });
  const near = cellsNear(mesh, probes);
  if (near.length === 0) return;
  const locate = createLocator(onlyCells(mesh, near));
  const barycentric = new Float64Array(4);
  for (const [index, probe] of probes.entries()) {
    const [owner, found] = [ownerOf(sides[index]), locate(probe[0], probe[1], probe[2], barycentric)];
    if (found < 0 || near[found] === owner) continue;
    const [first, second] = [owner, near[found]].map((cell) => mesh.cellNumbers?.[cell] ?? cell + 1);
    const place = placeText(probe.subarray(0, dimension));
    if (first === second)
      throw new InputError(`${name}: element ${first} is folded over itself at ${place}. Mesh that place again.`);
    throw new InputError(
      `${name}: elements ${first} and ${second} overlap, or touch without sharing their nodes, at ${place}. ` +
        `The parts were meshed apart, and their interface would act as a metal wall. ${JOIN_PARTS}`,
    );
  }
}

/**
 * Refuses a mesh whose parts overlap or touch without sharing their faces, and warns of one that seems to lack cells.
 * Every face that only one cell has counts as metal, so either would solve, and give the modes of another cavity.
 */
export function checkConformity(mesh: Mesh, { name, warn }: Draft): void {
  const { doubtful, branchNode, doubledCell } = doubtfulSides(mesh);
  refuseCellsBehind(doubtful, mesh, name);
  if (doubledCell >= 0) {
    const corner = pointAt(mesh.nodes, mesh.cells[(mesh.dimension + 1) * doubledCell]).slice(0, mesh.dimension);
    throw new InputError(
      `${name}: parts overlap at element ${mesh.cellNumbers?.[doubledCell] ?? doubledCell + 1}, near ${placeText(corner)}, where the same space is meshed twice. ${JOIN_PARTS}`,
    );
  }
  if (branchNode < 0) return;
  warn(
    `${name}: the wall touches itself at ${placeText(pointAt(mesh.nodes, branchNode).slice(0, mesh.dimension))}. If the model does not, cells are ` +
      'missing, and their holes would act as metal. Gmsh leaves pyramids out of Medit and Abaqus files: use its own format.',
  );
}
