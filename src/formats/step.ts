import type { Occt, OcctMesh, OcctNode } from 'occt-import-js';
import { InputError } from '../base/errors.js';
import { nodeProcess } from '../base/platform.js';
import { boundsOf } from '../geometry/bounds.js';
import { importedBody } from '../geometry/imported.js';
import type { Shape } from '../geometry/model.js';
import { IDENTITY } from '../geometry/transform.js';
import { pointAt } from '../geometry/vector.js';
import { checkedEntities } from './step-integrity.js';

/**
 * How far the triangles may stray from the faces, as a share of the file's mean width. Coarse ones are enough to
 * recover exact surfaces from, and fine ones must stand in for the others.
 */
const DEFLECTIONS = { coarse: 5e-4, fine: 1e-4 };
const ANGULAR_DEFLECTION = 0.2;
/** Metres, by the word that a file's header uses. */
const LENGTH_UNITS: Record<string, number> = {
  $: 1,
  KILO: 1e3,
  DECI: 0.1,
  CENTI: 1e-2,
  MILLI: 1e-3,
  MICRO: 1e-6,
  NANO: 1e-9,
  METRE: 1,
  METER: 1,
  CENTIMETRE: 1e-2,
  CENTIMETER: 1e-2,
  MILLIMETRE: 1e-3,
  MILLIMETER: 1e-3,
  INCH: 0.0254,
  FOOT: 0.3048,
  MIL: 2.54e-5,
};

interface StepSolid {
  name: string;
  shape: Extract<Shape, { kind: 'cad' }>;
}

let loading: Promise<Occt> | undefined;

/** Open CASCADE is 8 MB of WebAssembly, so it is loaded only when a STEP file is met. */
async function loadOcct(): Promise<Occt> {
  const { default: load } = await import('occt-import-js');
  const locateFile = (): string => new URL('occt-import-js/dist/occt-import-js.wasm', import.meta.url).href;
  // It would print its remarks on a bad file to standard output.
  return load({ print: () => {}, printErr: () => {}, ...(!nodeProcess && { locateFile }) });
}

/**
 * The solids of a STEP file, in a unit of `unit` metres. A solid that has no name of its own has an empty one.
 * `fileUnit` is the metres in one of the file's numbers, for a file whose header is wrong.
 */
export async function readStep(bytes: Uint8Array, name: string, unit: number, fileUnit?: number): Promise<StepSolid[]> {
  const text = new TextDecoder('latin1').decode(bytes);
  if (text.includes('ISO-10303-21')) checkedEntities(text, name);
  const factor = (1e-3 / unit) * (fileUnit === undefined ? 1 : fileUnit / declaredUnit(text, name));
  const solids = await tessellate(bytes, name, factor, DEFLECTIONS.coarse);
  const faces = solids.flatMap(
    ({ shape }, index) => importedBody(shape, IDENTITY, solids.length > 1 ? `${name}, solid ${index + 1}` : name).faces,
  );
  return faces.some(({ form }) => form === 'faceted') ? tessellate(bytes, name, factor, DEFLECTIONS.fine) : solids;
}

/** Lengths in millimetres are multiplied by `factor`. */
async function tessellate(bytes: Uint8Array, name: string, factor: number, deflection: number): Promise<StepSolid[]> {
  loading ??= loadOcct();
  const occt = await loading.catch((error) => {
    loading = undefined;
    throw error;
  });
  let result: ReturnType<Occt['ReadStepFile']> | undefined;
  try {
    result = occt.ReadStepFile(bytes, {
      linearUnit: 'millimeter',
      linearDeflectionType: 'bounding_box_ratio',
      linearDeflection: deflection,
      angularDeflection: ANGULAR_DEFLECTION,
    });
  } catch {
    // A damaged file can abort the module, which is then of no further use.
    loading = undefined;
  }
  if (!result?.success)
    throw new InputError(`${name} could not be read as a STEP file. Export it again, as AP203 or AP214.`);
  const meshes = result.meshes ?? [];
  if (meshes.every((mesh) => mesh.index.array.length === 0)) {
    throw new InputError(`${name} holds no solid. Export the volume of the cavity as a solid body.`);
  }

  const pointsOf = meshes.map((mesh) => Float64Array.from(mesh.attributes.position.array, (value) => value * factor));
  const { min, max } = boundsOf(
    pointsOf.flatMap((points) => Array.from({ length: points.length / 3 }, (_, i) => pointAt(points, i))),
  );
  const sag = (deflection * (max[0] - min[0] + max[1] - min[1] + max[2] - min[2])) / 3;
  const names = solidNames(result.root, meshes);
  return meshes.flatMap((mesh, index) => {
    const triangles = Int32Array.from(mesh.index.array);
    if (triangles.length === 0) return [];
    const faces = new Int32Array(triangles.length / 3);
    for (const [face, { first, last }] of mesh.brep_faces.entries()) faces.fill(face, first, last + 1);
    return { name: names[index], shape: { kind: 'cad', points: pointsOf[index], triangles, faces, sag } };
  });
}

/** A solid's own name, or else that of the part that it alone makes up. */
function solidNames(root: OcctNode, meshes: OcctMesh[]): string[] {
  const meaningful = (name: string): string =>
    /^(Open CASCADE STEP translator.*|SOLID|COMPOUND)$/.test(name) ? '' : name.trim();
  const names = meshes.map((mesh) => meaningful(mesh.name));
  const nodes = [root];
  for (const node of nodes) {
    if (node.meshes.length === 1) names[node.meshes[0]] ||= meaningful(node.name);
    nodes.push(...node.children);
  }
  return names;
}

function declaredUnit(text: string, name: string): number {
  const entities = text.split(';').filter((entity) => entity.includes('LENGTH_UNIT'));
  // An inch is defined from an SI unit, which the file then holds as well.
  const [word] = [/CONVERSION_BASED_UNIT\s*\(\s*'(\w+)'/, /SI_UNIT\s*\(\s*\.?(\w+|\$)/].flatMap((pattern) =>
    entities.flatMap((entity) => pattern.exec(entity)?.[1] ?? []),
  );
  const metres = LENGTH_UNITS[word?.toUpperCase() ?? 'MILLI'];
  if (!metres)
    throw new InputError(`${name} is in "${word}", a unit that cannot be overridden. Export it in millimetres.`);
  return metres;
}
