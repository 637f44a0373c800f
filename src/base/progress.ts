export type Phase = 'read' | 'mesh' | 'assemble' | 'setup' | 'solve' | 'certify' | 'refine';

export interface Progress {
  phase: Phase;
  /** Share of this phase that is done, from 0 to 1, where it can be told. */
  fraction?: number;
  iteration?: number;
  /** Relative residual of each wanted mode, lowest mode first. */
  residuals?: number[];
}

/** How a caller follows and stops long work. */
export interface Observer {
  onProgress?: (progress: Progress) => void;
  onWarning?: (message: string) => void;
  signal?: AbortSignal;
}

function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === 'function') {
      setImmediate(resolve);
      return;
    }
    // Browsers delay nested timers by 4 ms or more; a message arrives at once.
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Reports progress, lets pending events run, and throws the signal's reason if one of them aborted it. */
export async function checkpoint(observer: Observer, progress: Progress): Promise<void> {
  observer.onProgress?.(progress);
  await nextTask();
  observer.signal?.throwIfAborted();
}
