import type { Draft } from '../workers/messages.js';
import { INITIAL_STATE, type State } from './state.js';

// What outlives a reload. Each tab keeps its own draft, and all tabs share the list of edited studies.

const FORMAT = 1;
const TAB_KEY = 'cavimode.tab';
const STUDIES_KEY = 'cavimode.studies';
const MOST_STUDIES = 40;

export type Session = Pick<State, 'draft' | 'backend' | 'theme' | 'display' | 'servedVersion'>;

export interface KeptStudy extends Draft {
  /** ms since 1970. */
  edited: number;
}

export function isDraft(value: unknown): value is Draft {
  const { name, text } = (value ?? {}) as Partial<Draft>;
  return typeof name === 'string' && typeof text === 'string';
}

// Storage may be switched off, full, or written by a later version. None of that may stop the page.
function read<Content>(storage: 'localStorage' | 'sessionStorage', key: string): Partial<Content> | undefined {
  try {
    const stored = JSON.parse(window[storage].getItem(key) ?? 'null');
    return stored?.format === FORMAT ? stored : undefined;
  } catch {
    return undefined;
  }
}

function write(storage: 'localStorage' | 'sessionStorage', key: string, content: object): boolean {
  try {
    const present = /^\{"format":(\d+)/.exec(window[storage].getItem(key) ?? '');
    if (present && Number(present[1]) > FORMAT) return false;
    window[storage].setItem(key, JSON.stringify({ format: FORMAT, ...content }));
    return true;
  } catch {
    return false;
  }
}

/** This tab's session, or else the last one of any tab. Settings that make no sense are left out. */
export function loadSession(): Omit<Session, 'draft'> & { draft?: Draft } {
  const own = read<Session>('sessionStorage', TAB_KEY);
  const { draft, backend, theme, display } = own ?? read<Session>('localStorage', TAB_KEY) ?? {};
  const defaults: Record<string, unknown> = INITIAL_STATE.display;
  const settings = Object.entries(display ?? {}).filter(
    ([key, value]) =>
      typeof value === typeof defaults[key] && (key !== 'quantity' || /^(E|H|energy)$/.test(`${value}`)),
  );
  return {
    servedVersion: own?.servedVersion,
    draft: isDraft(draft) ? draft : undefined,
    backend: backend === 'cpu' || backend === 'gpu' ? backend : 'auto',
    theme: theme === 'light' || theme === 'dark' ? theme : 'system',
    display: { ...INITIAL_STATE.display, ...Object.fromEntries(settings), plane: null, top: null },
  };
}

/** Returns whether a reload would find it. */
export function saveSession({ draft, backend, theme, display, servedVersion }: Session): boolean {
  const session = { draft, backend, theme, display, servedVersion };
  return [write('sessionStorage', TAB_KEY, session), write('localStorage', TAB_KEY, session)].includes(true);
}

/** The latest first. */
export function keptStudies(): KeptStudy[] {
  const studies = read<{ studies: KeptStudy[] }>('localStorage', STUDIES_KEY)?.studies;
  return Array.isArray(studies) ? studies.filter(isDraft) : [];
}

export function keepStudy(draft: Draft): void {
  const others = keptStudies().filter(({ id }) => id !== draft.id);
  write('localStorage', STUDIES_KEY, { studies: [{ ...draft, edited: Date.now() }, ...others].slice(0, MOST_STUDIES) });
}

export function forgetStudy({ id }: Draft): void {
  write('localStorage', STUDIES_KEY, { studies: keptStudies().filter((study) => study.id !== id) });
}
