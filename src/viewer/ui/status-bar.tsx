import type { JSX } from 'preact';
import type { Phase } from '../../base/progress.js';
import { digits, whole, withUnit } from '../numbers.js';
import type { Job, State } from '../state/state.js';
import { useWatched } from '../state/store.js';

const PHASES: Record<Phase, string> = {
  read: 'reading',
  mesh: 'meshing',
  assemble: 'assembling',
  setup: 'setting up',
  solve: 'iterating',
  certify: 'certifying',
  refine: 'refining',
};

function describeJob({ label, progress }: Job): string {
  if (!progress) return `${label}…`;
  return `${label}: ${progress.iteration === undefined ? `${PHASES[progress.phase]}…` : `iteration ${progress.iteration}`}`;
}

function outcomeOf({ job, solved, draft }: Pick<State, 'job' | 'solved' | 'draft'>): [tone: string, text: string] {
  if (job) return ['busy', describeJob(job)];
  if (!solved) return ['idle', 'Not solved'];
  if (solved.draft.text !== draft.text) return ['warning', 'Changed since it was solved'];
  const { converged, seconds } = solved.result;
  return converged ? ['good', `Solved in ${digits(seconds.total, 2)} s`] : ['warning', 'Not converged'];
}

export function StatusBar(): JSX.Element {
  const { job, model, solved, draft } = useWatched('job', 'model', 'solved', 'draft');
  const [tone, text] = outcomeOf({ job, solved, draft });
  const result = job ? undefined : solved?.result;
  const fraction = job?.progress?.fraction;
  return (
    <footer>
      {job && <progress aria-label="Progress" {...(fraction !== undefined && { value: fraction })} />}
      <span class={`outcome ${tone}`} role="status" aria-busy={job !== null}>
        {text}
      </span>
      {model && (
        <span>
          {whole(result && 'tetrahedra' in result ? result.tetrahedra : model.cells)}{' '}
          {model.dimension === 3 ? 'tetrahedra' : 'triangles'} · order {result?.order ?? model.order} ·{' '}
          {whole(result?.unknowns ?? model.unknowns)} unknowns · needs about {withUnit(model.bytes, 'B', 2)}
        </span>
      )}
      <span class="backend">{result && `${result.backend.toUpperCase()}: ${result.adapter}`}</span>
      {!crossOriginIsolated && (
        <span
          class="warning"
          title="Threads need the headers Cross-Origin-Opener-Policy and Cross-Origin-Embedder-Policy."
        >
          One thread: this page is not cross-origin isolated
        </span>
      )}
      <a href="licenses.html" target="_blank" rel="noopener">
        Licences
      </a>
    </footer>
  );
}
