import { InputError } from '../../base/errors.js';
import { add, addScaled, cross, normalize, pointAt, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import type { Draft } from '../draft/draft.js';
import { type ElementType, elementType, SHAPES, type ShapeName } from '../draft/element-type.js';
import { NumberList } from '../draft/number-list.js';
import { GMSH_COMPLETE_TYPES, gmshType } from '../gmsh-types.js';
import { FILE_LIMITS } from '../limits.js';
import type { Scanner } from '../scanner.js';
import { Includes, type OpenSibling } from '../source.js';
import { quoted } from '../text.js';
import { type Card, readCards } from './nastran-cards.js';

interface Kind {
  shape: ShapeName;
  /** The edges that may have a middle node. */
  edges: string[];
}

const KINDS = new Map<string, Kind>(
  (
    [
      ['CROD CBAR CBEAM', 'line', ''],
      ['CTRIA3 CTRIAR', 'triangle', ''],
      ['CTRIA6', 'triangle', '01 12 20'],
      ['CQUAD4 CQUADR CSHEAR', 'quadrilateral', ''],
      ['CQUAD8 CQUAD9 CQUAD', 'quadrilateral', '01 12 23 30'],
      ['CTETRA', 'tetrahedron', '01 12 20 03 13 23'],
      ['CPYRAM CPYRA', 'pyramid', '01 12 23 30 04 14 24 34'],
      ['CPENTA', 'prism', '01 12 20 03 14 25 34 45 53'],
      ['CHEXA', 'hexahedron', '01 12 23 30 04 15 26 37 45 56 67 74'],
    ] as const
  ).flatMap(([names, shape, edges]) =>
    names.split(' ').map((name) => [name, { shape, edges: edges ? edges.split(' ') : [] }]),
  ),
);

/** Comments in which HyperMesh, Femap and ANSA name a property. */
const PROPERTY_NAMES = [
  /^\$HMNAME PROP\s+(\d+)\s*"([^"]*)"/,
  /^\$ Femap (?:with [\w ]+ )?Property (\d+) : (.*)/,
  /^\$ANSA_NAME_COMMENT;(\d+);P(?:SOLID|SHELL);([^;]*)/,
];

/** Rectangular, cylindrical or spherical, with its origin, a point on its z axis and one in its xz plane. */
interface CoordinateSystem {
  kind: string;
  /** The system in which `points` are given. */
  parent: number;
  points: Vec3[];
}

function rectangular(kind: string, [a, b, c]: Vec3): Vec3 {
  const [first, second] = [(b * Math.PI) / 180, (c * Math.PI) / 180];
  if (kind === 'C') return [a * Math.cos(first), a * Math.sin(first), c];
  if (kind === 'S')
    return [a * Math.sin(first) * Math.cos(second), a * Math.sin(first) * Math.sin(second), a * Math.cos(first)];
  return [a, b, c];
}

class NastranReader {
  private readonly types = new Map<string, ElementType>();
  private readonly systems = new Map<number, CoordinateSystem>();
  private readonly transforms = new Map<number, (point: Vec3) => Vec3>();
  /** The coordinate system of each node, or NaN for the default. */
  private readonly nodeSystems = new NumberList();
  private defaultSystem = 0;
  private lastName = '';

  constructor(private readonly draft: Draft) {}

  onComment(text: string): void {
    for (const pattern of PROPERTY_NAMES) {
      const [, id, name] = pattern.exec(text) ?? [];
      if (id) for (const dimension of [1, 2, 3]) this.draft.groups.setName(dimension, Number(id), name.trim());
    }
  }

  onCard(card: Card): void {
    // meshio ends the names of quadratic solids with an underscore.
    const kind = KINDS.get(card.name.replace(/_$/, ''));
    if (kind) this.readElement(card, kind);
    else if (card.name === 'GRID') this.readGrid(card);
    else if (card.name === 'GRDSET') this.defaultSystem = card.integer(1, 0);
    else if (/^CORD2[RCS]$/.test(card.name)) {
      const points = [2, 5, 8].map((field): Vec3 => [card.real(field), card.real(field + 1), card.real(field + 2)]);
      this.systems.set(card.integer(0), { kind: card.name[5], parent: card.integer(1, 0), points });
    } else if (/^(GRID|CTETRA|CHEXA|CPENTA|CPYRAM?|CTRIA3|CQUAD4)[ ;]/.test(card.name)) {
      card.fail(
        `the fields after ${quoted(card.name)} are out of place. Keep to columns of 8, or separate fields by commas.`,
      );
    } else if (card.name.startsWith('=') && (this.lastName === 'GRID' || KINDS.has(this.lastName))) {
      card.fail('replication with "=" is not supported. Export the mesh with every entry written out.');
    }
    this.lastName = card.name;
  }

