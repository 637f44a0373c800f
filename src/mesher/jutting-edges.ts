import { knotsOf, pointAlong } from '../geometry/curve.js';
import { isFoil, labelAt, type Scene, type Sides, sidesAt, VOID } from '../geometry/scene.js';
import type { Ridge, Skeleton } from '../geometry/skeleton.js';
import { addScaled, distance, interpolate, normalize, subtract, tangentsOf, type Vec3 } from '../geometry/vector.js';
import type { Gauge } from './gaps.js';
import type { SizeSource } from './size-field.js';

// The field is infinite along an edge of metal that juts into it. The error of a frequency then goes as h^(4/3) for
// a right angle and as h for a foil, at any order, so such edges need small cells.

/** The size there is the region's over the first of these, or over no less than the second where edges are many. */
const REFINEMENT = { wanted: 12, least: 4 };
/** Edges across the open space beside a ridge. */
const EDGES_PER_GAP = 4;
/** Edges on all such ridges together. Each brings some 60 cells. */
const BUDGET = 400;
/** The size at the tip of a cone is the region's over this. Halving it adds only some 100 cells. */
const TIP_REFINEMENT = 100;

export interface JuttingEdge {
  ridge: Ridge;
  /** The size of the regions round it. */
  regionSize: number;
  gauge: Gauge;
  /** Its ends where it is tangent to a wall. The smaller the cells there, the flatter they must be. */
  cusps: Vec3[];
}

/** Whether the meshed volume wraps round a ridge of metal by well over half a turn. */
export function isJutting(scene: Scene, ridge: Ridge): boolean {
  const point = pointAlong(ridge, 0.47);
  const [u, v] = tangentsOf(normalize(subtract(pointAlong(ridge, 0.471), point)));
  const radius = 100 * scene.tolerance;
  const around = Array.from({ length: 16 }, (_, step) => {
    const angle = ((step + 0.3) * Math.PI) / 8;
    return labelAt(scene, addScaled(addScaled(point, u, radius * Math.cos(angle)), v, radius * Math.sin(angle)));
  });
  const inMetal = around.filter((label) => label === VOID).length;
  const hasFoil = (sides?: Sides): boolean => sides?.owners.some((body) => isFoil(scene.bodies[body].solid)) ?? false;
  // A foil may also end on a magnetic wall that it lies in.
  const isRim = ridge.flanks.some(
    ({ left, right }) => hasFoil(left) !== hasFoil(right) && (inMetal === 0 || (left && right)),
  );
  return isRim || (inMetal > 0 && inMetal < 7);
}

export function cuspsOf(scene: Scene, { corners }: Skeleton, ridge: Ridge): Vec3[] {
  return [ridge.start, ridge.end].flatMap((corner, end) => {
    const { point, sheets } = corners[corner];
    const near = pointAlong(ridge, end ? 0.98 : 0.02);
    const isGrazed = sheets.some((sheet) => {
      if (ridge.flanks.some((flank) => flank.sheet === sheet)) return false;
      const foot = scene.sheets[sheet].surface.foot(near);
      const slope = Math.abs(foot.height) / distance(near, point);
      return slope > 1e-4 && slope < 0.15 && sidesAt(scene, scene.sheets[sheet], foot.point);
    });
    return isGrazed ? [point] : [];
  });
}

/** Sizes at the tips of cones that the field surrounds. */
export function tipSources(
  scene: Scene,
  { corners, ridges }: Skeleton,
  regionSizeOn: (ridge: Ridge) => number,
  minSize: number,
): SizeSource[] {
  return corners.flatMap(({ point }, corner) => {
    const creases = ridges.filter(({ start, end, isCrease }) => isCrease && (start === corner || end === corner));
    if (creases.length < 2) return [];
    const [first, ...others] = creases.map((ridge) => pointAlong(ridge, ridge.start === corner ? 0.01 : 0.99));
    const [next] = others.sort((a, b) => distance(a, first) - distance(b, first));
    const isFilled = labelAt(scene, interpolate(first, next, 0.5)) !== VOID;
    const isWall = creases.every(({ flanks }) =>
      flanks.some(({ left, right }) => [left, right].some((sides) => sides?.front === VOID || sides?.back === VOID)),
    );
    if (isFilled && isWall) return [];
    const size = Math.max(minSize, regionSizeOn(creases[0]) / TIP_REFINEMENT, 300 * scene.tolerance);
    return [{ point, size, reach: 0 }];
  });
}

/** Sizes along the edges, none below `minSize`. Where the budget is short, the smallest give way first. */
export function juttingSources(edges: JuttingEdge[], minSize: number): SizeSource[] {
  const sample = (floor: number, budget: number): SizeSource[] | undefined => {
    const sources: SizeSource[] = [];
    let count = 0;
    for (const { ridge, regionSize, gauge, cusps } of edges) {
      const sizeAt = (p: Vec3): number => {
        const usual = regionSize / REFINEMENT.wanted;
        const wanted = floor < usual ? gauge(p, EDGES_PER_GAP * usual) / EDGES_PER_GAP : usual;
        const most = regionSize / REFINEMENT.least;
        const isAtCusp = cusps.some((cusp) => distance(cusp, p) < 1.5 * most);
        return Math.max(minSize, wanted, isAtCusp ? most : Math.min(floor, most));
      };
      for (const source of sourcesAlong(ridge, sizeAt)) {
        count += (2 * source.reach) / source.size;
        if (count > budget) return undefined;
        sources.push(source);
      }
    }
    return sources;
  };
  const coarsest = Math.max(...edges.map(({ regionSize }) => regionSize)) / REFINEMENT.least;
  let best = sample(coarsest, Infinity) ?? [];
  for (let step = 1; step <= 16; step++) {
    const finer = sample(coarsest / 1.4 ** step, BUDGET);
    if (!finer) break;
    best = finer;
  }
  return best;
}

function* sourcesAlong(ridge: Ridge, sizeAt: (p: Vec3) => number): Generator<SizeSource> {
  const knots = knotsOf(ridge);
  const stack = knots.slice(1).map((to, i) => [knots[i], to]);
  for (let piece = stack.pop(); piece; piece = stack.pop()) {
    const [from, to] = piece;
    const middle = (from + to) / 2;
    const [a, point, b] = [from, middle, to].map(ridge.curve.at);
    const size = sizeAt(point);
    if (distance(a, b) > size) stack.push([from, middle], [middle, to]);
    else yield { point, size, reach: distance(a, b) / 2 };
  }
}
