import type { Vec3 } from '../../src/geometry/vector.js';

interface Body {
  name?: string;
  min: Vec3;
  max: Vec3;
  /** Makes it a surface of these of its sides: xmin, xmax, ymin and so on, from 0. */
  sides?: number[];
}

export interface Part {
  name: string;
  bodies?: Body[];
  /** `x` is where the part's x axis points. */
  holds?: { part: Part; instance?: string; at?: Vec3; x?: Vec3 }[];
  inInches?: boolean;
}

const SIDES = ['0462', '1375', '0154', '2673', '0231', '4576'];

/** A STEP file of boxes, with the product structure that CAD programs write. Names are given as they stand in it. */
export function stepText(root: Part, extra = ''): string {
  const lines: string[] = [];
  const add = (body: string): string => `#${10 * lines.push(`#${10 * (lines.length + 1)} = ${body} ;`)}`;
  const triple = (type: string, values: readonly number[]): string =>
    add(`${type} ( 'NONE', ( ${values.map((value) => value.toFixed(9))} ) )`);
  const frame = (at: Vec3, z: readonly number[], x?: Vec3): string =>
    add(
      `AXIS2_PLACEMENT_3D('',${triple('CARTESIAN_POINT', at)},${triple('DIRECTION', z)},${x ? triple('DIRECTION', x) : '$'})`,
    );
  const application = add("APPLICATION_CONTEXT('automotive design')");
  const millimetre = add('( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )');
  const radian = add('( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) )');
  const measure = add(`LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),${millimetre})`);
  const inch = add(
    `( CONVERSION_BASED_UNIT('INCH',${measure}) LENGTH_UNIT() NAMED_UNIT(${add('DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.)')}) )`,
  );

  const bodyOf = ({ name = '', min, max, sides }: Body): string => {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map(
      (i): Vec3 => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]],
    );
    const points = corners.map((corner) => triple('CARTESIAN_POINT', corner));
    const faces = (sides ?? [0, 1, 2, 3, 4, 5]).map((side) => {
      const loop = [...SIDES[side]].map(Number);
      const normal = [0, 1, 2].map((axis) => (axis === side >> 1 ? 2 * (side % 2) - 1 : 0));
      const bound = add(`FACE_OUTER_BOUND('',${add(`POLY_LOOP('',(${loop.map((i) => points[i])}))`)},.T.)`);
      return add(`FACE_SURFACE('',(${bound}),${add(`PLANE('',${frame(corners[loop[0]], normal)})`)},.T.)`);
    });
    if (sides) return add(`SHELL_BASED_SURFACE_MODEL('${name}',(${add(`OPEN_SHELL('',(${faces}))`)}))`);
    return add(`FACETED_BREP ( '${name}', ${add(`CLOSED_SHELL('',(${faces}))`)} )`);
  };

  const written = new Map<Part, { definition: string; shape: string; origin: string }>();
  const write = (part: Part): { definition: string; shape: string; origin: string } => {
    const known = written.get(part);
    if (known) return known;
    const { name, bodies = [], holds = [], inInches } = part;
    const context = add(
      `( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNIT_ASSIGNED_CONTEXT((${inInches ? inch : millimetre},${radian})) REPRESENTATION_CONTEXT('','3D') )`,
    );
    const product = add(`PRODUCT('${name}','${name}','',(${add(`PRODUCT_CONTEXT('',${application},'mechanical')`)}))`);
    const formation = add(`PRODUCT_DEFINITION_FORMATION_WITH_SPECIFIED_SOURCE('ANY','',${product},.NOT_KNOWN.)`);
    const definition = add(
      `PRODUCT_DEFINITION('design','',${formation},${add(`PRODUCT_DEFINITION_CONTEXT('part definition',${application},'design')`)})`,
    );
    const origin = frame([0, 0, 0], [0, 0, 1], [1, 0, 0]);
    const places = holds.map(({ at = [0, 0, 0], x = [1, 0, 0] }) => frame(at, [0, 0, 1], x));
    const shape = add(`SHAPE_REPRESENTATION('${name}',(${[origin, ...places]}),${context})`);
    add(`SHAPE_DEFINITION_REPRESENTATION(${add(`PRODUCT_DEFINITION_SHAPE('','',${definition})`)},${shape})`);
    for (const type of ['FACETED_BREP', 'MANIFOLD_SURFACE']) {
      const items = bodies.filter(({ sides }) => !sides === (type === 'FACETED_BREP')).map(bodyOf);
      if (items.length > 0)
        add(
          `SHAPE_REPRESENTATION_RELATIONSHIP('','',${shape},${add(`${type}_SHAPE_REPRESENTATION('',(${items}),${context})`)})`,
        );
    }
    for (const [index, { part: inner, instance = `NAUO${index + 1}` }] of holds.entries()) {
      const held = write(inner);
      const usage = add(
        `NEXT_ASSEMBLY_USAGE_OCCURRENCE('${index}','${instance}','',${definition},${held.definition},$)`,
      );
      const motion = add(`ITEM_DEFINED_TRANSFORMATION('','',${held.origin},${places[index]})`);
      const relation = add(
        `( REPRESENTATION_RELATIONSHIP('','',${held.shape},${shape}) REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion}) SHAPE_REPRESENTATION_RELATIONSHIP() )`,
      );
      add(`CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${relation},${add(`PRODUCT_DEFINITION_SHAPE('','',${usage})`)})`);
    }
    written.set(part, { definition, shape, origin });
    return { definition, shape, origin };
  };
  write(root);
  const header =
    "FILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\nFILE_SCHEMA(('AUTOMOTIVE_DESIGN'));";
  return `ISO-10303-21;\nHEADER;\n${header}\nENDSEC;\nDATA;\n${lines.join('\n')}\n${extra}ENDSEC;\nEND-ISO-10303-21;\n`;
}