  private readGrid(card: Card): void {
    // With decimal commas in free fields, the coordinates spill over into the fields after them.
    if (
      !card.isBlank(5) &&
      [2, 3, 4].some((field) => /^[-+]?\d+$/.test(card.text(field))) &&
      !card.text(2).includes('.')
    ) {
      card.fail('this GRID has too many fields, and coordinates with no point. Write a point for each decimal comma.');
    }
    this.nodeSystems.push(card.integer(1, Number.NaN));
    this.draft.addNode(card.integer(0), card.real(2), card.real(3), card.real(4));
  }

  /** Any middle node may be left out, which makes that edge straight. */
  private readElement(card: Card, { shape, edges }: Kind): void {
    const cornerCount = SHAPES[shape].corners.length;
    const [number, label] = [card.integer(0), this.draft.groups.labelOf(card.integer(1, 0))];
    // Gmsh writes a complete quadratic solid with more nodes than Nastran has, and in its own order.
    const hasMore = cornerCount > 4 && !card.isBlank(2 + cornerCount + edges.length);
    const complete = hasMore ? gmshType(GMSH_COMPLETE_TYPES[shape][1]) : undefined;
    if (complete) {
      this.draft.readElement(complete, number, label, (index) => card.integer(2 + index));
      return;
    }
    const nodes: number[] = [];
    for (let corner = 0; corner < cornerCount; corner++) nodes.push(card.integer(2 + corner));
    const curved = edges.filter((_, edge) => {
      const middle = card.integer(2 + cornerCount + edge, 0);
      if (middle) nodes.push(middle);
      return middle;
    });
    const key = curved.length ? shape + curved : shape;
    const type = this.types.get(key) ?? elementType(shape, curved.join(' '));
    this.types.set(key, type);
    this.draft.readElement(type, number, label, (index) => nodes[index]);
  }

  /** `dependents` are the systems that wait for this one. */
  private toBasic(id: number, dependents: number[] = []): (point: Vec3) => Vec3 {
    const known = id === 0 ? (point: Vec3) => point : this.transforms.get(id);
    if (known) return known;
    const refuse = (culprit: number, cause: string): never => {
      throw new InputError(
        `${this.draft.name}: coordinate system ${culprit} ${cause}. Export the nodes in the basic system.`,
      );
    };
    const system = this.systems.get(id) ?? refuse(id, 'has no CORD2R, CORD2C or CORD2S');
    if (dependents.includes(id)) refuse(id, 'is defined in terms of itself');
    if (dependents.length > FILE_LIMITS.nesting)
      refuse(dependents[0], `is nested more than ${FILE_LIMITS.nesting} systems deep, which is the limit on depth`);
    const [origin, onZ, inPlane] = system.points.map(this.toBasic(system.parent, [...dependents, id]));
    const zAxis = normalize(subtract(onZ, origin));
    const yAxis = normalize(cross(zAxis, subtract(inPlane, origin)));
    const xAxis = cross(yAxis, zAxis);
    const transform = (point: Vec3): Vec3 => {
      const [x, y, z] = rectangular(system.kind, point);
      return add(origin, addScaled(addScaled(scale(xAxis, x), yAxis, y), zAxis, z));
    };
    this.transforms.set(id, transform);
    return transform;
  }

  /** Systems may be defined after the nodes that use them. */
  placeNodes(): void {
    const xyz = this.draft.coordinates.values();
    for (const [node, given] of this.nodeSystems.values().entries()) {
      const system = Number.isNaN(given) ? this.defaultSystem : given;
      if (system !== 0) xyz.set(this.toBasic(system)(pointAt(xyz, node)), 3 * node);
    }
  }
}

export function readNastran(scanner: Scanner, draft: Draft, openSibling: OpenSibling): void {
  // What comes before BEGIN BULK directs the analysis, and its lines can look like cards.
  const bulk = Math.max(...['BEGIN BULK', 'begin bulk', 'Begin Bulk'].map((text) => scanner.find(text)));
  const isWholeDeck = bulk >= 0 && (bulk === 0 || scanner.bytes[bulk - 1] < 32);
  const mustEnd = isWholeDeck || scanner.text(0, 20).startsWith('$ Created by Gmsh');
  if (isWholeDeck) scanner.position = bulk;
  const reader = new NastranReader(draft);
  if (!readCards(scanner, new Includes(openSibling), reader)) {
    if (mustEnd) scanner.fail('the file ends without ENDDATA, so it is truncated. Copy or export it again.');
    draft.warn(`${draft.name} has no ENDDATA, so it may be truncated.`);
  }
  reader.placeNodes();
}
