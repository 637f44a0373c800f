import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../base/errors.js';
import { KernelFailure, type KernelScope, withKernel } from '../cad/kernel.js';
import { enclosures, innerLast } from '../cad/nesting.js';
import { bodiesOf, brepShape, isSolid, suitableScale, takeVector, tightBounds, volumeOf } from '../cad/primitives.js';
import { pointOnRim, type Sewn, sew } from '../cad/sew.js';
import { diagonal, unite } from '../geometry/bounds.js';
import type { BrepShape } from '../geometry/model.js';
import { formatPoint, scale as scaled, type Vec3 } from '../geometry/vector.js';
import { checkedBrep } from './brep-integrity.js';
import { cadFormat } from './cad-format.js';
import { openSource } from './source.js';
import { type FoundBody, stepBodies } from './step-bodies.js';
import { checkedEntities } from './step-integrity.js';
import type { BodyNames } from './step-names.js';
import { lengthUnitsOf, roughSize } from './step-units.js';
import { counted, decodeText } from './text.js';

export interface CadBody extends BodyNames {
  shape: BrepShape;
  /** The bodies that this one surrounds. */
  encloses: number[];
  /** A point on the rim of a sheet, in mm. */
  rim?: Vec3;
}

export interface CadFile {
  format: 'STEP' | 'BREP';
  /** Metres in one of the file's numbers, by the file itself: none for BREP, and several if its parts differ. */
  units: number[];
  warnings: string[];
  /** The solids in the file's order, and then the sheets. */
  bodies: CadBody[];
  /** The numbers of the bodies in an order in which none is wholly replaced by a later one. */
  order: number[];
}

const NAMELESS: BodyNames = { name: '', part: '', aliases: [] };
/** m. What the kernel takes where a STEP file states no unit. */
const USUAL_STEP_UNIT = 1e-3;
const MOST_BODIES = 1000;
/** How far faces may miss their corners, as a share of their body's diagonal. */
const WIDEST_GAP = 5e-3;

/**
 * The bodies of a STEP or BREP file, for a model whose unit is `unit` metres. `fileUnit` is the metres in one of the
 * file's numbers, for a STEP file whose header is wrong or a BREP file that is not in the model's unit.
 */
export async function readCadFile(bytes: Uint8Array, file: string, unit: number, fileUnit?: number): Promise<CadFile> {
  const content = openSource(bytes, file).bytes;
  const format = cadFormat(content);
  if (!format) {
    const cause = content.length === 0 ? 'is empty' : 'starts like neither a STEP nor a BREP file';
    throw new InputError(`${file} ${cause}. Copy or export it again.`);
  }
  const text = decodeText(content);
  try {
    return await (format === 'STEP' ? readStep(text, file, unit, fileUnit) : readBrep(text, file, unit, fileUnit));
  } catch (error) {
    if (!(error instanceof KernelFailure)) throw error;
    throw new InputError(
      `${file} has shapes that cannot be built. Check and repair them in the CAD program, and export it again.`,
    );
  }
}

function readStep(text: string, file: string, unit: number, fileUnit?: number): Promise<CadFile> {
  const step = checkedEntities(text, file);
  const units = lengthUnitsOf(step);
  if (fileUnit !== undefined && units.length > 1)
    throw new InputError(
      `${file} has parts in different units, so no one unit can stand for its header. Leave the unit out.`,
    );
  const [declared = USUAL_STEP_UNIT] = units;
  const kernelUnit = 1e-3 / suitableScale((roughSize(step) * declared) / 1e-3);
  const warnings: string[] = [];
  const metres = kernelUnit * ((fileUnit ?? declared) / declared);
  return withKernel((scope) => ({
    format: 'STEP',
    units,
    warnings,
    ...finish(
      scope,
      stepBodies(scope, text, step, kernelUnit, (warning) => warnings.push(warning)),
      metres,
      unit,
      file,
    ),
  }));
}

function readBrep(text: string, file: string, unit: number, fileUnit = unit): Promise<CadFile> {
  const checked = checkedBrep(text, file);
  return withKernel((scope) => {
    const found = bodiesOf(scope, scope.own(scope.oc.BRepToolsWrapper.Read(checked))).map((shape) => ({
      shape,
      names: NAMELESS,
      isMeantSolid: isSolid(scope, shape),
    }));
    return { format: 'BREP', units: [], warnings: [], ...finish(scope, found, fileUnit, unit, file) };
  });
}

