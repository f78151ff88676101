export interface Adapter {
  kind: 'hardware' | 'software' | 'none';
  name: string;
}

/** What WebGPU offers here, without loading TensorFlow.js. */
export async function findAdapter(): Promise<Adapter> {
  const adapter = await globalThis.navigator?.gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) return { kind: 'none', name: '' };
  const { vendor, architecture, description, isFallbackAdapter } = adapter.info;
  const name = description || `${vendor} ${architecture}`.trim();
  const isSoftware = isFallbackAdapter || /swiftshader|llvmpipe|lavapipe|software|warp/i.test(name);
  return { kind: isSoftware ? 'software' : 'hardware', name };
}
