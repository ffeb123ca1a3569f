/** What wgpu does not do for itself in a browser. These wrap the worker's own WebGPU objects. */

import { faultOf } from "../messages";

/** An adapter or a device that takes longer than this is taken never to come. */
const PATIENCE_SECONDS = 10;
/** The label that `src/gpu/pipelines.rs` gives a pipeline that it will wait for, and then ask for again. */
const AHEAD = "ahead";

export interface GpuWatcher {
  /** Whether WebGPU is at work, as it is while an adapter is sought and once a device has been asked for. */
  onUse?(isUsed: boolean): void;
  /** Why there is no adapter or device. wgpu keeps the reason to itself. */
  onRefusal?(reason: string): void;
  onCompile?(): void;
}

export const gpuWatcher: GpuWatcher = {};

let silence: Error | null = null;

/** After one request has gone unanswered, the next is not waited for. */
async function answered<T>(what: string, ask: () => Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => {
      silence = new Error(`no ${what} came within ${PATIENCE_SECONDS} s`);
      reject(silence);
    }, 1000 * PATIENCE_SECONDS);
  });
  try {
    if (silence) throw silence;
    return await Promise.race([ask(), deadline]);
  } catch (thrown) {
    gpuWatcher.onRefusal?.(`WebGPU could not start: ${faultOf(thrown).message}`);
    throw thrown;
  } finally {
    clearTimeout(timer);
  }
}

/** wgpu names every limit that it knows, and a browser refuses one that it does not (wgpu issue 8748). */
function knownLimits(adapter: GPUAdapter, { requiredLimits = {} }: GPUDeviceDescriptor): typeof requiredLimits {
  return Object.fromEntries(Object.entries(requiredLimits).filter(([name]) => name in adapter.limits));
}

/** wgpu has only the call that compiles at once, which holds up all that the browser draws meanwhile. */
function compileInBackground(device: GPUDevice): void {
  const compileNow = device.createComputePipeline.bind(device);
  const compiled = new WeakMap<GPUShaderModule, GPUComputePipeline>();
  device.createComputePipeline = (descriptor): GPUComputePipeline => {
    const { module } = descriptor.compute;
    if (descriptor.label !== AHEAD) return compiled.get(module) ?? compileNow(descriptor);
    gpuWatcher.onCompile?.();
    // One that fails is compiled again when it is asked for, and the device then reports why.
    const done = device.createComputePipelineAsync(descriptor).then(
      (pipeline) => compiled.set(module, pipeline),
      () => undefined,
    );
    module.getCompilationInfo = () => done.then(() => ({ messages: [] }));
    return {} as GPUComputePipeline;
  };
}

/** What a canvas last threw. wgpu reports any such thing as a lost surface. */
export let canvasFault: string | null = null;

function noteCanvasFaults(): void {
  for (const name of ["configure", "getCurrentTexture"] as const) {
    const method = GPUCanvasContext.prototype[name];
    function noting(this: GPUCanvasContext, ...words: unknown[]): unknown {
      try {
        return Reflect.apply(method, this, words);
      } catch (thrown) {
        canvasFault = faultOf(thrown).message;
        throw thrown;
      }
    }
    Reflect.set(GPUCanvasContext.prototype, name, noting);
  }
}

export function wrapWebGpu(): void {
  const { gpu } = navigator as Partial<Navigator>;
  if (!gpu) return;
  noteCanvasFaults();
  const requestAdapter = gpu.requestAdapter.bind(gpu);
  gpu.requestAdapter = async (options): Promise<GPUAdapter | null> => {
    gpuWatcher.onUse?.(true);
    const adapter = await answered("adapter", () => requestAdapter(options)).finally(() => gpuWatcher.onUse?.(false));
    if (!adapter) return null;
    const requestDevice = adapter.requestDevice.bind(adapter);
    adapter.requestDevice = async (descriptor = {}): Promise<GPUDevice> => {
      gpuWatcher.onUse?.(true);
      const requiredLimits = knownLimits(adapter, descriptor);
      const device = await answered("device", () => requestDevice({ ...descriptor, requiredLimits }));
      compileInBackground(device);
      return device;
    };
    return adapter;
  };
}