/** `metres` is the kernel's unit, and `unit` the model's. */
function finish(
  scope: KernelScope,
  found: FoundBody[],
  metres: number,
  unit: number,
  file: string,
): Pick<CadFile, 'bodies' | 'order'> {
  const scale = metres / unit;
  if (found.length === 0)
    throw new InputError(`${file} holds no solid. Export the volume of the cavity as a solid body.`);
  const isWhole = ({ shape }: FoundBody): boolean =>
    isSolid(scope, shape) && scope.subShapes(shape, 'SHELL').every((shell) => scope.oc.BRep_Tool.IsClosed(shell));
  const whole = found.filter(isWhole);
  const loose = found.filter((body) => !isWhole(body));
  const sewn = sew(
    scope,
    loose.map(({ shape, names }) => ({ shape, name: names.name })),
  );
  const named = ({ shape, sources }: Sewn): FoundBody => ({
    shape,
    names: sharedNames(sources.map((source) => loose[source].names)),
  });
  const opened = sewn.sheets.find(({ sources }) => sources.some((source) => loose[source].isMeantSolid));
  const rimOf = (sheet: TopoDS_Shape): Vec3 => scaled(pointOnRim(scope, sheet) ?? [0, 0, 0], 1000 * metres);
  if (opened)
    throw new InputError(
      `${file} has a solid that is open at ${formatPoint(rimOf(opened.shape))} mm. Repair it in the CAD program.`,
    );
  const count = whole.length + sewn.solids.length + sewn.sheets.length;
  if (count > MOST_BODIES)
    throw new InputError(
      `${file} has ${counted(count, 'body', 'bodies')}, and may have ${MOST_BODIES}. Export only those that the field reaches.`,
    );

  const solids = [...whole, ...sewn.solids.map(named)].map(({ shape, names }, index) => {
    const bounds = tightBounds(scope, shape);
    const label = `${file}: the solid ${names.name ? `"${names.name}"` : index + 1}`;
    checkGaps(scope, shape, WIDEST_GAP * diagonal(bounds), 1000 * metres, label);
    const volume = volumeOf(scope, shape);
    if (!(Math.abs(volume) > 1e-12 * diagonal(bounds) ** 3))
      throw new InputError(`${label} has no volume. Remove it, or export it as a surface.`);
    return { shape: volume > 0 ? shape : scope.own(shape.Reversed()), names, bounds };
  });
  const inner = enclosures(scope, solids);
  const bodies = [
    ...solids.map(
      ({ shape, names, bounds }, i): CadBody => ({
        ...names,
        shape: brepShape(scope, shape, scale, file, bounds),
        encloses: inner[i],
      }),
    ),
    ...sewn.sheets.map(named).map(
      ({ shape, names }): CadBody => ({
        ...names,
        shape: brepShape(scope, shape, scale, file),
        encloses: [],
        rim: rimOf(shape),
      }),
    ),
  ];
  if (!Number.isFinite(diagonal(unite(bodies.map(({ shape }) => shape.bounds)))))
    throw new InputError(`${file} has a face with no bounds. Trim it in the CAD program.`);
  return { bodies, order: [...innerLast(scope, solids), ...[...bodies.keys()].slice(solids.length)] };
}

/** What all the pieces of a sewn body are called. */
function sharedNames([first = NAMELESS, ...others]: BodyNames[]): BodyNames {
  const aliases = first.aliases.filter((alias) => others.every((other) => other.aliases.includes(alias)));
  const [name, part] = (['name', 'part'] as const).map((key) =>
    others.every((other) => other[key] === first[key]) ? first[key] : '',
  );
  return { name: name || (others.length > 0 && aliases[0]) || '', part, aliases };
}

/** The kernel bridges any gap between faces, however wide, by the tolerance of their corners. */
function checkGaps(scope: KernelScope, solid: TopoDS_Shape, widest: number, toMm: number, label: string): void {
  const { BRep_Tool, TopAbs_ShapeEnum, TopoDS } = scope.oc;
  if (BRep_Tool.MaxTolerance(solid, TopAbs_ShapeEnum.TopAbs_VERTEX) <= widest) return;
  const vertices = scope.subShapes(solid, 'VERTEX').map((vertex) => scope.own(TopoDS.Vertex(vertex)));
  const worst = vertices.reduce((a, b) => (BRep_Tool.Tolerance(b) > BRep_Tool.Tolerance(a) ? b : a));
  const [gap, place] = [BRep_Tool.Tolerance(worst) * toMm, scaled(takeVector(BRep_Tool.Pnt(worst)), toMm)];
  throw new InputError(
    `${label} has faces that miss each other by ${Number(gap.toPrecision(2))} mm near ${formatPoint(place)} mm. Repair it in the CAD program, and export it again.`,
  );
}
