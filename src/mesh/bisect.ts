import { mapPoint } from './cell-shape.js';
import { EdgeTable } from './edge-table.js';
import { cellCount, type Mesh } from './mesh.js';

type GrowingArray = Int32Array | Float32Array | Float64Array | Uint8Array;

function withRoom<T extends GrowingArray>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (length: number) => T)(2 * length);
  larger.set(array);
  return larger;
}

const IDENTITY = Float32Array.from({ length: 16 }, (_, at) => (at % 5 === 0 ? 1 : 0));
const barycentric = new Float64Array(4);
const position = new Float64Array(3);
const jacobian = new Float64Array(9);

/**
 * Rivara's longest-edge bisection. A cell is always cut through its longest edge, which is also the longest of both
 * faces that hold it. Neighbours therefore cut a shared face alike, and cells keep their shape however often they are
 * cut. A cell with a cut edge is bisected until it has none.
 *
 * Nodes keep their numbers, and new ones follow. The arrays are longer than the counts say.
 */
export class Bisection {
  nodes: Float64Array;
  nodeCount: number;
  cells: Int32Array;
  cellCount: number;
  /** The cell of the given mesh that each cell lies in. */
  parents: Int32Array;
  /** Sixteen to a cell: the barycentric coordinates of each of its corners in its parent. */
  placements: Float32Array;
  private levels: Uint8Array;
  /** By node: the latest sweep in which one of its edges was cut. */
  private cutIn: Int32Array;
  private sweep = 0;
  private readonly midpoints = new EdgeTable();

  /** Bisects each cell at least `levels[cell]` times. */
  constructor(
    private readonly mesh: Mesh,
    levels: Uint8Array,
  ) {
    this.nodes = mesh.nodes.slice();
    this.nodeCount = mesh.nodes.length / 3;
    this.cells = mesh.cells.slice();
    this.cellCount = cellCount(mesh);
    this.parents = new Int32Array(this.cellCount).map((_, cell) => cell);
    this.placements = new Float32Array(16 * this.cellCount);
    for (let cell = 0; cell < this.cellCount; cell++) this.placements.set(IDENTITY, 16 * cell);
    this.levels = levels.slice();
    this.cutIn = new Int32Array(this.nodeCount).fill(-2);
    for (let before = -1; before < this.nodeCount; this.sweep++) {
      before = this.nodeCount;
      // A cell seen in the last sweep can only have gained a cut edge since then.
      const seen = this.cellCount;
      for (let cell = 0; cell < this.cellCount; cell++) {
        if (this.levels[cell] === 0 && cell < seen && !this.isNearCut(cell)) continue;
        while (this.levels[cell] > 0 || this.hasCutEdge(cell)) this.cut(cell);
      }
    }
  }

  /** The pieces of triangles of the given mesh, three nodes each. */
  splitFacets(facets: Int32Array): Int32Array {
    const pieces: number[] = [];
    const split = (corners: Int32Array): void => {
      const [i, j] = this.longestEdge(corners, 0, 3);
      const midpoint = this.midpoints.get(corners[i], corners[j]);
      if (midpoint < 0) pieces.push(corners[0], corners[1], corners[2]);
      else for (const end of [i, j]) split(corners.with(end, midpoint));
    };
    for (let at = 0; at < facets.length; at += 3) split(facets.subarray(at, at + 3));
    return Int32Array.from(pieces);
  }

  private isNearCut(cell: number): boolean {
    let ends = 0;
    for (let at = 4 * cell; at < 4 * cell + 4; at++) if (this.cutIn[this.cells[at]] >= this.sweep - 1) ends++;
    return ends >= 2;
  }

  private hasCutEdge(cell: number): boolean {
    for (let i = 4 * cell; i < 4 * cell + 3; i++) {
      for (let j = i + 1; j < 4 * cell + 4; j++) if (this.midpoints.get(this.cells[i], this.cells[j]) >= 0) return true;
    }
    return false;
  }

  /** Two of the `count` corners from `start`. Ties go by node number, so that every cell and face decides alike. */
  private longestEdge(corners: Int32Array, start: number, count: number): [number, number] {
    const nodes = this.nodes;
    const longest: [number, number] = [0, 1];
    let mostSquare = -1;
    let mostKey = 0;
    for (let i = 0; i < count; i++) {
      for (let j = i + 1; j < count; j++) {
        const a = Math.min(corners[start + i], corners[start + j]);
        const b = Math.max(corners[start + i], corners[start + j]);
        let square = 0;
        for (let axis = 0; axis < 3; axis++) square += (nodes[3 * a + axis] - nodes[3 * b + axis]) ** 2;
        const key = -(b * (b + 1)) / 2 - a;
        if (square < mostSquare || (square === mostSquare && key < mostKey)) continue;
        longest[0] = i;
        longest[1] = j;
        mostSquare = square;
        mostKey = key;
      }
    }
    return longest;
  }

  /** The node at `barycentric` in `parent`, halfway between nodes a and b. */
  private midpointOf(a: number, b: number, parent: number): number {
    const known = this.midpoints.get(a, b);
    if (known >= 0) return known;
    const node = this.nodeCount++;
    this.nodes = withRoom(this.nodes, 3 * this.nodeCount);
    this.cutIn = withRoom(this.cutIn, this.nodeCount);
    mapPoint(this.mesh, parent, barycentric, position, jacobian);
    this.nodes.set(position, 3 * node);
    this.midpoints.add(a, b, node);
    this.cutIn[a] = this.sweep;
    this.cutIn[b] = this.sweep;
    this.cutIn[node] = -2;
    return node;
  }

  private cut(cell: number): void {
    const twin = this.cellCount++;
    this.cells = withRoom(this.cells, 4 * this.cellCount);
    this.parents = withRoom(this.parents, this.cellCount);
    this.placements = withRoom(this.placements, 16 * this.cellCount);
    this.levels = withRoom(this.levels, this.cellCount);
    const { cells, parents, placements, levels } = this;
    const [i, j] = this.longestEdge(cells, 4 * cell, 4);
    for (let k = 0; k < 4; k++)
      barycentric[k] = (placements[16 * cell + 4 * i + k] + placements[16 * cell + 4 * j + k]) / 2;
    const midpoint = this.midpointOf(cells[4 * cell + i], cells[4 * cell + j], parents[cell]);
    cells.copyWithin(4 * twin, 4 * cell, 4 * cell + 4);
    placements.copyWithin(16 * twin, 16 * cell, 16 * cell + 16);
    cells[4 * cell + i] = midpoint;
    cells[4 * twin + j] = midpoint;
    placements.set(barycentric, 16 * cell + 4 * i);
    placements.set(barycentric, 16 * twin + 4 * j);
    parents[twin] = parents[cell];
    levels[cell] = Math.max(0, levels[cell] - 1);
    levels[twin] = levels[cell];
  }
}
