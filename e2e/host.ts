import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname } from 'node:path';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.wasm': 'application/wasm',
};

export const FAULTS = {
  'bad gateway': (response) => response.writeHead(502).end('Bad gateway'),
  stall: () => {},
  'no connection': (response) => response.destroy(),
};

/**
 * Serves the built site under /lab/ as the release that `release` names, with its assets in a folder of that name.
 * The assets of other releases are gone. Set `fault` to answer every request, `pageRelease` to lag behind with the
 * page, and `worker` to give other code to the service worker.
 */
export async function startHost() {
  const [head, build] = /^const BUILD = '(\w+)';\n.*\n/.exec(readFileSync('dist/site/service-worker.js', 'utf8'));
  const server = createServer(({ url }, response) => {
    if (host.fault) return host.fault(response);
    const name = url.split('?')[0].replace('/lab/', '') || 'index.html';
    const path = `dist/site/${name.replace(`${host.release}/`, 'assets/')}`;
    if (!existsSync(path)) return response.writeHead(404).end('Not found');
    const release = (name === 'index.html' && host.pageRelease) || host.release;
    let content = name === 'service-worker.js' && host.worker ? head + host.worker : readFileSync(path, 'latin1');
    content = content.replaceAll(build, release);
    if (!name.includes('/'))
      content = content.replaceAll('assets/', `${release}/`).replace('<title>', `<title>${release} `);
    response.writeHead(200, { 'Content-Type': TYPES[extname(name)] ?? 'text/plain', 'Cache-Control': 'no-store' });
    response.end(content, 'latin1');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const host = {
    url: `http://127.0.0.1:${server.address().port}/lab/`,
    release: 'release1',
    hangUp: () => server.closeAllConnections(),
    stop: () => (server.close(), server.closeAllConnections()),
  };
  return host;
}

/** To be run in a page: the releases that are cached, once a service worker answers for the page. */
export const cachedReleases = async () =>
  navigator.serviceWorker.controller ? (await caches.keys()).map((name) => name.split(' ').at(-1)).sort() : [];
