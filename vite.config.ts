/// <reference types="vitest/config" />
import react from '@vitejs/plugin-react';
import { defineConfig, type Plugin } from 'vite';
import { assembly } from './scripts/assembly.mjs';
import { licences } from './scripts/licences.mjs';
import { nodeBundle } from './scripts/node-bundle.mjs';
import { offline } from './scripts/offline.mjs';
import { CONTENT_SECURITY_POLICY } from './src/util/content-security-policy.ts';

/** Built pages only: the development server needs inline scripts. */
const contentSecurityPolicy: Plugin = {
  name: 'content-security-policy',
  apply: 'build',
  transformIndexHtml: () => [
    {
      tag: 'meta',
      attrs: { 'http-equiv': 'Content-Security-Policy', content: CONTENT_SECURITY_POLICY },
      injectTo: 'head-prepend',
    },
  ],
};

const build = Date.now().toString(36);
const notices = licences();
const checks = { pluginTimings: false };

// `vite build` makes the site; `vite build --ssr` makes the command line and the library.
export default defineConfig(({ isSsrBuild }) => ({
  base: './',
  plugins: [assembly(), react(), contentSecurityPolicy, notices.main, offline(build), isSsrBuild && nodeBundle()],
  define: { __BUILD__: JSON.stringify(build) },
  worker: { format: 'es', plugins: () => [assembly(), notices.worker()] },
  ssr: isSsrBuild ? { noExternal: true } : {},
  build: isSsrBuild
    ? {
        outDir: 'dist/node',
        target: 'node20',
        copyPublicDir: false,
        ssrEmitAssets: true,
        reportCompressedSize: false,
        rolldownOptions: {
          checks,
          input: {
            cli: 'src/cli/main.ts',
            index: 'src/library/index.ts',
            'read-thread': 'src/cli/read-thread.ts',
            'fit-thread': 'src/cli/fit-thread.ts',
            'recommend-thread': 'src/cli/recommend/thread.ts',
          },
          // Chunks lie beside the entries, so `new URL('./read-thread.js', import.meta.url)` holds in any of them.
          output: {
            chunkFileNames: '[name]-[hash].js',
            polyfillRequire: false,
            comments: { legal: false, jsdoc: false },
          },
        },
      }
    : {
        outDir: 'dist/site',
        assetsInlineLimit: 0,
        chunkSizeWarningLimit: 2000,
        reportCompressedSize: false,
        rolldownOptions: { checks },
      },
  test: { include: ['test/**/*.test.ts'], maxWorkers: '100%', testTimeout: 180_000, hookTimeout: 180_000 },
}));
