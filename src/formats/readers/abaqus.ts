import { add, addScaled, cross, dot, length, normalize, scale, subtract, type Vec3 } from '../../geometry/vector.js';
import type { Draft } from '../draft/draft.js';
import { dimensionOf, type ElementType, elementType } from '../draft/element-type.js';
import { NumberList } from '../draft/number-list.js';
import { FILE_LIMITS } from '../limits.js';
import type { Scanner } from '../scanner.js';
import { Includes, type OpenSibling } from '../source.js';
import { counted, quoted } from '../text.js';
import { VTK_TYPES } from '../vtk-types.js';
import { type DataLine, type Keyword, readLines } from './abaqus-lines.js';
import { assemble, type Members, Scope } from './abaqus-model.js';

const TYPES = [
  ...[3, 5, 9, 10, 12, 13, 14, 22, 23, 24, 25, 26, 27, 28].map((number) => VTK_TYPES[number]),
  elementType('hexahedron', '01 12 23 30 45 56 67 74 04 15 26 37 06 02 46 05 16 27 07'),
];

/** The families of elements, with their dimension. The number in a type's name is its count of nodes. */
const FAMILIES: [RegExp, number][] = [
  [/^(?:[A-Z]*C3D|Q3D|[CS]C|CSS|COH3D)(\d+)/, 3],
  [/^(?:CPS|CPEG?|CAX|CGAX|[A-Z]*C2D|[AD]CAX|D?S|STRI|S?F?M3D|R3D)(\d)/, 2],
];

function typeNamed(name: string): ElementType | undefined {
  if (/^(T[23]D[23]|B[23][123]|R2D2)/.test(name)) return VTK_TYPES[3];
  for (const [pattern, dimension] of FAMILIES) {
    const count = Number(pattern.exec(name)?.[1]);
    if (count) return TYPES.find((type) => dimensionOf(type) === dimension && type.points.length === count);
  }
  return undefined;
}

/** Keywords that make or move nodes and elements. Passing over one would give a wrong mesh. */
const UNSUPPORTED = /^(ngen|nfill|ncopy|nmap|elgen|elcopy|import)$/;

function addRun(runs: NumberList, first: number, last = first, step = 1): void {
  if (step === 1 && runs.length > 0 && runs.at(runs.length - 1) === 1 && runs.at(runs.length - 2) === first - 1) {
    runs.set(runs.length - 2, last);
  } else for (const value of [first, last, step]) runs.push(value);
}

/** Rodrigues' formula, about the line from one point to another. */
function rotated(point: Vec3, from: Vec3, to: Vec3, degrees: number): Vec3 {
  const [axis, arm, angle] = [normalize(subtract(to, from)), subtract(point, from), (degrees * Math.PI) / 180];
  const turned = addScaled(scale(arm, Math.cos(angle)), cross(axis, arm), Math.sin(angle));
  return add(from, addScaled(turned, axis, dot(axis, arm) * (1 - Math.cos(angle))));
}

type DataHandler = (line: DataLine) => void;

class AbaqusReader {
  readonly model: Scope;
  readonly parts = new Map<string, Scope>();
  readonly instances = new Map<string, Scope>();
  onData: DataHandler = () => {};
  lastKeyword = '';
  private scope: Scope;
  /** The numbers of an element that is continued on the next line. */
  private readonly pending: number[] = [];
  private assignmentCount = 0;

  constructor(private readonly draft: Draft) {
    this.model = new Scope(draft.name);
    this.scope = this.model;
  }

