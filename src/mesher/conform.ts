import { isNear } from '../geometry/bounds.js';
import { type Scene, sheetContains, VOID } from '../geometry/scene.js';
import type { Vec3 } from '../geometry/vector.js';
import { enclosure, insertionOrder, insertPoint } from './delaunay.js';
import { Draft } from './draft.js';
import { type Facet, nearestWithin, SheetMesh } from './sheet-mesh.js';
import { edgeKey, type Segment, type Skin, Stuck } from './skin.js';
import { DEAD, type Tetrahedra } from './tetrahedra.js';

const MOST_ROUNDS = 80;
const UNLABELLED = -3;

/**
 * Tetrahedra on the points of a model's surfaces alone, each within one region.
 *
 * Every sheet is triangulated by itself. Where one of its triangles is then missing from the Delaunay triangulation
 * of all the points, another sheet is in the way, and points are added until none is.
 */
export async function conform(scene: Scene, skin: Skin, pause: () => Promise<void>): Promise<Draft> {
  const sheets = scene.sheets.map((_, index) => new SheetMesh(scene, skin, index));
  for (const sheet of sheets) {
    sheet.sow();
    await pause();
  }
  const mostPoints = 20_000 + 4 * skin.points.length;
  const mesh = enclosure(scene.bounds);
  for (const center of vacantCenters(scene)) insertPoint(mesh, center, 0, 0, 0.01 * scene.extent);
  const vertexOf = new Map<number, number>();
  const vertex = (id: number): number => vertexOf.get(id) ?? -1;

  for (let round = 0; ; round++) {
    for (let changed = true; changed; ) {
      changed = false;
      for (const sheet of sheets) changed = sheet.update() || changed;
      await pause();
    }
    const facets = sheets.flatMap((sheet) => sheet.facets);
    const fresh = [...new Set(facets.flatMap((facet) => facet.corners))].filter((id) => !vertexOf.has(id));
    for (const id of insertionOrder(fresh, (id) => skin.points[id], scene.bounds)) {
      vertexOf.set(id, insertPoint(mesh, skin.points[id], skin.weights[id], mesh.vertexCount - 1));
      if (vertex(id) < 0) throw new Stuck('two surfaces all but coincide', skin.points[id], 100 * scene.tolerance);
    }

    const segments = new Map(skin.segments.flat().map((segment) => [edgeKey(segment.a, segment.b), segment]));
    const fronts = findFaces(
      mesh,
      facets.map(({ corners }) => corners.map(vertex)),
    );
    const pinched = sharingAnEdge(facets, segments);
    const missing = facets.filter((facet, i) => fronts[i] < 0 || pinched.has(facet));
    if (missing.length === 0) {
      labelCells(mesh, facets, fronts);
      return new Draft(scene, skin, mesh, facets, vertex);
    }
    if (round === MOST_ROUNDS || skin.points.length > mostPoints) {
      const { center, radius } = missing.reduce((a, b) => (b.radius < a.radius ? b : a));
      throw new Stuck('surfaces run too close together', center, radius);
    }

    const around = (ids: number[]): Vec3[] =>
      ids.flatMap((id) => mesh.star(vertex(id)).flatMap((cell) => mesh.cellCorners(cell))).map((v) => mesh.point(v));
    const split = new Set<string>();
    for (const facet of missing.sort((a, b) => b.radius - a.radius)) {
      const { corners, center, radius } = facet;
      const shared = pinched.get(facet);
      const key = `${facet.sheet} ${shared}`;
      if (shared && (split.has(key) || sheets[facet.sheet].splitEdge(shared))) {
        split.add(key);
        continue;
      }
      const lost = corners
        .flatMap((id, i) => segments.get(edgeKey(id, corners[(i + 1) % 3])) ?? [])
        .find(({ a, b }) => mesh.cellWithEdge(vertex(a), vertex(b)) < 0);
      if (lost) skin.split(lost, nearestWithin(around([lost.a, lost.b]), lost.center, lost.radius));
      else sheets[facet.sheet].refine(facet, nearestWithin(around(corners), center, radius));
    }
  }
}

/** The centres of spheres that no other surface comes near. A point there breaks the ties among the sphere's own. */
function vacantCenters({ sheets, bounds }: Scene): Vec3[] {
  return sheets.flatMap(({ surface: { center, foot } }) => {
    if (!center || !isNear(bounds, center, 0)) return [];
    const room = 0.3 * Math.abs(foot(center).height);
    return sheets.some((sheet) => sheetContains(sheet, center, room)) ? [] : [center];
  });
}

/** For each triangle, the face of the cell that its normal points into, or −1. */
function findFaces(mesh: Tetrahedra, triangles: number[][]): Int32Array {
  const startingAt: number[][] = Array.from({ length: mesh.vertexCount }, () => []);
  for (const [index, [first]] of triangles.entries()) startingAt[first].push(index);
  const fronts = new Int32Array(triangles.length).fill(-1);
  for (let face = 0; face < 4 * mesh.cellEnd; face++) {
    if (mesh.labels[face >> 2] === DEAD) continue;
    for (let turn = 0; turn < 3; turn++) {
      const second = mesh.faceCorner(face, (turn + 1) % 3);
      for (const index of startingAt[mesh.faceCorner(face, turn)]) {
        if (triangles[index][1] === second && triangles[index][2] === mesh.faceCorner(face, (turn + 2) % 3))
          fronts[index] = face;
      }
    }
  }
  return fronts;
}

/** Facets of different sheets that would pinch the space between them, each with the edge that they share. */
function sharingAnEdge(facets: Facet[], segments: Map<number, Segment>): Map<Facet, number[]> {
  const pinched = new Map<Facet, number[]>();
  const firstAt = new Map<number, Facet>();
  for (const facet of facets) {
    facet.corners.forEach((id, i) => {
      const edge = [id, facet.corners[(i + 1) % 3]];
      const key = edgeKey(edge[0], edge[1]);
      const first = firstAt.get(key);
      if (!first) firstAt.set(key, facet);
      else if (first.sheet !== facet.sheet && !segments.has(key)) pinched.set(first, edge).set(facet, edge);
    });
  }
  return pinched;
}

/** Spreads the labels on the two sides of each facet through the cells, and carves out the void. */
function labelCells(mesh: Tetrahedra, facets: Facet[], fronts: Int32Array): void {
  const { labels, across } = mesh;
  const isFacet = new Uint8Array(4 * mesh.cellEnd);
  for (const face of fronts) isFacet[face] = isFacet[across[face]] = 1;
  for (let cell = 0; cell < mesh.cellEnd; cell++) if (labels[cell] !== DEAD) labels[cell] = UNLABELLED;
  const flood = (seed: number, label: number, { center, radius }: Facet): void => {
    const stack = [seed];
    for (let cell = stack.pop(); cell !== undefined; cell = stack.pop()) {
      if (labels[cell] === label) continue;
      if (labels[cell] !== UNLABELLED) throw new Stuck('the surfaces do not close', center, radius);
      labels[cell] = label;
      for (let face = 4 * cell; face < 4 * cell + 4; face++)
        if (!isFacet[face] && across[face] >= 0) stack.push(across[face] >> 2);
    }
  };
  if (facets.length > 0) flood(mesh.cellAt[0], VOID, facets[0]);
  facets.forEach((facet, i) => {
    flood(fronts[i] >> 2, facet.sides.front, facet);
    flood(across[fronts[i]] >> 2, facet.sides.back, facet);
  });
  mesh.carve(facets.length > 0 ? VOID : UNLABELLED);
}
