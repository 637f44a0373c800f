/** The corners of a tetrahedron's six edges. */
export const CELL_EDGES = [
  [0, 1],
  [0, 2],
  [0, 3],
  [1, 2],
  [1, 3],
  [2, 3],
] as const;
/** The corners of its four faces. Face k lies opposite corner k. */
export const CELL_FACES = [
  [1, 2, 3],
  [0, 2, 3],
  [0, 1, 3],
  [0, 1, 2],
] as const;

/** The edges and faces of tetrahedra. Each lists its nodes in rising order, and both are sorted by their first node. */
export interface Topology {
  /** Two nodes to an edge. */
  edges: Int32Array;
  /** Three nodes to a face. */
  faces: Int32Array;
  /** The first edge and the first face that begin at each node, and one entry more. */
  edgeStarts: Int32Array;
  faceStarts: Int32Array;
  /** Six to a cell, in the order of CELL_EDGES. */
  cellEdges: Int32Array;
  /** Four to a cell, in the order of CELL_FACES. */
  cellFaces: Int32Array;
  /** Two to a face. The second is −1 on the outside. */
  faceCells: Int32Array;
  /** A face with more than two cells, which no valid mesh has, or −1. */
  crowdedFace: number;
}

export interface Incidence {
  starts: Int32Array;
  /** Positions in the indexed list: those of key k stand from starts[k] to starts[k + 1], rising. */
  positions: Int32Array;
}

/** Where each of `keyCount` keys occurs in a list. Negative keys are skipped. */
export function incidenceOf(keys: Int32Array, keyCount: number): Incidence {
  const starts = new Int32Array(keyCount + 2);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) starts[keys[at] + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const positions = new Int32Array(starts[keyCount + 1]);
  for (let at = 0; at < keys.length; at++) if (keys[at] >= 0) positions[starts[keys[at] + 1]++] = at;
  return { starts: starts.subarray(0, keyCount + 1), positions };
}

/** The edge between corners i and j, at 4 i + j. */
const EDGE_BETWEEN = Int8Array.of(-1, 0, 1, 2, 0, -1, 3, 4, 1, 3, -1, 5, 2, 4, 5, -1);

/** Numbers edges and faces node by node, so that each is found again among the few that begin at the same node. */
class TopologyBuilder {
  private readonly edges: Int32Array;
  private readonly faces: Int32Array;
  private readonly faceCells: Int32Array;
  private readonly edgeStarts: Int32Array;
  private readonly faceStarts: Int32Array;
  private readonly cellEdges: Int32Array;
  private readonly cellFaces: Int32Array;
  private crowdedFace = -1;
  private edgeCount = 0;
  private faceCount = 0;
  /** By far node: the latest edge that ends there, and the latest face whose middle node it is. */
  private readonly edgeTo: Int32Array;
  private readonly faceVia: Int32Array;
  /** By face: the one before it with the same middle node. */
  private readonly earlierFace: Int32Array;

  constructor(
    private readonly cells: Int32Array,
    nodeCount: number,
  ) {
    // Room for the worst case of unconnected cells. Pages that stay unused are never mapped.
    this.edges = new Int32Array(3 * cells.length);
    this.faces = new Int32Array(3 * cells.length);
    this.faceCells = new Int32Array(2 * cells.length);
    this.earlierFace = new Int32Array(cells.length);
    this.edgeStarts = new Int32Array(nodeCount + 1);
    this.faceStarts = new Int32Array(nodeCount + 1);
    this.cellEdges = new Int32Array(1.5 * cells.length);
    this.cellFaces = new Int32Array(cells.length);
    this.edgeTo = new Int32Array(nodeCount).fill(-1);
    this.faceVia = new Int32Array(nodeCount).fill(-1);
  }

