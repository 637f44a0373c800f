import type { Body } from './body.js';
import { wallCurrents } from './currents.js';
import { cutVolume } from './cut.js';
import { traceFieldLines, tubesAlong } from './field-lines.js';
import { choosePlane, placeArrows } from './grids.js';
import { AmplitudeGrid } from './isosurface.js';
import type { Layers, Picture, PlaneSetting, Quantity, View } from './picture.js';
import { AXIS_PLANES, cuttingPlane } from './plane.js';
import { type ModeFields, type Sampler, samplerOf } from './sampler.js';
import { sectionField, sectionGroup, sectionShell } from './section.js';
import { buildShell, coverGroup } from './shell.js';
import { peakOf, type Survey, surveyField } from './survey.js';

interface Field {
  survey: Survey;
  sample: Sampler;
}

const FLAT: PlaneSetting = { ...AXIS_PLANES.z, position: 0.5 };
const FIELD_LAYERS = ['cut', 'arrows', 'lines', 'isosurface', 'currents', 'currentArrows'] as const;

/** Draws one body and its modes. It remembers what it sent, and makes only the layers that a change affects. */
export class Painter {
  private readonly sent = new Map<keyof Layers, string>();
  private readonly kept = new Map<string, { key: string; value: unknown }>();
  private layers: Picture['layers'] = {};
  /** The greatest amplitude on the cut, as a share of the colour range. */
  private cutPeak = 0;

  /** `plane` is the one shown so far. */
  constructor(
    readonly body: Body,
    readonly fields?: ModeFields,
    public plane?: PlaneSetting,
  ) {}

  paint(view: View): Picture {
    const { body, fields } = this;
    const { dimension } = body.mesh;
    const { highlight } = view;
    this.layers = {};
    this.layer('shell', [], () => (dimension === 2 ? sectionShell : buildShell)(body));
    this.layer(
      'highlight',
      highlight && [highlight],
      () => highlight && (dimension === 2 ? sectionGroup : coverGroup)(body, highlight),
    );
    if (!fields) for (const name of FIELD_LAYERS) this.layer(name, null, () => null);
    const scale = fields && this.paintFields(fields, view);
    return { dimension, unit: body.unit, bounds: body.bounds, plane: this.plane ?? FLAT, scale, layers: this.layers };
  }

  private paintFields(fields: ModeFields, view: View): Picture['scale'] {
    const { body } = this;
    const { mode, quantity, focus } = view;
    const zoom = focus?.zoom ?? 1;
    const flat = body.mesh.dimension === 2;
    const { survey, sample } = this.fieldOf(fields, mode, quantity);
    const vector = this.vectorOf(fields, mode, quantity);
    const chosen = (): PlaneSetting => choosePlane(body, survey.centre, sample, this.plane);
    const plane = flat ? FLAT : (view.plane ?? this.keep('plane', [mode, quantity], chosen));
    this.plane = plane;

    const field = [mode, quantity];
    const onPlane = view.cut || flat ? plane : null;
    this.layer('cut', view.cut && [field, plane], () =>
      flat
        ? sectionField(body, fields.order, sample)
        : cutVolume(body, cuttingPlane(plane, body.bounds), fields.order, sample),
    );
    if (this.layers.cut !== undefined) this.cutPeak = this.layers.cut ? peakOf(this.layers.cut) : 0;
    this.layer('arrows', view.arrows && [field, onPlane, focus], () =>
      placeArrows(body, onPlane, vector.sample, focus),
    );
    this.layer('lines', view.lines && [field, zoom], () =>
      tubesAlong(
        this.keep('lines', field, () => traceFieldLines(body, vector.survey, vector.sample)),
        body.diagonal / 560 / zoom,
      ),
    );
    this.layer('isosurface', view.isosurface && !flat && [field, view.level], () => {
      const grid = this.keep('grid', field, () => new AmplitudeGrid(body, sample));
      return grid.surfaceAt(quantity === 'energy' ? Math.sqrt(view.level) : view.level);
    });
    const walls =
      view.currents && !flat
        ? this.keep('currents', [mode], () => wallCurrents(body, fields.order, samplerOf(body, fields, mode, 'H')))
        : undefined;
    // The caller may take a layer's arrays away, so those that are kept go as copies.
    this.layer('currents', walls && [mode], () => structuredClone(walls?.sheet));
    this.layer('currentArrows', walls && view.arrows && [mode], () => structuredClone(walls?.arrows));
    const power = quantity === 'energy' ? 2 : 1;
    return {
      mode,
      quantity,
      top: survey.top ** power,
      peak: Math.max(survey.peak, this.cutPeak * survey.top) ** power,
      currents: walls && { top: walls.top, peak: walls.top * peakOf(walls.sheet) },
      arrowField: vector.name,
      restPhase: vector.survey.strongerHalf === 0 ? 0 : Math.PI / 2,
    };
  }

  /** A quantity scaled to its colour range. */
  private fieldOf(fields: ModeFields, mode: number, quantity: Quantity): Field {
    return this.keep(quantity, [mode], () => {
      const survey = surveyField(this.body, samplerOf(this.body, fields, mode, quantity));
      return { survey, sample: samplerOf(this.body, fields, mode, quantity, 1 / survey.top) };
    });
  }

  /**
   * The field that arrows and lines follow. Energy has no direction, so it takes those of E. A cross-section shows the
   * transverse part, and that of the other field where there is none, as with E at a TM mode's cutoff.
   */
  private vectorOf(fields: ModeFields, mode: number, quantity: Quantity): Field & { name: 'E' | 'H' } {
    const [first, second] = quantity === 'H' ? (['H', 'E'] as const) : (['E', 'H'] as const);
    if (this.body.mesh.dimension === 3) return { ...this.fieldOf(fields, mode, first), name: first };
    const transverse = (name: 'E' | 'H'): Field & { name: 'E' | 'H' } => {
      const sample: Sampler = (cell, barycentric, out) => {
        whole(cell, barycentric, out);
        out[2] = out[5] = 0;
      };
      const whole = this.fieldOf(fields, mode, name).sample;
      return { name, sample, survey: surveyField(this.body, sample) };
    };
    return this.keep('transverse', [mode, first], () => {
      const own = transverse(first);
      return own.survey.readings.some(({ amplitude }) => amplitude > 0.02) ? own : transverse(second);
    });
  }

  /** The value that `make` gave last under this name, unless its inputs have changed. */
  private keep<Value>(name: string, inputs: unknown[], make: () => Value): Value {
    const key = JSON.stringify(inputs);
    if (this.kept.get(name)?.key !== key) this.kept.set(name, { key, value: make() });
    return this.kept.get(name)?.value as Value;
  }

  /** Sends a layer if its inputs have changed. Without inputs it is off. */
  private layer<Name extends keyof Layers>(
    name: Name,
    inputs: unknown[] | false | null | undefined,
    make: () => Layers[Name] | null | undefined,
  ): void {
    const key = inputs ? JSON.stringify(inputs) : '';
    if (this.sent.get(name) === key) return;
    this.sent.set(name, key);
    this.layers[name] = ((inputs && make()) || null) as Picture['layers'][Name];
  }
}
