import { readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { esmExternalRequirePlugin } from 'vite';

const base64Of = (path, beside) => readFileSync(beside.replace(/[^/]+$/, path), 'base64');

/** By file of TensorFlow.js: a text in it, and what takes its place. */
const PATCHES = {
  // It keeps its engine, flags and kernels on the global object, where a user's own copy would share them.
  'tfjs-core/dist/global_util.js': ['let globalNameSpace;', () => 'let globalNameSpace = {};'],
  'tfjs-core/dist/platforms/platform_node.js': ["require('node-fetch')", () => 'fetch'],
  // A user's bundler would leave a .wasm file behind.
  'tfjs-backend-wasm/dist/backend_wasm.js': [
    'const factoryConfig = {};',
    (id) => `const factoryConfig = { wasmBinary: Buffer.from(simdSupported
      ? '${base64Of('tfjs-backend-wasm-simd.wasm', id)}'
      : '${base64Of('tfjs-backend-wasm.wasm', id)}', 'base64') };`,
  ],
  // In Node, this loader needs `__dirname`, and takes over the uncaught errors of the whole process.
  'tfjs-backend-wasm/wasm-out/tfjs-backend-wasm.js': [
    'var ENVIRONMENT_IS_NODE=',
    () => 'var ENVIRONMENT_IS_NODE=false&&',
  ],
};

function privateTensorFlow() {
  const pending = new Set(Object.keys(PATCHES));
  return {
    name: 'private-tensorflow',
    transform: {
      filter: { id: Object.keys(PATCHES).map((file) => new RegExp(`/@tensorflow/${file}$`)) },
      handler(code, id) {
        const file = id.split('/@tensorflow/').at(-1);
        const [text, replacement] = PATCHES[file];
        if (code.includes(text)) pending.delete(file);
        return code.replace(text, () => replacement(id));
      },
    },
    renderStart() {
      if (pending.size) this.error(`TensorFlow.js has changed. Review the patches of ${[...pending].join(', ')}.`);
    },
  };
}

/** Vite plugins that make the bundle for Node self-contained, so that it can also be bundled again. */
export const nodeBundle = () => [
  privateTensorFlow(),
  // Or `require` would be made from `import.meta.url`, which a CommonJS bundle lacks.
  esmExternalRequirePlugin({ external: builtinModules.flatMap((name) => [name, `node:${name}`]) }),
];
