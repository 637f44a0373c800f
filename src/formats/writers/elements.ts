import { cross, dot, pointAt, subtract, type Vec3 } from '../../geometry/vector.js';
import { cellCount, type Group, type Mesh, partCount } from '../../mesh/mesh.js';
import { centroid, combine, type ElementType, lagrangeType, matchPoints, SHAPES } from '../draft/element-type.js';
import { shapeFunctions } from '../draft/interpolation.js';
import { dropUnusedNodes, firstAlike } from '../draft/node-sets.js';
import type { SimplexShape } from '../vtk-types.js';

/** Cells or facets as they are written: whole, in Gmsh's node order, with positive volumes and outward normals. */
export interface Elements {
  dimension: number;
  shape: SimplexShape;
  degree: number;
  nodesEach: number;
  nodes: Int32Array;
  /** For each element, an index into `combinations`. */
  combinationOf: Int32Array;
  /** The groups that an element is in, with the most specific first. Every number is positive. */
  combinations: Group[][];
}

const SIMPLICES = ['line', 'triangle', 'tetrahedron'] as const;

/** Which nodes of a cell make up the simplex with these of its corners. */
function nodesOn(cell: ElementType, corners: number[]): number[] {
  const frame = corners.map((corner) => cell.points[corner]);
  const { points } = lagrangeType(SIMPLICES[corners.length - 2], cell.degree);
  return matchPoints(
    points.map(([x, y, z]) => combine(frame, [1 - x - y - z, x, y, z])),
    cell.points,
  );
}

/** By the Jacobian in the middle of the cell as it is written. The corners of a twisted one may lie the other way. */
function inversionTest({ dimension, nodes, cells, curved }: Mesh, type: ElementType): (cell: number) => boolean {
  const cornerCount = dimension + 1;
  if (curved && type.degree > 1) {
    const further = type.points.length - cornerCount;
    const weightsAt = shapeFunctions(type);
    // A small straight simplex about the middle.
    const frame = type.points.slice(0, cornerCount);
    const weights = frame.map((corner) => weightsAt(combine([centroid(frame), corner], [0.99, 0.01])));
    return (cell) => {
      const own = type.points.map((_, at) =>
        pointAt(
          nodes,
          at < cornerCount ? cells[cornerCount * cell + at] : curved.nodes[further * cell + at - cornerCount],
        ),
      );
      return isNegative(weights.map((row): Vec3 => [...combine(own, row)]));
    };
  }
  return (cell) => isNegative(type.points.map((_, corner) => pointAt(nodes, cells[cornerCount * cell + corner])));
}

function isNegative([origin, a, b, c]: Vec3[]): boolean {
  const normal = cross(subtract(a, origin), subtract(b, origin));
  return (c ? dot(normal, subtract(c, origin)) : normal[2]) < 0;
}

/** Most formats take only whole, positive numbers for groups, so any other gets one after the highest. */
function wellNumbered<Kind extends Group>(groups: Kind[]): Kind[] {
  const isAllowed = (id: number): boolean => id > 0 && (id | 0) === id;
  let highest = groups.reduce((most, { id }) => (isAllowed(id) ? Math.max(most, id) : most), 0);
  return groups.map((group) => (isAllowed(group.id) ? group : { ...group, id: ++highest }));
}

function cellElements(mesh: Mesh, degree: number): Elements {
  const { dimension, cells, curved, cellParts } = mesh;
  const shape = SIMPLICES[dimension - 1];
  const type = lagrangeType(shape, degree);
  const [nodesEach, cornerCount] = [type.points.length, dimension + 1];
  const mirrored = nodesOn(type, [0, 2, 1, 3].slice(0, cornerCount));
  const nodes = new Int32Array(nodesEach * cellCount(mesh));
  const isInverted = inversionTest(mesh, type);
  const partSizes = new Int32Array(partCount(mesh));
  for (let cell = 0; cell < cellParts.length; cell++) {
    partSizes[cellParts[cell]]++;
    const inverted = isInverted(cell);
    for (let node = 0; node < nodesEach; node++) {
      const from = inverted ? mirrored[node] : node;
      nodes[nodesEach * cell + node] =
        curved && from >= cornerCount
          ? curved.nodes[(nodesEach - cornerCount) * cell + from - cornerCount]
          : cells[cornerCount * cell + from];
    }
  }
  const regions = wellNumbered([...mesh.regions, { id: 0, parts: [] }]);
  const sized = regions.map((region) => ({
    region,
    size: region.parts.reduce((sum, part) => sum + (partSizes[part] ?? 0), 0),
  }));
  const combinations = Array.from(partSizes, (): Group[] => []);
  for (const { region } of sized.sort((a, b) => a.size - b.size)) {
    for (const part of region.parts) combinations[part]?.push(region);
  }
  for (const groups of combinations) if (groups.length === 0) groups.push(regions[regions.length - 1]);
  return { dimension, shape, degree, nodesEach, nodes, combinationOf: cellParts, combinations };
}

