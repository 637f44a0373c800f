import { GpuError, NoCardError } from '../../base/errors.js';
import { nodeProcess } from '../../base/platform.js';
import { dawnAdapters, whyCardIsUnseen } from './dawn.js';

export interface OpenAdapter {
  device: GPUDevice;
  /** For people. That of a software adapter ends in "(software)". */
  name: string;
  isSoftware: boolean;
}

/** llvmpipe does not call itself a fallback adapter, so names count too. */
const SOFTWARE_ADAPTERS: [RegExp, string][] = [
  [/swiftshader/i, 'SwiftShader'],
  [/llvmpipe|lavapipe/i, 'llvmpipe'],
  [/softpipe/i, 'softpipe'],
  [/\bwarp\b|basic.render/i, 'WARP'],
];

type AdapterInfo = Pick<GPUAdapterInfo, 'vendor' | 'architecture' | 'device' | 'description' | 'isFallbackAdapter'>;

export function describeAdapter(info: AdapterInfo): { name: string; isSoftware: boolean } {
  const { vendor, architecture, device, description } = info;
  const known = SOFTWARE_ADAPTERS.find(([pattern]) => pattern.test([architecture, device, description].join(' ')));
  // Dawn spells the model in `device`, with dashes. A browser leaves it empty or gives a number, and may describe it.
  const model = /^(0x[\da-f]+)?$/i.test(device) ? description : device.replaceAll('-', ' ').trim();
  const name = known?.[1] ?? (model || `${vendor} ${architecture}`.trim() || 'an unnamed adapter');
  const isSoftware = known !== undefined || info.isFallbackAdapter === true;
  return { name: isSoftware ? `${name} (software)` : name, isSoftware };
}

async function* browserAdapters(software: boolean): AsyncGenerator<GPUAdapter | null> {
  const gpu = globalThis.navigator?.gpu;
  if (!gpu)
    throw new NoCardError(
      'This browser offers no WebGPU here. It needs a recent browser, and a page served over HTTPS or from localhost. Use the cpu backend.',
    );
  yield gpu.requestAdapter({ powerPreference: 'high-performance' });
  if (!software) return;
  yield gpu.requestAdapter({ featureLevel: 'compatibility' });
  yield gpu.requestAdapter({ forceFallbackAdapter: true });
}

function requestDevice(adapter: GPUAdapter): Promise<GPUDevice> {
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  return adapter.requestDevice({
    label: 'cavimode',
    defaultQueue: { label: 'cavimode' },
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
  });
}

/** Opens a graphics card or, if `software` allows it and there is none, a software adapter. */
export async function openAdapter(software: boolean): Promise<OpenAdapter> {
  let refusal: string | undefined;
  for await (const adapter of nodeProcess ? dawnAdapters(nodeProcess, software) : browserAdapters(software)) {
    if (!adapter) continue;
    const { name, isSoftware } = describeAdapter(adapter.info);
    if (isSoftware && !software) continue;
    try {
      return { device: await requestDevice(adapter), name, isSoftware };
    } catch (error) {
      refusal ??= `WebGPU could not open ${name} (${(error as Error).message}). Use the cpu backend.`;
    }
  }
  if (refusal) throw new GpuError(refusal);
  const unseen = nodeProcess && whyCardIsUnseen(nodeProcess);
  if (unseen) throw new GpuError(`${unseen}, or use the cpu backend.`);
  if (!software) throw new NoCardError('WebGPU found no graphics card. Use the cpu backend.');
  const remedy = nodeProcess
    ? "Install your card's driver, or for a software adapter on Linux either Chromium or Mesa (Debian: libegl1 libgles2 libegl-mesa0)"
    : "Switch on the browser's graphics acceleration";
  throw new GpuError(`WebGPU found no adapter. ${remedy}, or use the cpu backend.`);
}
