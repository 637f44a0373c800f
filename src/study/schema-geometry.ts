import * as z from 'zod';
import { InputError } from '../base/errors.js';
import type { ProfileVertex } from '../geometry/profile.js';
import { flatAxes } from './placement.js';
import { checked, flag, label, section, unitName, type ValueSchemas } from './schema-values.js';
import { listed } from './spelling.js';

const ORIGIN = [0, 0, 0];
const Z_AXIS = [0, 0, 1];
const MOST_COPIES = 1000;

/** `flat` is an axis along which it may have none. */
function hasExtent<Box extends { min: readonly number[]; max: readonly number[] }>(box: Box, flat = -1): Box {
  const axis = box.min.findIndex((low, index) => index !== flat && !(low < box.max[index]));
  if (axis < 0) return box;
  throw new InputError(`max must be above min, but ${'xyz'[axis]} runs from ${box.min[axis]} to ${box.max[axis]}.`);
}

function shapeSchemas({ point, flatPoint, direction, length, positiveLength }: ValueSchemas) {
  const arc = section({
    to: flatPoint.describe('Where the arc ends. It starts at the point before.'),
    center: flatPoint,
    radii: flatPoint.optional().describe("An ellipse's half-axes along the two coordinates."),
    clockwise: flag.optional().describe('Without it the arc goes the shorter way round.'),
  });
  const profile = z
    .array(z.union([flatPoint, arc]))
    .min(1)
    .transform((steps) =>
      steps.map((step): ProfileVertex => {
        if (!('to' in step)) return { point: step };
        const { to, ...arc } = step;
        return { point: to, arc };
      }),
    );
  const base = point.prefault(ORIGIN);
  const axis = direction.describe('From the centre of the base to the centre of the top.');
  const coneRadius = length.pipe(z.number().nonnegative());
  const file = section({
    path: z.string().min(1),
    unit: unitName.optional().describe("The unit of the file's numbers, whatever its header says."),
  });
  return {
    box: section({ min: point, max: point }).transform(checked((box) => hasExtent(box, flatAxes(box)[0]))),
    cylinder: section({ base, axis, radius: positiveLength }),
    cone: section({ base, axis, radius: coneRadius, topRadius: coneRadius.prefault(0) }),
    sphere: section({ center: base, radius: positiveLength }),
    torus: section({
      center: base,
      axis: direction.prefault(Z_AXIS),
      radius: positiveLength.describe('To the middle of the tube.'),
      tubeRadius: positiveLength,
    }),
    revolve: section({
      base,
      axis: direction.prefault(Z_AXIS),
      profile: profile.describe('Points [distance from the axis, distance along it], and arcs.'),
    }),
    extrude: section({ base, axis, profile: profile.describe('Points [x, y] for an axis along z, and arcs.') }),
    file: z
      .union([
        z
          .string()
          .min(1)
          .transform((path) => ({ path })),
        file,
      ])
      .describe('An STL or STEP file.'),
    rectangle: section({ min: flatPoint, max: flatPoint }).transform(checked((rectangle) => hasExtent(rectangle))),
    circle: section({ center: flatPoint.prefault([0, 0]), radius: positiveLength }),
    polygon: z.union([profile, section({ points: profile }).transform(({ points }) => points)]),
    strip: section({ from: flatPoint, to: flatPoint }).describe('A line of metal with no thickness.'),
  };
}

export function geometrySchema(values: ValueSchemas) {
  const { point, direction, angle, positiveLength, count } = values;
  const shapes = shapeSchemas(values);
  const kinds = Object.keys(shapes) as (keyof typeof shapes)[];
  const inSpace = z.union([point, values.flatPoint.transform(([x, y]) => [x, y, 0] as const)]);
  const motion = {
    rotate: section({
      axis: direction.prefault(Z_AXIS),
      angle: angle.describe('Degrees, right-handed about the axis.'),
      through: inSpace.prefault(ORIGIN),
    }).optional(),
    move: inSpace.optional().describe('Applied after "rotate".'),
  };
  const repeat = section({ count: count(1, MOST_COPIES).describe('The original included.'), ...motion }).refine(
    (step) => step.move || step.rotate,
    'needs "move" or "rotate", to say how each copy follows from the one before',
  );
  const entry = section({
    name: label.optional().describe('Names the region and its surface. Shapes may share a name.'),
    metal: flag.optional().describe('Carves the shape out of the volume.'),
    size: positiveLength.optional().describe('The edge length of the mesh in and on this shape.'),
    ...z.object(shapes).partial().shape,
    ...motion,
    repeat: z.union([repeat.transform((step) => [step]), z.array(repeat)]).optional(),
  }).transform(
    checked((entry) => {
      const given = kinds.filter((kind) => entry[kind] !== undefined);
      if (given.length === 0) throw new InputError(`this entry has no shape. Add ${listed(kinds, 'or')}.`);
      if (given.length > 1) throw new InputError(`this entry has ${listed(given)}. Start each shape with its own "-".`);
      const [flat] = entry.box && !entry.metal ? flatAxes(entry.box) : [];
      if (flat === undefined) return entry;
      throw new InputError(
        `this box has no thickness in ${'xyz'[flat]}. Put max above min, or add "metal: true" for a sheet of metal.`,
      );
    }),
  );
  const copies = (entries: z.output<typeof entry>[]) =>
    entries.reduce((sum, { repeat = [] }) => sum + repeat.reduce((all, step) => all * step.count, 1), 0);
  return z
    .array(entry)
    .min(1)
    .transform(
      checked((entries) => {
        if (copies(entries) <= MOST_COPIES) return entries;
        throw new InputError(
          `the geometry has ${copies(entries)} shapes with its repeats, and may have ${MOST_COPIES}.`,
        );
      }),
    );
}
