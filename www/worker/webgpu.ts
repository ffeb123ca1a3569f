/** The two things that wgpu has no means for in a browser. `src/gpu/` calls all but the first function. */

import { tell } from "./keeper";

/** wgpu names every limit that it knows, and a browser refuses one that it does not. */
export function leaveOutUnknownLimits(): void {
  if (!("GPUAdapter" in globalThis)) return;
  const { requestDevice } = GPUAdapter.prototype;
  GPUAdapter.prototype.requestDevice = function (this: GPUAdapter, descriptor = {}): Promise<GPUDevice> {
    const known = Object.entries(descriptor.requiredLimits ?? {}).filter(([name]) => name in this.limits);
    return requestDevice.call(this, { ...descriptor, requiredLimits: Object.fromEntries(known) });
  };
}

/** WebGPU is at work while an adapter or a device is sought, and once there is a device. */
export function noteGpuUse(usesGpu: boolean): void {
  tell({ usesGpu });
}

export const compiler: { onStart?(): void } = {};

/** `types` are those of a run's buffers. The second group has a dispatch's call. */
export function compileInBackground(
  device: GPUDevice,
  code: string,
  types: GPUBufferBindingType[],
): Promise<GPUComputePipeline> {
  const group = (own: GPUBufferBindingType[]): GPUBindGroupLayout =>
    device.createBindGroupLayout({
      entries: own.map((type, binding) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } })),
    });
  compiler.onStart?.();
  return device.createComputePipelineAsync({
    layout: device.createPipelineLayout({ bindGroupLayouts: [group(types), group(["uniform"])] }),
    compute: { module: device.createShaderModule({ code }) },
  });
}

/** wgpu takes only a pipeline that it has asked for, so its next request is answered with this one. */
export function handOver(device: GPUDevice, pipeline: GPUComputePipeline): void {
  device.createComputePipeline = (): GPUComputePipeline => {
    Reflect.deleteProperty(device, "createComputePipeline");
    return pipeline;
  };
}
