import { expose } from 'comlink';
import { faultOf } from './messages.js';

/** Offers functions to the page. They fail with a Fault, because an Error would lose its place on the way. */
export function serve(calls: Record<string, (...values: never[]) => unknown>): void {
  const guarded = Object.entries(calls).map(([name, call]) => [
    name,
    async (...values: never[]) => {
      try {
        return await call(...values);
      } catch (error) {
        throw faultOf(error);
      }
    },
  ]);
  expose(Object.fromEntries(guarded));
}

/** The buffers of all typed arrays in a value, so that a message can move them instead of copying. */
export function buffersIn(value: unknown): ArrayBuffer[] {
  if (ArrayBuffer.isView(value)) return [value.buffer as ArrayBuffer];
  return value && typeof value === 'object' ? [...new Set(Object.values(value).flatMap(buffersIn))] : [];
}
