import { transfer } from 'comlink';
import type { Vec3 } from '../../geometry/vector.js';
import type { AssignedMesh } from '../../study/assign.js';
import { isCrossSection } from '../../study/guide-request.js';

import { filesNamed, openStudy } from '../../study/open.js';
import type { DispersionPoint } from '../../waveguide/problem.js';
import { Body } from '../picture/body.js';
import { Painter } from '../picture/painter.js';
import type { Picture, View } from '../picture/picture.js';
import { type Probe, probe } from '../picture/probe.js';
import type { Draft, Outline, Solution } from './messages.js';
import { modeFieldsOf } from './mode-fields.js';
import { buffersIn, serve } from './serve.js';

let painter: Painter;
let solution: Solution | undefined;

const presentMode = (mode: number): number => Math.max(0, Math.min(mode, (solution?.result.modes.length ?? 0) - 1));

const calls = {
  async inspect({ name, text }: Draft): Promise<Outline> {
    const open = await openStudy({ name, content: text });
    const { geometry: _, ...settings } = open.study;
    return { ...settings, parameters: open.parameters, files: filesNamed(open.study), isGuide: isCrossSection(open) };
  },

  showMesh(assigned: AssignedMesh): void {
    solution = undefined;
    painter = new Painter(new Body(assigned));
  },

  showSolution(solved: Solution, isNew: boolean): void {
    // An edit of the study on show keeps its plane.
    const plane = isNew ? undefined : painter.plane;
    solution = solved;
    painter = new Painter(
      new Body(solved.assigned),
      solved.result.modes.length > 0 ? modeFieldsOf(solved) : undefined,
      plane,
    );
  },

  paint(view: View): Picture {
    const picture = painter.paint({ ...view, mode: presentMode(view.mode) });
    return transfer(picture, buffersIn(picture.layers));
  },

  /** The field at each point, or null outside the mesh. */
  probe(mode: number, points: Vec3[]): (Probe | null)[] {
    const { body, fields } = painter;
    return points.map((point) => (fields ? probe(body, fields, presentMode(mode), point) : null));
  },

  async file(extension: 'json' | 'csv' | 'vtu'): Promise<Blob> {
    const { fileOf } = await import('./files.js');
    return fileOf(solution as Solution, extension);
  },

  async dispersionFile(points: DispersionPoint[]): Promise<Blob> {
    const { dispersionCsv } = await import('../../study/guide-outputs.js');
    return new Blob([dispersionCsv(points)], { type: 'text/csv' });
  },
};

export type FieldWorker = typeof calls;
serve(calls);