  addNode(node: number, { starts, positions }: Incidence): void {
    const cells = this.cells;
    for (let at = starts[node]; at < starts[node + 1]; at++) {
      const cell = positions[at] >> 2;
      const corner = positions[at] & 3;
      const i = (corner + 1) & 3;
      const j = (corner + 2) & 3;
      const k = (corner + 3) & 3;
      const a = cells[4 * cell + i];
      const b = cells[4 * cell + j];
      const c = cells[4 * cell + k];
      if (a > node) this.cellEdges[6 * cell + EDGE_BETWEEN[4 * corner + i]] = this.edgeOf(node, a);
      if (b > node) this.cellEdges[6 * cell + EDGE_BETWEEN[4 * corner + j]] = this.edgeOf(node, b);
      if (c > node) this.cellEdges[6 * cell + EDGE_BETWEEN[4 * corner + k]] = this.edgeOf(node, c);
      if (b > node && c > node) this.cellFaces[4 * cell + i] = this.faceOf(node, b, c, cell);
      if (a > node && c > node) this.cellFaces[4 * cell + j] = this.faceOf(node, a, c, cell);
      if (a > node && b > node) this.cellFaces[4 * cell + k] = this.faceOf(node, a, b, cell);
    }
    this.edgeStarts[node + 1] = this.edgeCount;
    this.faceStarts[node + 1] = this.faceCount;
  }

  finish(): Topology {
    const { edgeStarts, faceStarts, cellEdges, cellFaces, crowdedFace } = this;
    const edges = this.edges.subarray(0, 2 * this.edgeCount);
    const faces = this.faces.subarray(0, 3 * this.faceCount);
    const faceCells = this.faceCells.subarray(0, 2 * this.faceCount);
    return { edges, faces, edgeStarts, faceStarts, cellEdges, cellFaces, faceCells, crowdedFace };
  }

  private edgeOf(node: number, far: number): number {
    if (this.edgeTo[far] >= this.edgeStarts[node]) return this.edgeTo[far];
    const edge = this.edgeCount++;
    this.edges[2 * edge] = node;
    this.edges[2 * edge + 1] = far;
    this.edgeTo[far] = edge;
    return edge;
  }

  private faceOf(node: number, a: number, b: number, cell: number): number {
    const middle = Math.min(a, b);
    const last = Math.max(a, b);
    for (let face = this.faceVia[middle]; face >= this.faceStarts[node]; face = this.earlierFace[face]) {
      if (this.faces[3 * face + 2] !== last) continue;
      if (this.faceCells[2 * face + 1] >= 0) this.crowdedFace = face;
      this.faceCells[2 * face + 1] = cell;
      return face;
    }
    const face = this.faceCount++;
    this.faces[3 * face] = node;
    this.faces[3 * face + 1] = middle;
    this.faces[3 * face + 2] = last;
    this.faceCells[2 * face] = cell;
    this.faceCells[2 * face + 1] = -1;
    this.earlierFace[face] = this.faceVia[middle];
    this.faceVia[middle] = face;
    return face;
  }
}

/** `cells` holds four distinct corner nodes for each tetrahedron. */
export function buildTopology(cells: Int32Array, nodeCount: number): Topology {
  const builder = new TopologyBuilder(cells, nodeCount);
  const incidence = incidenceOf(cells, nodeCount);
  for (let node = 0; node < nodeCount; node++) builder.addNode(node, incidence);
  return builder.finish();
}

/** The edge between two nodes, or −1. */
export function findEdge({ edges, edgeStarts }: Topology, a: number, b: number): number {
  const low = Math.min(a, b);
  for (let edge = edgeStarts[low]; edge < edgeStarts[low + 1]; edge++)
    if (edges[2 * edge + 1] === a + b - low) return edge;
  return -1;
}

/** The face with these three nodes in any order, or −1. */
export function findFace({ faces, faceStarts }: Topology, a: number, b: number, c: number): number {
  const low = Math.min(a, b, c);
  const high = Math.max(a, b, c);
  for (let face = faceStarts[low]; face < faceStarts[low + 1]; face++) {
    if (faces[3 * face + 2] === high && faces[3 * face + 1] === a + b + c - low - high) return face;
  }
  return -1;
}
