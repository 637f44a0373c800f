import { DisjointSets } from '../base/disjoint-sets.js';
import { InputError } from '../base/errors.js';
import { EdgeTable } from './edge-table.js';
import { cellCount, type Mesh } from './mesh.js';

export const METAL_WALL = 1;
export const MAGNETIC_WALL = 2;

/**
 * A triangle mesh cut open along its metal strips, so that each face of a strip is a wall with its own edges and
 * vertices. A cell's corners are taken by rising node number, and its side k lies opposite corner k.
 */
export interface SlitTopology {
  /** Three to a cell. */
  cellVertices: Int32Array;
  /** Three to a cell. */
  cellEdges: Int32Array;
  /** The mesh's node under each vertex. */
  vertexNodes: Int32Array;
  /** The connected piece of each vertex, counted from 0. */
  vertexPieces: Int32Array;
  pieceCount: number;
  /** Two to an edge. */
  edgeVertices: Int32Array;
  /** 0 for an inner edge, else its kind of wall. */
  edgeWalls: Uint8Array;
}

function edgeSet(facets: Int32Array): EdgeTable {
  const table = new EdgeTable();
  for (let at = 0; at < facets.length; at += 2) {
    if (table.get(facets[at], facets[at + 1]) < 0) table.add(facets[at], facets[at + 1], 0);
  }
  return table;
}

/** The two corners of a side, as places in a list of three corners to a cell. */
function endsOf(side: number): [number, number] {
  const first = side - (side % 3);
  return [side === first ? first + 1 : first, side === first + 2 ? first + 1 : first + 2];
}

/** For each side, the neighbour's side on the same nodes, or −1. */
function matchSides(mesh: Mesh, corners: Int32Array): Int32Array {
  const partners = new Int32Array(corners.length).fill(-1);
  const firstSides = new EdgeTable();
  for (let side = 0; side < corners.length; side++) {
    const [from, to] = endsOf(side);
    const first = firstSides.get(corners[from], corners[to]);
    if (first < 0) firstSides.add(corners[from], corners[to], side);
    else if (partners[first] < 0) [partners[first], partners[side]] = [side, first];
    else {
      const [x, y] = mesh.nodes.subarray(3 * corners[from]);
      throw new InputError(
        `Three triangles share an edge at (${x}, ${y}), so two surfaces overlap there. In Gmsh, join them with BooleanFragments.`,
      );
    }
  }
  return partners;
}

/** Both lists hold two nodes for each edge. An edge that is in both is metal. */
export function slitTopology(mesh: Mesh, metalStrips: Int32Array, magneticWalls: Int32Array): SlitTopology {
  const corners = mesh.cells.slice();
  for (let cell = 0; cell < cellCount(mesh); cell++) corners.subarray(3 * cell, 3 * cell + 3).sort();
  const partners = matchSides(mesh, corners);
  const [strips, magnetic] = [edgeSet(metalStrips), edgeSet(magneticWalls)];
  const fans = new DisjointSets(corners.length);
  const pieces = new DisjointSets(cellCount(mesh));
  const cellEdges = new Int32Array(corners.length);
  const edgeSides = new Int32Array(corners.length);
  const edgeWalls = new Uint8Array(corners.length);
  let edgeCount = 0;
  for (let side = 0; side < corners.length; side++) {
    const [from, to] = endsOf(side);
    const partner = partners[side];
    const isStrip = strips.get(corners[from], corners[to]) >= 0;
    const isWall = partner < 0 || isStrip;
    if (!isWall && partner < side) {
      const [partnerFrom, partnerTo] = endsOf(partner);
      fans.join(from, partnerFrom);
      fans.join(to, partnerTo);
      pieces.join(Math.floor(side / 3), Math.floor(partner / 3));
      cellEdges[side] = cellEdges[partner];
      continue;
    }
    if (isWall)
      edgeWalls[edgeCount] = isStrip || magnetic.get(corners[from], corners[to]) < 0 ? METAL_WALL : MAGNETIC_WALL;
    edgeSides[edgeCount] = side;
    cellEdges[side] = edgeCount++;
  }
  const { labels: cellVertices, count: vertexCount } = fans.label();
  const { labels: cellPieces, count: pieceCount } = pieces.label();
  const vertexNodes = new Int32Array(vertexCount);
  const vertexPieces = new Int32Array(vertexCount);
  cellVertices.forEach((vertex, corner) => {
    vertexNodes[vertex] = corners[corner];
    vertexPieces[vertex] = cellPieces[Math.floor(corner / 3)];
  });
  return {
    cellVertices,
    cellEdges,
    vertexNodes,
    vertexPieces,
    pieceCount,
    edgeVertices: new Int32Array(2 * edgeCount).map((_, at) => cellVertices[endsOf(edgeSides[at >> 1])[at & 1]]),
    edgeWalls: edgeWalls.slice(0, edgeCount),
  };
}