/** The facets of all surfaces, once each. One that is no side of a cell is left out. */
function facetElements(mesh: Mesh, cells: Elements): Elements {
  const { dimension, surfaces } = mesh;
  const type = lagrangeType(cells.shape, cells.degree);
  const sides = SHAPES[cells.shape][dimension === 3 ? 'faces' : 'edges'].map((corners) => nodesOn(type, corners));
  const onSurface = new Uint8Array(mesh.nodes.length / 3);
  for (const { facets } of surfaces) for (const node of facets) onSurface[node] = 1;
  const corners: number[] = [];
  const owners: number[] = [];
  for (let cell = 0; cell < cells.combinationOf.length; cell++) {
    const start = cell * cells.nodesEach;
    for (let side = 0; side < sides.length; side++) {
      let found = 0;
      while (found < dimension && onSurface[cells.nodes[start + sides[side][found]]]) found++;
      if (found < dimension) continue;
      owners.push(cell * sides.length + side);
      for (let corner = 0; corner < dimension; corner++) corners.push(cells.nodes[start + sides[side][corner]]);
    }
  }
  for (const { facets } of surfaces) for (const node of facets) corners.push(node);
  const first = firstAlike(new Int32Array(corners), dimension);

  const combinations: Group[][] = [];
  const combinationOfSide = new Map<number, number>();
  let row = owners.length;
  for (const surface of wellNumbered(surfaces)) {
    const extended = new Map<number, number>();
    for (let left = surface.facets.length / dimension; left > 0; left--) {
      const side = first[row++];
      const before = combinationOfSide.get(side) ?? -1;
      const groups = combinations[before] ?? [];
      if (side >= owners.length || groups.includes(surface)) continue;
      const after = extended.get(before) ?? combinations.push([...groups, surface]) - 1;
      extended.set(before, after);
      combinationOfSide.set(side, after);
    }
  }
  const nodes = [...combinationOfSide.keys()].flatMap((side) => {
    const start = Math.floor(owners[side] / sides.length) * cells.nodesEach;
    return sides[owners[side] % sides.length].map((node) => cells.nodes[start + node]);
  });
  return {
    dimension: dimension - 1,
    shape: SIMPLICES[dimension - 2],
    degree: cells.degree,
    nodesEach: sides[0].length,
    nodes: new Int32Array(nodes),
    combinationOf: new Int32Array(combinationOfSide.values()),
    combinations,
  };
}

export interface WrittenMesh {
  points: Float64Array;
  cells: Elements;
  facets: Elements;
}

/** `degree` is the mesh's own, or 1 to write its corners alone. */
export function writtenMesh(mesh: Mesh, degree: number): WrittenMesh {
  const cells = cellElements(mesh, degree);
  const facets = facetElements(mesh, cells);
  const { nodes: points } = dropUnusedNodes(mesh.nodes, [cells.nodes, facets.nodes]);
  return { points, cells, facets };
}

/** The groups that have elements, by rising number. */
export function groupsOf({ combinations, combinationOf }: Elements): Group[] {
  const used = new Set([...new Set(combinationOf)].flatMap((index) => combinations[index]));
  return [...used].sort((a, b) => a.id - b.id);
}

/** The same elements with their nodes in another format's order. */
export function reordered(nodes: ArrayLike<number>, type: ElementType): Int32Array {
  const sources = matchPoints(type.points, lagrangeType(type.shape, type.degree).points);
  const result = new Int32Array(nodes.length);
  for (let start = 0; start < nodes.length; start += sources.length) {
    for (let node = 0; node < sources.length; node++) result[start + node] = nodes[start + sources[node]];
  }
  return result;
}

/** The nodes of one element as text, counted from 1. */
export function nodeText(nodes: Int32Array, nodesEach: number, element: number, separator = ' '): string {
  let text = String(nodes[element * nodesEach] + 1);
  for (let node = 1; node < nodesEach; node++) text += separator + (nodes[element * nodesEach + node] + 1);
  return text;
}

export function pointText(points: Float64Array, point: number): string {
  return `${points[3 * point]} ${points[3 * point + 1]} ${points[3 * point + 2]}`;
}

/**
 * For formats that give an element one number. A cell is written once, in its most specific region, because a second
 * copy would spoil the mesh for other programs. A facet is repeated for each of its surfaces.
 */
export function singlyTagged({ points, cells, facets }: WrittenMesh): WrittenMesh {
  const copies = [...facets.combinationOf].flatMap((index, facet) =>
    facets.combinations[index].map((group) => ({ facet, group })),
  );
  const surfaces = groupsOf(facets);
  const indices = new Map(surfaces.map((group, index) => [group, index]));
  const { nodesEach } = facets;
  return {
    points,
    cells: { ...cells, combinations: cells.combinations.map((groups) => groups.slice(0, 1)) },
    facets: {
      ...facets,
      nodes: new Int32Array(
        copies.flatMap(({ facet }) => [...facets.nodes.subarray(facet * nodesEach, (facet + 1) * nodesEach)]),
      ),
      combinationOf: new Int32Array(copies.map(({ group }) => indices.get(group) ?? 0)),
      combinations: surfaces.map((group) => [group]),
    },
  };
}

/** The number of each element's first group. */
export function groupIds({ combinations, combinationOf }: Elements): Int32Array {
  return combinationOf.map((index) => combinations[index][0].id);
}
