import { transfer } from 'comlink';
import { whole, withUnit } from '../numbers.js';
import { fieldWorker } from '../workers/connect.js';
import { type Draft, faultOf, type Model, type SolveRequest } from '../workers/messages.js';
import { buffersIn } from '../workers/serve.js';
import { attachedFiles } from './attachments.js';
import { editSettings } from './drafts.js';
import { type JobContext, runJob, showFault } from './jobs.js';
import { state, update } from './store.js';

/** How much a study may take before the user is asked, by how the solve came about. */
const ALLOWANCES = {
  /** A link or a reload. */
  unasked: { cells: 50_000, bytes: 400e6 },
  asked: { cells: 1_000_000, bytes: 1.5e9 },
  confirmed: { cells: undefined, bytes: Infinity },
};

export interface SolveOptions {
  consent?: keyof typeof ALLOWANCES;
  /** Hz. Shows a guide's modes at one point of its dispersion diagram. */
  frequency?: number;
  /** A draft that is not yet the present one, and what makes it so once its file has proved readable. */
  trial?: { draft: Draft; bareFile: string; adopt(): void };
}

export async function requestOf(draft: Draft): Promise<SolveRequest> {
  return { draft, files: await attachedFiles(draft.files), backend: state.backend };
}

export function describeSize({ dimension, cells, unknowns, bytes }: Model): string {
  const memory = withUnit(bytes, 'B', 2);
  return `${whole(cells)} ${dimension === 3 ? 'tetrahedra' : 'triangles'}, ${whole(unknowns)} unknowns, about ${memory}`;
}

function objection(model: Model, consent: keyof typeof ALLOWANCES): string | undefined {
  if (model.bytes > ALLOWANCES[consent].bytes) return `This study is large: ${describeSize(model)} of memory.`;
  if (consent !== 'unasked' || model.openEnded.length === 0) return undefined;
  return `This study sets ${model.openEnded.join(' and ')}, so it may run long. It starts from ${describeSize(model)}.`;
}

async function showSolution({ solver, isOver }: JobContext, draft: Draft, keepDiagram: boolean): Promise<void> {
  const solution = await solver.solve();
  if (isOver()) return;
  const { fields: _, assigned, ...report } = solution;
  const title = assigned.study.title ?? draft.name;
  const mode = Math.max(0, Math.min(state.display.mode, report.result.modes.length - 1));
  const dispersion = report.kind === 'guide' ? report.result.points : undefined;
  if (dispersion && !state.dispersion) update({ plotTab: 'Dispersion' });
  if (!keepDiagram) update({ dispersion: dispersion ?? null });
  // Not awaited: the worker takes its calls in order, so the state and the next picture always agree.
  fieldWorker.showSolution(transfer(solution, buffersIn([assigned, solution.fields]))).catch(showFault);
  update({ solved: { ...report, draft, title }, edition: state.edition + 1, display: { ...state.display, mode } });
}

/** Meshes and solves the draft. The result on show stays until there is something to replace it. */
export function solveDraft({ consent = 'asked', trial, frequency }: SolveOptions = {}): Promise<void> {
  const draft = trial?.draft ?? state.draft;
  const ask = (text: string): void =>
    update({ question: { text, proceed: () => solveDraft({ consent: 'confirmed', frequency }) } });
  return runJob('Solving', async (context) => {
    const { solver, isOver } = context;
    try {
      const request = { ...(await requestOf(draft)), bareFile: trial?.bareFile, frequency };
      const model = await solver.prepare(request, ALLOWANCES[consent].cells);
      const assigned = state.solved?.draft.id === draft.id ? undefined : await solver.mesh();
      if (isOver()) return;
      trial?.adopt();
      update({ model, comparison: null, ...(state.draft === draft && { fault: null }) });
      if (assigned) {
        fieldWorker.showMesh(transfer(assigned, buffersIn(assigned))).catch(showFault);
        update({ solved: null, dispersion: null, residuals: [], edition: state.edition + 1, points: [], line: null });
      }
      const reason = objection(model, consent);
      if (reason) ask(reason);
      else await showSolution(context, draft, frequency !== undefined && state.solved?.draft === draft);
    } catch (error) {
      const fault = faultOf(error);
      if (isOver()) return;
      if (fault.tooLarge && consent === 'unasked') {
        const proceed = (): Promise<void> => solveDraft();
        update({ question: { text: 'This study asks for a fine mesh, so it was not started.', proceed } });
        return;
      }
      if (fault.place && state.draft === draft) update({ fault });
      throw fault;
    }
  });
}

/** Changes the study as a form does, and solves it. */
export function applySettings(...settings: Parameters<typeof editSettings>): void {
  editSettings(...settings);
  solveDraft();
}
