import type { Device } from './device.js';
import { KERNELS, type KernelName } from './kernels.js';

/** GPUShaderStage.COMPUTE */
const COMPUTE = 4;
/** Enough for the parameters of any kernel. */
export const PARAMETER_WINDOW = 4096;

interface Program {
  module: GPUShaderModule;
  bufferLayout: GPUBindGroupLayout;
  layout: GPUPipelineLayout;
}

function cached<K, V>(cache: Map<K, V>, key: K, create: () => V): V {
  const value = cache.get(key) ?? create();
  cache.set(key, value);
  return value;
}

/** Makes each pipeline and bind group once, when it is first needed. */
export class Pipelines {
  /** Group 0 of every kernel: a movable window on the buffer of parameters. */
  readonly parameterGroup: GPUBindGroup;
  private readonly parameterLayout: GPUBindGroupLayout;
  private readonly absent: GPUBuffer;
  private readonly programs = new Map<KernelName, Program>();
  private readonly pipelines = new Map<string, GPUComputePipeline>();
  private readonly bindGroups = new Map<string, GPUBindGroup>();
  private readonly bufferNumbers = new Map<GPUBuffer | undefined, number>();

  constructor(
    private readonly device: Device,
    parameters: GPUBuffer,
  ) {
    const label = 'parameters';
    this.parameterLayout = device.gpu.createBindGroupLayout({
      label,
      entries: [{ binding: 0, visibility: COMPUTE, buffer: { type: 'uniform', hasDynamicOffset: true } }],
    });
    this.parameterGroup = device.gpu.createBindGroup({
      label,
      layout: this.parameterLayout,
      entries: [{ binding: 0, resource: { buffer: parameters, size: PARAMETER_WINDOW } }],
    });
    this.absent = device.createBuffer('absent input', 0);
  }

  pipeline(kernel: KernelName, span = 1, hasPieces = false): GPUComputePipeline {
    const label = `${kernel}, span ${span}${hasPieces ? ', with pieces' : ''}`;
    return cached(this.pipelines, label, () => {
      const { module, layout } = this.program(kernel);
      const constants = { ...(span > 1 && { SPAN: span }), ...(hasPieces && { HAS_PIECES: 1 }) };
      this.device.counts.pipelines++;
      return this.device.gpu.createComputePipeline({ label, layout, compute: { module, constants } });
    });
  }

  /** Group 1. An input that the dispatch does not read may be undefined. */
  bindGroup(kernel: KernelName, buffers: readonly (GPUBuffer | undefined)[]): GPUBindGroup {
    const numbers = buffers.map((buffer) => cached(this.bufferNumbers, buffer, () => this.bufferNumbers.size));
    const label = `${kernel} ${numbers.join()}`;
    return cached(this.bindGroups, label, () => {
      const entries = buffers.map((buffer = this.absent, binding) => ({ binding, resource: { buffer } }));
      this.device.counts.bindGroups++;
      return this.device.gpu.createBindGroup({ label, layout: this.program(kernel).bufferLayout, entries });
    });
  }

  private program(label: KernelName): Program {
    return cached(this.programs, label, () => {
      const { gpu } = this.device;
      const { sources, access } = KERNELS[label];
      const entries = [...access].map(
        (mode, binding): GPUBindGroupLayoutEntry => ({
          binding,
          visibility: COMPUTE,
          buffer: { type: mode === 'w' ? 'storage' : 'read-only-storage' },
        }),
      );
      const bufferLayout = gpu.createBindGroupLayout({ label, entries });
      return {
        module: gpu.createShaderModule({ label, code: sources.join('\n') }),
        bufferLayout,
        layout: gpu.createPipelineLayout({ label, bindGroupLayouts: [this.parameterLayout, bufferLayout] }),
      };
    });
  }
}
