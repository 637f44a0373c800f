import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { update, useWatched } from '../state/store.js';
import { Tabs } from './controls.js';
import { MaterialsForm } from './materials-form.js';
import { Parameters } from './parameters.js';
import { SolverForm } from './solver-form.js';

const TABS = ['Study', 'Materials and walls'];

export function StudyPanel(): JSX.Element {
  const { studyTab, fault, draft } = useWatched('studyTab', 'fault', 'draft');
  const editor = useRef<HTMLDivElement>(null);
  const goToFault = useRef<() => void>(null);
  useEffect(() => {
    import('./code-editor.js').then(({ mountEditor }) => {
      goToFault.current = mountEditor(editor.current as HTMLElement);
    });
  }, []);
  const showFault = (): void => {
    update({ studyTab: TABS[0] });
    requestAnimationFrame(() => goToFault.current?.());
  };
  return (
    <section class="study" aria-label="Study">
      <div class="heading">
        <Tabs label="Study" names={TABS} chosen={studyTab} onChange={(name) => update({ studyTab: name })} />
        <span class="file-name muted" title={draft.name}>
          {draft.name}
        </span>
      </div>
      <div ref={editor} class="editor" role="tabpanel" hidden={studyTab !== TABS[0]} />
      {studyTab === TABS[1] && <MaterialsForm />}
      <div aria-live="polite">
        {fault && (
          <button type="button" class="fault" onClick={showFault}>
            {fault.message}
          </button>
        )}
      </div>
      <Parameters key={draft.id} />
      <SolverForm />
    </section>
  );
}