  onKeyword({ name, parameters }: Keyword, scanner: Scanner): void {
    this.endBlock(scanner);
    this.lastKeyword = name;
    this.onData = () => {};
    const named = parameters.get('name') ?? '';
    if (name === 'node') this.onData = this.nodeReader(parameters, scanner);
    else if (name === 'element') this.onData = this.elementReader(parameters, scanner);
    else if (name === 'elset') this.onData = this.setReader(parameters, scanner);
    else if (name === 'surface' && /^(element)?$/i.test(parameters.get('type') ?? ''))
      this.onData = this.surfaceReader(named);
    else if (name === 'solidsection')
      this.assign(parameters.get('material'), this.lookUp(parameters.get('elset') ?? '', this.scope), 0, scanner);
    else if (name === 'part' || name === 'instance') this.openScope(name, named, parameters.get('part') ?? '', scanner);
    else if (name === 'endpart' || name === 'endinstance') this.scope = this.model;
    else if (name === 'system') this.onData = (line) => this.refuse('*SYSTEM', line.scanner);
    else if (UNSUPPORTED.test(name)) this.refuse(`*${name.toUpperCase()}`, scanner);
  }

  endBlock(scanner: Scanner): void {
    if (this.pending.length > 0)
      scanner.fail(`element ${this.pending[0]} has too few nodes. The file is truncated, or its TYPE is wrong.`);
  }

  private refuse(what: string, scanner: Scanner): never {
    scanner.fail(
      `${what} is not supported. Export the mesh with every node and element written out in global coordinates.`,
    );
  }

  private openScope(kind: string, name: string, partName: string, scanner: Scanner): void {
    const scopes = kind === 'part' ? this.parts : this.instances;
    if (scopes.has(name.toLowerCase())) scanner.fail(`a second ${kind} is called ${quoted(name)}. Rename it.`);
    if (scopes.size === FILE_LIMITS.groups)
      scanner.fail(`there are more than ${counted(scopes.size, kind)}, which is the limit.`);
    const scope = new Scope(this.draft.name);
    scopes.set(name.toLowerCase(), scope);
    this.scope = scope;
    if (kind === 'part') return;
    scope.part =
      this.parts.get(partName.toLowerCase()) ??
      scanner.fail(`no part is called ${quoted(partName)}. Define it before its instance.`);
    this.onData = (line) => {
      const [first, second] = [0, 3].map(
        (field): Vec3 => [line.real(field), line.real(field + 1), line.real(field + 2)],
      );
      const [degrees, before] = [line.real(6), scope.place ?? ((point: Vec3) => point)];
      if (line.length <= 3) scope.place = (point) => add(point, first);
      else if (length(subtract(second, first)) > 0)
        scope.place = (point) => rotated(before(point), first, second, degrees);
      if (line.length > 3) this.onData = () => {};
    };
  }

  private nodeReader(parameters: Keyword['parameters'], scanner: Scanner): DataHandler {
    if (!/^r?$/i.test(parameters.get('system') ?? '')) this.refuse('*NODE with a SYSTEM', scanner);
    const { mesh } = this.scope;
    return (line) => {
      // Fields after the third coordinate give a normal, or come from decimal commas.
      if (line.length > 4 && ![1, 2, 3].some((field) => line.text(field).includes('.'))) {
        line.scanner.fail(
          'this node has too many fields, and coordinates with no point. Write a point for each decimal comma.',
        );
      }
      mesh.addNode(line.integer(0), line.real(1), line.real(2), line.real(3));
    };
  }

  private elementReader(parameters: Keyword['parameters'], scanner: Scanner): DataHandler {
    const name = (parameters.get('type') ?? '').toUpperCase();
    const type = typeNamed(name);
    const members = this.newMembers(parameters.get('elset'), this.scope, true, scanner);
    if (!type) {
      if (/C3D|^$/.test(name))
        scanner.fail(
          `elements of type ${quoted(name)} are not supported. Use C3D4, C3D5, C3D6, C3D8 or their quadratic forms.`,
        );
      this.draft.warn(`${scanner.name}: elements of type ${quoted(name)} are left out.`);
      return () => {};
    }
    const { pending, scope } = this;

    const nodeAt = (index: number): number => pending[index + 1];
    return (line) => {
      for (let field = 0; field < line.length; field++) pending.push(line.integer(field));
      // A line is its two ends, whatever lies between them.
      if (type.shape === 'line' && pending.length > 3) pending.splice(2, pending.length - 3);
      if (pending.length <= type.points.length && (line.isOpen || line.length >= 8)) return;
      if (pending.length !== type.points.length + 1) {
        line.scanner.fail(
          `element ${pending[0]} has ${counted(pending.length - 1, 'node')}, but a ${name} has ${type.points.length}. Mend it, or export the mesh again.`,
        );
      }
      scope.mesh.readElement(type, pending[0], 0, nodeAt);
      addRun(members.runs, pending[0]);
      pending.length = 0;
    };
  }

