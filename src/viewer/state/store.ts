import { useLayoutEffect, useReducer } from 'preact/hooks';
import { INITIAL_STATE, type State } from './state.js';

/** Read it freely, and change it only through `update`. */
export const state: Readonly<State> = { ...INITIAL_STATE };

const watchers = new Set<{ keys: (keyof State)[]; react: () => void }>();

export function update(changes: Partial<State>): void {
  const changed = (Object.keys(changes) as (keyof State)[]).filter((key) => changes[key] !== state[key]);
  Object.assign(state, changes);
  for (const { keys, react } of [...watchers]) if (keys.some((key) => changed.includes(key))) react();
}

/** Calls `react` after each change to one of the keys, until the returned function is called. */
export function watch(keys: (keyof State)[], react: () => void): () => void {
  const watcher = { keys, react };
  watchers.add(watcher);
  return () => watchers.delete(watcher);
}

/** The given parts of the state. The component is drawn again when one of them changes. */
export function useWatched<Key extends keyof State>(...keys: Key[]): Pick<State, Key> {
  const [, redraw] = useReducer<number, void>((count) => count + 1, 0);
  useLayoutEffect(() => watch(keys, redraw), []);
  return state;
}
