import type { DraftBlock } from './draft.js';
import { centroid, digitLists, type ElementType, matchPoints, SHAPES, type ShapeName } from './element-type.js';

/** How a format lists an element's nodes, where that is not with the corners first and in Gmsh's order. */
export interface NodeOrder {
  type: ElementType;
  /** For each node of the type, its place in the file's row. */
  places: number[];
}

/** From an element whose points are in the file's order. */
export function cornersFirst(listed: ElementType): NodeOrder {
  const corners = matchPoints(SHAPES[listed.shape].corners, listed.points);
  const places = [...corners, ...[...listed.points.keys()].filter((place) => !corners.includes(place))];
  return { type: { ...listed, points: places.map((place) => listed.points[place]) }, places };
}

/** From the corners at or between which each node lies: '0 01 1' is a line with its middle node second. */
export function nodeOrder(shape: ShapeName, nodes: string): NodeOrder {
  const { corners } = SHAPES[shape];
  const points = digitLists(nodes).map((between) => centroid(between.map((corner) => corners[corner])));
  return cornersFirst({ shape, degree: points.length > corners.length ? 2 : 1, points });
}

export function pushRow({ nodes }: DraftBlock, { places }: NodeOrder, row: ArrayLike<number>): void {
  for (const place of places) nodes.push(row[place]);
}
