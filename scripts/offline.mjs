import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';

/** A Vite plugin: names the release in the page, and writes the service worker with the list of all the site's files. */
export const offline = (build) => ({
  name: 'offline',
  apply: (_, { command, isSsrBuild }) => command === 'build' && !isSsrBuild,
  transformIndexHtml: () => [{ tag: 'meta', attrs: { name: 'release', content: build }, injectTo: 'head' }],
  writeBundle({ dir }) {
    const files = readdirSync(dir, { recursive: true, withFileTypes: true })
      .filter((entry) => entry.isFile())
      .map((entry) => relative(dir, join(entry.parentPath, entry.name)).replaceAll(sep, '/'))
      .map((path) => (path === 'index.html' ? './' : path));
    const code = readFileSync(new URL('service-worker.js', import.meta.url), 'utf8');
    writeFileSync(
      join(dir, 'service-worker.js'),
      `const BUILD = '${build}';\nconst FILES = ${JSON.stringify(files)};\n${code}`,
    );
  },
});
