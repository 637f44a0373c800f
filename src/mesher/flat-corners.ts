import { addScaled, cross, dot, normalize, subtract, type Vec3 } from '../geometry/vector.js';
import type { Draft } from './draft.js';
import { edgeKey } from './skin.js';

/** Edges that are bent to the surface leave no angle at a corner if their tangents span less than this. */
const LEAST_SPAN = 0.12;
/** Two chords at a smaller angle than this cosine's cannot come into line. */
const OBTUSE = -0.3;

/**
 * Returns the test of whether a cell will lose its angle at some corner once it is curved: where two of its edges
 * follow one smooth curve, or three follow one smooth surface. No bending of its other edges can mend that.
 */
export function flatCornerTest(draft: Draft): (a: number, b: number, c: number, d: number) => boolean {
  const { anchors, edgeSurfaces, ridgeEdges, mesh } = draft;
  const chordTo = (corner: number, end: number): Vec3 => normalize(subtract(mesh.point(end), mesh.point(corner)));
  const tangentTo = (corner: number, end: number): Vec3 => {
    const ridge = ridgeEdges.get(edgeKey(corner, end));
    if (ridge) {
      const [near, far] = ridge.a === corner ? [ridge.from, ridge.to] : [ridge.to, ridge.from];
      const [first, second] = [0.01, 0.02].map((share) => ridge.curve.at(near + share * (far - near)));
      return normalize(subtract(second, first));
    }
    const chord = chordTo(corner, end);
    const surface = edgeSurfaces.get(edgeKey(corner, end));
    if (!surface || surface.kind === 'plane') return chord;
    const { normal } = surface.foot(mesh.point(corner));
    return normalize(addScaled(chord, normal, -dot(chord, normal)));
  };
  const comeIntoLine = (corner: number, first: number, second: number): boolean =>
    dot(chordTo(corner, first), chordTo(corner, second)) < OBTUSE &&
    dot(tangentTo(corner, first), tangentTo(corner, second)) < LEAST_SPAN ** 2 / 2 - 1;
  const isFlatAt = (corner: number, ...others: number[]): boolean => {
    const ends = others.filter((end) => anchors[end] && edgeSurfaces.has(edgeKey(corner, end)));
    if (ends.length < 3) return ends.length === 2 && comeIntoLine(corner, ends[0], ends[1]);
    const spanOf = ([p, q, r]: Vec3[]): number => Math.abs(dot(p, cross(q, r)));
    const [curved, straight] = [tangentTo, chordTo].map((wayTo) => spanOf(ends.map((end) => wayTo(corner, end))));
    return curved < Math.min(LEAST_SPAN, 0.2 * straight);
  };
  return (a, b, c, d) => {
    if (Number(!anchors[a]) + Number(!anchors[b]) + Number(!anchors[c]) + Number(!anchors[d]) > 1) return false;
    return isFlatAt(a, b, c, d) || isFlatAt(b, a, c, d) || isFlatAt(c, a, b, d) || isFlatAt(d, a, b, c);
  };
}
