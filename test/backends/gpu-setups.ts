import type { GpuOptions } from '../../src/backends/gpu/gpu-backend.js';

const rows = { sparse: 'rows', dense: 'rows' } as const;
const coalesced = { sparse: 'coalesced', dense: 'coalesced' } as const;
/** Segments of 256 rows, and dispatches that fold from the fourth group on. */
const tightLimits = { bindingLimit: 2 ** 14, groupLimit: 3 };

export const gpuSetups: Record<string, GpuOptions> = {
  'a thread a row': { software: true, variants: rows },
  coalesced: { software: true, variants: coalesced },
  'a thread a row, under tight limits': { software: true, variants: rows, ...tightLimits },
  'coalesced, under tight limits': { software: true, variants: coalesced, ...tightLimits },
};
