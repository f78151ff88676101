export interface Adapter {
  kind: 'hardware' | 'software' | 'none';
  /** Blank where the browser withholds it. */
  name: string;
}

/** What WebGPU offers here, without loading TensorFlow.js. */
export async function findAdapter(): Promise<Adapter> {
  const adapter = await globalThis.navigator?.gpu
    ?.requestAdapter({ powerPreference: 'high-performance' })
    .catch(() => null);
  if (!adapter) return { kind: 'none', name: '' };
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const name = info.description || [info.vendor, info.architecture].join(' ').trim();
  const isSoftware = info.isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|software|warp/i.test(name);
  return { kind: isSoftware ? 'software' : 'hardware', name };
}
