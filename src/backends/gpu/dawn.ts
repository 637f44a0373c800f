import { GpuError } from '../../base/errors.js';

/** An optional dependency. Bundlers do not follow a name that is held in a variable. */
const DAWN_PACKAGE = 'webgpu';
const CHROMIUM_FOLDERS = [
  '/usr/lib/chromium',
  '/usr/lib/chromium-browser',
  '/usr/lib64/chromium-browser',
  '/opt/google/chrome',
  '/snap/chromium/current/usr/lib/chromium-browser',
];
const SWIFTSHADER_MANIFEST = 'vk_swiftshader_icd.json';
/** Of Linux's dlopen. */
const RTLD_NOW = 0x2;
const RTLD_NODELETE = 0x1000;

interface Dawn {
  create(flags: string[]): GPU;
}

/** By backend. They are kept for good: Dawn crashes if one is collected while a callback of its own is still due. */
const instances = new Map<string, GPU>();

/** Linux reaches every card through one of these files, so without them Dawn need not even be loaded. */
function mayHaveCard(node: NodeJS.Process): boolean {
  if (node.platform !== 'linux') return true;
  const { existsSync } = node.getBuiltinModule('node:fs');
  const renderNodes = [128, 129, 130, 131, 132, 133, 134, 135].map((minor) => `/dev/dri/renderD${minor}`);
  return [...renderNodes, '/dev/nvidiactl', '/dev/dxg', '/dev/mali0'].some((file) => existsSync(file));
}

async function loadDawn(): Promise<Dawn> {
  try {
    return await import(/* @vite-ignore */ /* webpackIgnore: true */ DAWN_PACKAGE);
  } catch (error) {
    const reason = (error as Error).message.split('\n')[0];
    throw new GpuError(
      `WebGPU in Node needs the package "${DAWN_PACKAGE}", which did not load (${reason}). Run "npm install ${DAWN_PACKAGE}", or use the cpu backend.`,
    );
  }
}

/** The folder of a Chromium that brings SwiftShader. */
function findSwiftShader(node: NodeJS.Process): string | undefined {
  const { existsSync, realpathSync } = node.getBuiltinModule('node:fs');
  const { dirname, join } = node.getBuiltinModule('node:path');
  const chosen = node.env.CHROMIUM && existsSync(node.env.CHROMIUM) ? [dirname(realpathSync(node.env.CHROMIUM))] : [];
  return [...chosen, ...CHROMIUM_FOLDERS].find((folder) => existsSync(join(folder, SWIFTSHADER_MANIFEST)));
}

/** Dawn asks for the Vulkan loader by name. Where the system has none, Chromium's serves once it is in the process. */
function preloadVulkan(node: NodeJS.Process, folder: string): void {
  try {
    node.dlopen({ exports: {} }, `${folder}/libvulkan.so.1`, RTLD_NOW | RTLD_NODELETE);
  } catch {
    // Node always objects, because the library is no add-on, but RTLD_NODELETE keeps it loaded.
  }
}

/** Drivers read their settings from the environment, while the adapter is being looked for. */
function request(
  node: NodeJS.Process,
  dawn: Dawn,
  backend: 'any' | 'opengles' | 'vulkan',
  options: GPURequestAdapterOptions,
  settings: Record<string, string> = {},
): Promise<GPUAdapter | null> {
  const previous = Object.keys(settings).map((name) => [name, node.env[name]] as const);
  Object.assign(node.env, settings);
  const gpu = instances.get(backend) ?? dawn.create(backend === 'any' ? [] : [`backend=${backend}`]);
  instances.set(backend, gpu);
  const adapter = gpu.requestAdapter(options).catch(() => null);
  for (const [name, value] of previous) {
    if (value === undefined) delete node.env[name];
    else node.env[name] = value;
  }
  return adapter;
}

/** The adapters that Node can reach, best first. */
export async function* dawnAdapters(node: NodeJS.Process, software: boolean): AsyncGenerator<GPUAdapter | null> {
  const lookForCard = mayHaveCard(node);
  if (!lookForCard && !software) return;
  const dawn = await loadDawn();
  if (lookForCard) yield request(node, dawn, 'any', { powerPreference: 'high-performance' });
  if (!software || node.platform !== 'linux') return;
  // Dawn refuses Mesa's Vulkan driver, but takes llvmpipe through OpenGL ES.
  const platform = { EGL_PLATFORM: node.env.EGL_PLATFORM ?? 'surfaceless' };
  yield request(node, dawn, 'opengles', { featureLevel: 'compatibility' }, platform);
  const folder = findSwiftShader(node);
  if (!folder) return;
  preloadVulkan(node, folder);
  const manifest = `${folder}/${SWIFTSHADER_MANIFEST}`;
  yield request(node, dawn, 'vulkan', {}, { VK_ICD_FILENAMES: manifest, VK_DRIVER_FILES: manifest });
}