  private assign(group: string | undefined, list: Members[], side: number, scanner: Scanner): void {
    this.assignmentCount += list.length;
    if (this.assignmentCount > 10 * FILE_LIMITS.groups)
      scanner.fail('sets are built from too many other sets. Export the mesh with plain lists of elements.');
    if (group) for (const members of list) this.scope.assignments.push({ ...members, group, side });
  }

  private extendSet(name: string, list: Members[], isGroup: boolean, scanner: Scanner): void {
    this.assign(isGroup ? name : undefined, list, 0, scanner);
    const members = this.scope.sets.get(name.toLowerCase()) ?? [];
    for (const more of [...list]) members.push(more);
    this.scope.sets.set(name.toLowerCase(), members);
  }

  private newMembers(name: string | undefined, owner: Scope, isGroup: boolean, scanner: Scanner): Members {
    const members = { owner, runs: new NumberList() };
    if (name) this.extendSet(name, [members], isGroup, scanner);
    return members;
  }

  /** The elements that a field stands for: a number or a set, which "INSTANCE." may precede. */
  private lookUp(text: string, owner: Scope): Members[] {
    if (/^\d{1,15}$/.test(text)) {
      const runs = new NumberList();
      addRun(runs, Number(text));
      return [{ owner, runs }];
    }
    const key = text.toLowerCase();
    const found = owner.sets.get(key) ?? owner.part?.sets.get(key)?.map(({ runs }) => ({ owner, runs }));
    const point = key.indexOf('.');
    const instance = point < 0 ? undefined : this.instances.get(key.slice(0, point));
    if (found) return found;
    if (instance) return this.lookUp(text.slice(point + 1), instance);
    if (text)
      this.draft.warn(
        `${this.draft.name}: the element set ${quoted(text)} is used before it is defined, and is taken as empty.`,
      );
    return [];
  }

  private setReader(parameters: Keyword['parameters'], scanner: Scanner): DataHandler {
    const name = parameters.get('elset') ?? '';
    // Abaqus/CAE marks as internal the sets that it makes for surfaces and sections.
    const isGroup = !parameters.has('internal');
    const owner = this.instances.get(parameters.get('instance')?.toLowerCase() ?? '') ?? this.scope;
    const { runs } = this.newMembers(name, owner, isGroup, scanner);
    if (parameters.has('generate')) {
      return (line) => {
        if (line.length < 2) line.scanner.fail('GENERATE needs a first and a last number.');
        addRun(runs, line.integer(0), line.integer(1), line.length > 2 ? Math.max(1, line.integer(2)) : 1);
      };
    }
    return (line) => {
      for (let field = 0; field < line.length; field++) {
        // meshio may write a number as 5.0.
        if (/^\d+(\.0*)?$/.test(line.text(field))) addRun(runs, line.integer(field));
        else this.extendSet(name, this.lookUp(line.text(field), owner), isGroup, line.scanner);
      }
    };
  }

  private surfaceReader(name: string): DataHandler {
    return (line) => {
      const face = line.text(1);
      const side = Number(/^S(\d)$/i.exec(face)?.[1]);
      if (side || /^S(POS|NEG)$/i.test(face))
        this.assign(name, this.lookUp(line.text(0), this.scope), side || 0, line.scanner);
    };
  }
}

export function readAbaqus(scanner: Scanner, draft: Draft, openSibling: OpenSibling): void {
  const reader = new AbaqusReader(draft);
  readLines(scanner, new Includes(openSibling), reader);
  reader.endBlock(scanner);
  const { model, parts, instances } = reader;
  assemble([...(instances.size > 0 ? instances : parts).values(), model], draft);
  draft.isOpenEnded = reader.lastKeyword === 'element';
}
