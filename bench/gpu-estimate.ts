/** What a solve asked of its device, which is the same on any adapter, and how long the processor worked on it. */
export interface Traffic {
  bytes: number;
  dispatches: number;
  readBacks: number;
  hostSeconds: number;
}

/** Peak bytes a second: about those of integrated, mid-range and high-end graphics. */
export const MODEL_CARDS = [60e9, 360e9, 1000e9];

// Assumptions, none of them measured.
const SHARE_OF_PEAK = 0.4;
const DISPATCH_SECONDS = 10e-6;
const READ_BACK_SECONDS = 2e-3;

export const MODEL_NOTE =
  `The counted bytes at ${100 * SHARE_OF_PEAK} % of a card's peak bandwidth, ${1e6 * DISPATCH_SECONDS} µs a dispatch ` +
  `and ${1e3 * READ_BACK_SECONDS} ms a read-back, all three assumed, plus the time that the processor took here.`;

export function estimateSeconds({ bytes, dispatches, readBacks, hostSeconds }: Traffic, bandwidth: number): number {
  return (
    hostSeconds + bytes / (SHARE_OF_PEAK * bandwidth) + dispatches * DISPATCH_SECONDS + readBacks * READ_BACK_SECONDS
  );
}
