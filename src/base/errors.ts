/** The user's file, study or option is at fault. The message names the place, the cause and the way out. */
export class InputError extends Error {
  override readonly name: string = 'InputError';
}

/** The problem needs more memory than this machine, WebAssembly or the graphics card offers. */
export class TooLargeError extends InputError {
  override readonly name: string = 'TooLargeError';
}

/** WebGPU is missing, or its device failed or was lost. */
export class GpuError extends Error {
  override readonly name: string = 'GpuError';
}

/** Nothing suggests that the machine has a graphics card, so to do without one needs no remark. */
export class NoCardError extends GpuError {}
