import { readFileSync } from 'node:fs';

const SUFFIX = '?assembly';
const compiled = new Map();

/** A Vite plugin: importing `kernel.ts?assembly` gives that AssemblyScript file as WebAssembly bytes. */
export const assembly = () => ({
  name: 'assembly',
  enforce: 'pre',
  async load(id) {
    if (!id.endsWith(SUFFIX)) return;
    const path = id.slice(0, -SUFFIX.length);
    this.addWatchFile(path);
    const source = readFileSync(path, 'utf8');
    // The page and each worker are bundled apart, and would each compile it again.
    if (!compiled.has(source)) compiled.set(source, compile(source, path));
    return compiled.get(source);
  },
});

async function compile(source, path) {
  const { compileString } = await import('assemblyscript/asc');
  const { error, stderr, binary } = await compileString(source, {
    optimizeLevel: 3,
    runtime: 'stub',
    enable: 'simd',
    noAssert: true,
  });
  if (error) throw new Error(`${path} does not compile:\n${stderr}`);
  return `export default Uint8Array.from(atob('${Buffer.from(binary).toString('base64')}'), (byte) => byte.charCodeAt(0));`;
}
