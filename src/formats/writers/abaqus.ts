import { pointAt } from '../../geometry/vector.js';
import { vtkSimplex } from '../vtk-types.js';
import { ByteSink } from './byte-sink.js';
import { groupsOf, nodeText, reordered, type WrittenMesh } from './elements.js';
import type { Naming } from './names.js';

/** The straight and the quadratic element, whose nodes are in VTK's order. */
const TYPES = { line: ['T3D2', 'T3D3'], triangle: ['CPS3', 'CPS6'], tetrahedron: ['C3D4', 'C3D10'] };
const NUMBERS_A_LINE = 16;
/** CalculiX reads no more characters of a number, and so would take 6.123233995736766e-17 for 0.612. */
const LONGEST_NUMBER = 20;

/** A name has 80 characters with its quotes. A comma ends it in CalculiX, and a point parts an instance from its set. */
export const ABAQUS_NAMING: Naming = { forbidden: /[",.\p{Cc}\p{Cs}]/gu, longest: 78, ignoresCase: true };

/** With 13 digits at least. */
function numberText(value: number): string {
  let text = String(value);
  for (let decimals = 15; text.length > LONGEST_NUMBER; decimals--) text = value.toExponential(decimals);
  return text;
}

/** Takes a straight or quadratic mesh. Each group becomes an element set. */
export function writeAbaqus({ points, cells, facets }: WrittenMesh): Uint8Array {
  const sink = new ByteSink();
  sink.line('*HEADING\nWritten by cavimode\n*NODE');
  for (let point = 0; point < points.length / 3; point++)
    sink.line(`${point + 1}, ${pointAt(points, point).map(numberText).join(', ')}`);
  const sets = new Map<string, number[]>();
  let number = 0;
  for (const elements of [cells, facets].filter(({ nodes }) => nodes.length > 0)) {
    const { shape, degree, nodesEach, combinations, combinationOf } = elements;
    const { type } = vtkSimplex(shape, degree);
    // A quadratic line has its middle node second.
    if (shape === 'line') type.points.sort(([a], [b]) => a - b);
    const nodes = reordered(elements.nodes, type);
    const members = new Map(groupsOf(elements).map((group) => [group, [] as number[]]));
    sink.line(`*ELEMENT, TYPE=${TYPES[shape][degree - 1]}`);
    for (const [element, index] of combinationOf.entries()) {
      sink.line(`${++number}, ${nodeText(nodes, nodesEach, element, ', ')}`);
      for (const group of combinations[index]) members.get(group)?.push(number);
    }
    for (const [{ id, name }, numbers] of members) {
      const label = name ?? `${elements === cells ? 'region' : 'surface'}${id}`;
      sets.set(label, (sets.get(label) ?? []).concat(numbers));
    }
  }
  for (const [name, numbers] of sets) {
    sink.line(`*ELSET, ELSET=${/^[\w-]+$/.test(name) ? name : `"${name}"`}`);
    for (let at = 0; at < numbers.length; at += NUMBERS_A_LINE)
      sink.line(numbers.slice(at, at + NUMBERS_A_LINE).join(', '));
  }
  return sink.finish();
}
