import { createReadStream } from 'node:fs';
import { readdir, realpath, stat } from 'node:fs/promises';
import { createServer, type Server } from 'node:http';
import { extname, join, sep } from 'node:path';
import { CONTENT_SECURITY_POLICY } from '../util/content-security-policy.ts';
import { InputError } from '../util/errors.ts';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.wasm': 'application/wasm',
  '.woff2': 'font/woff2',
  '.csv': 'text/csv; charset=utf-8',
  '.json': 'application/json',
  '.txt': 'text/plain; charset=utf-8',
};

/** Serves the built site from a list made at the start, so no request can name another file. */
export async function siteServer(): Promise<Server> {
  const root = join(await realpath(process.argv[1]), '../../site');
  const names = await readdir(root, { recursive: true }).catch(() => {
    throw new InputError('The lab is not built. Run npm run build.');
  });
  const files = new Map([['/', join(root, 'index.html')]]);
  for (const name of names) {
    if ((await stat(join(root, name))).isFile()) files.set(`/${name.replaceAll(sep, '/')}`, join(root, name));
  }
  return createServer((request, response) => {
    const file = files.get((request.url ?? '').split('?')[0]);
    if (request.method !== 'GET' && request.method !== 'HEAD') return void response.writeHead(405).end();
    if (!file) return void response.writeHead(404).end('Not found');
    response.writeHead(200, {
      'Content-Type': TYPES[extname(file)] ?? 'application/octet-stream',
      'Content-Security-Policy': CONTENT_SECURITY_POLICY,
      // With these two, the workers may share the log's memory.
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Embedder-Policy': 'require-corp',
      'X-Content-Type-Options': 'nosniff',
      'Cache-Control': 'no-cache',
    });
    createReadStream(file)
      .on('error', () => response.destroy())
      .pipe(response);
  });
}
