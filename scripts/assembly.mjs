import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';

const SUFFIX = '?assembly';
const compiled = new Map();

/** A Vite plugin: importing `kernel.ts?assembly` gives that AssemblyScript file as WebAssembly bytes. */
export const assembly = () => ({
  name: 'assembly',
  enforce: 'pre',
  async load(id) {
    if (!id.endsWith(SUFFIX)) return;
    const path = id.slice(0, -SUFFIX.length);
    const sources = {};
    for (const name of readdirSync(dirname(path))) {
      this.addWatchFile(join(dirname(path), name));
      // The formatter and the linter refuse a decorator on a function, so it is written as a comment.
      sources[name] = readFileSync(join(dirname(path), name), 'utf8').replaceAll('// @inline', '@inline');
    }
    // The page and each worker are bundled apart, and would each compile it again.
    const key = JSON.stringify([path, sources]);
    if (!compiled.has(key)) compiled.set(key, compile(path, sources));
    return compiled.get(key);
  },
});

async function compile(path, sources) {
  const { main } = await import('assemblyscript/asc');
  // Warning 112 is about vectors that JavaScript would pass, which none does.
  const flags =
    '--optimizeLevel 3 --runtime stub --enable simd --noAssert --importMemory --disableWarning 112 --outFile binary';
  let binary;
  const { error, stderr } = await main([basename(path), ...flags.split(' ')], {
    readFile: (name) => sources[name] ?? null,
    writeFile: (_, contents) => void (binary = contents),
    listFiles: () => [],
  });
  if (error) throw new Error(`${path} does not compile:\n${stderr}`);
  return `export default Uint8Array.from(atob('${Buffer.from(binary).toString('base64')}'), (byte) => byte.charCodeAt(0));`;
}
