import { VOID } from '../../geometry/scene.js';
import { footOnSegment, pointOn } from '../../geometry/segment.js';
import { type RigidTransform, transformPoint } from '../../geometry/transform.js';
import { cross, dot, type Vec2, type Vec3 } from '../../geometry/vector.js';
import { NODE_LATTICE } from '../../mesh/cell-shape.js';
import type { Mesh } from '../../mesh/mesh.js';
import { edgeKey } from '../skin.js';
import type { LayerSizes } from './layer-sizes.js';
import { labelIn, type Section } from './section.js';

/**
 * The three tetrahedra of a prism whose corners rise in number: for each corner, which of the triangle's, and 1 at the
 * top. Every side is cut from the foot of its lower corner to the top of its higher, so neighbours agree.
 */
const TETRAHEDRA = [
  { corners: [0, 1, 2, 2], tops: [0, 0, 0, 1] },
  { corners: [1, 0, 1, 2], tops: [0, 0, 1, 1] },
  { corners: [0, 0, 1, 2], tops: [0, 1, 1, 1] },
];

/** The triangles of a section, each with its corners in rising order, and the edges on its borders. */
export interface SectionMesh {
  points: Vec2[];
  triangles: { corners: number[]; column: number }[];
  links: { ends: number[]; border: number }[];
}

/** A section's mesh, repeated in layers. */
export class Extrusion {
  readonly nodes: number[] = [];
  /** The point of the section and the height at each corner node. */
  readonly places: { point: number; height: number }[] = [];
  private readonly bordersAt: Map<number, number>;
  /** The section's points, and then the nodes on its edges and triangles. */
  private readonly points: Vec2[];
  private readonly pointNumbers = new Map<string, number>();
  private readonly nodeNumbers = new Map<number, number>();

  constructor(
    readonly frame: RigidTransform,
    readonly section: Section,
    readonly plan: SectionMesh,
    readonly layers: Pick<LayerSizes, 'heights' | 'slabs'>,
    private readonly degree: 1 | 2 | 3,
  ) {
    this.points = [...plan.points];
    this.bordersAt = new Map(plan.links.map(({ ends: [a, b], border }) => [edgeKey(a, b), border]));
  }

  /** The corners come first among the nodes. Each cell's part is its label. */
  cells(): Pick<Mesh, 'cells' | 'cellParts' | 'curved'> {
    const { degree, plan, section } = this;
    const lattice = NODE_LATTICE[degree];
    const [x, y, z] = this.frame.axes;
    const handedness = dot(cross(x, y), z);
    const patterns = plan.triangles.map(({ corners }) => {
      const [a, b, c] = corners.map((corner) => plan.points[corner]);
      const isPositive = handedness * ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) > 0;
      const order = isPositive ? [0, 1, 2, 3] : [1, 0, 2, 3];
      return TETRAHEDRA.map((cell) =>
        Array.from({ length: lattice.length / 4 }, (_, place) => {
          const weights = [0, 0, 0];
          let rise = 0;
          order.forEach((corner, k) => {
            weights[cell.corners[corner]] += lattice[4 * place + k];
            rise += cell.tops[corner] * lattice[4 * place + k];
          });
          return { point: this.latticePoint(corners, weights), rise };
        }),
      );
    });
    const cellParts: number[] = [];
    const [cells, further] = [0, 1].map((pass) => {
      const nodes: number[] = [];
      this.layers.slabs.forEach((slab, layer) => {
        plan.triangles.forEach(({ column }, triangle) => {
          const label = labelIn(section, column, slab);
          for (const places of label === VOID ? [] : patterns[triangle]) {
            if (pass === 0) cellParts.push(label);
            for (const { point, rise } of pass === 0 ? places.slice(0, 4) : places.slice(4))
              nodes.push(this.node(point, layer, rise));
          }
        });
      });
      return Int32Array.from(nodes);
    });
    return {
      cells,
      cellParts: Int32Array.from(cellParts),
      ...(degree !== 1 && { curved: { degree, nodes: further } }),
    };
  }

  /** The node over a point, `rise` steps of 1 / degree of a layer above one of the heights. */
  node(point: number, height: number, rise = 0): number {
    const { heights } = this.layers;
    const key = (this.degree * height + rise) * this.points.length + point;
    let node = this.nodeNumbers.get(key);
    if (node !== undefined) return node;
    const share = rise / this.degree;
    const z = rise === 0 ? heights[height] : (1 - share) * heights[height] + share * heights[height + 1];
    node = this.nodes.push(...this.place(this.points[point], z)) / 3 - 1;
    this.nodeNumbers.set(key, node);
    if (point < this.plan.points.length && Number.isInteger(share))
      this.places[node] = { point, height: height + share };
    return node;
  }

  place([x, y]: Vec2, z: number): Vec3 {
    return transformPoint(this.frame, [x, y, z]);
  }

  followsBorder(a: number, b: number): boolean {
    return this.bordersAt.has(edgeKey(a, b));
  }

  /** A share of the way from one of the section's points to another: on the border, if their edge follows one. */
  between(a: number, b: number, share: number): Vec2 {
    const [p, q] = [this.points[a], this.points[b]];
    const [x, y] = [p[0] + share * (q[0] - p[0]), p[1] + share * (q[1] - p[1])];
    const segment = this.section.borders[this.bordersAt.get(edgeKey(a, b)) ?? -1]?.segment;
    if (segment?.kind !== 'arc') return [x, y];
    const period = (2 * Math.PI) / Math.abs(segment.sweep);
    const [from, to] = [p, q].map((end) => footOnSegment(segment, ...end).parameter);
    return pointOn(segment, from + share * (to - from - period * Math.round((to - from) / period)));
  }

  /** This place for the middle of a triangle keeps a quadratic map quadratic. */
  middleOf(corners: number[]): Vec2 {
    const onSides = corners.flatMap((a, i) => [1, 2].map((third) => this.between(a, corners[(i + 1) % 3], third / 3)));
    const [x, y] = [0, 1].map(
      (axis) =>
        onSides.reduce((sum, point) => sum + point[axis], 0) / 4 -
        corners.reduce((sum, corner) => sum + this.points[corner][axis], 0) / 6,
    );
    return [x, y];
  }

  private latticePoint(corners: number[], weights: number[]): number {
    const used = [0, 1, 2].filter((k) => weights[k] > 0);
    if (used.length === 1) return corners[used[0]];
    const key = used.map((k) => `${corners[k]} ${weights[k]}`).join();
    const known = this.pointNumbers.get(key);
    if (known !== undefined) return known;
    const [first, second] = used;
    this.pointNumbers.set(key, this.points.length);
    const point =
      used.length === 3
        ? this.middleOf(corners)
        : this.between(corners[first], corners[second], weights[second] / this.degree);
    return this.points.push(point) - 1;
  }
}
