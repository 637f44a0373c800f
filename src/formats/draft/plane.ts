import { InputError } from '../../base/errors.js';
import { cross, dot, length, normalize, pointAt, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import { counted } from '../text.js';
import type { Draft } from './draft.js';
import type { Block } from './numbering.js';

/** Moves a mesh of triangles and quadrilaterals into the plane z = 0, or refuses it if it is not flat. */
export function layFlat(draft: Draft, blocks: Block[]): void {
  const xyz = draft.coordinates.values();
  const origin = blocks[0].nodes[0];
  const position = (node: number): Vec3 => pointAt(xyz, node);
  const offset = (node: number): Vec3 => subtract(position(node), position(origin));
  const farthest = (distance: (offset: Vec3) => number): Vec3 => {
    let [best, greatest] = [origin, 0];
    for (const { nodes } of blocks) {
      for (const node of nodes) {
        const found = distance(offset(node));
        if (found > greatest) [best, greatest] = [node, found];
      }
    }
    return offset(best);
  };

  const longest = farthest((point) => dot(point, point));
  const tolerance = 1e-6 * length(longest);
  if (Math.abs(farthest((point) => Math.abs(point[2]))[2]) > tolerance) {
    const widest = farthest((point) => length(cross(longest, point)));
    let normal = normalize(cross(longest, widest));
    if (
      !(
        Math.abs(
          dot(
            normal,
            farthest((point) => Math.abs(dot(normal, point))),
          ),
        ) <= tolerance
      )
    ) {
      const count = blocks.reduce((sum, block) => sum + block.numbers.length, 0);
      const kind = blocks.every((block) => block.type.shape === 'triangle') ? 'triangle' : 'surface element';
      throw new InputError(`${draft.name} has ${counted(count, kind)} and no tetrahedra. ${draft.noVolumeAdvice}`);
    }
    // The axes are relabelled cyclically, so that the plane x = 0 has (y, z) for (x, y).
    const nearest = [0, 1, 2].reduce((best, axis) => (Math.abs(normal[axis]) > Math.abs(normal[best]) ? axis : best));
    normal = scale(normal, Math.sign(normal[nearest]));
    const next: Vec3 = [nearest === 2 ? 1 : 0, nearest === 0 ? 1 : 0, nearest === 1 ? 1 : 0];
    const yAxis = normalize(cross(normal, next));
    const xAxis = cross(yAxis, normal);
    for (let node = 0; node < xyz.length / 3; node++)
      xyz.set([dot(xAxis, position(node)), dot(yAxis, position(node))], 3 * node);
    const shown = (axis: Vec3): string => `(${axis.map((x) => Number(x.toFixed(4))).join(', ')})`;
    draft.warn(
      `${draft.name} is flat, but not in the xy plane. It was turned so that x runs along ${shown(xAxis)} and y along ${shown(yAxis)}.`,
    );
  }
  for (let at = 2; at < xyz.length; at += 3) xyz[at] = 0;
}
