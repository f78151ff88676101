import { createReadStream } from 'node:fs';
import { open, readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { blobSource, type Source } from '../formats/bytes/source.ts';
import { InputError } from '../util/errors.ts';

export async function fileSource(path: string): Promise<Source> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read ${path}: ${error.code === 'ENOENT' ? 'there is no such file' : error.message}.`);
  });
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name the files in it.`);
  // A pipe can be read only once.
  if (!stats.isFile()) return blobSource(new Blob([new Uint8Array(await readFile(path))]), basename(path));
  return {
    name: basename(path),
    size: stats.size,
    stream: () => createReadStream(path, { highWaterMark: 1 << 18 }),
    async slice(start, end) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, stats.size) - start));
      const file = await open(path);
      await file.read(bytes, 0, bytes.length, start).finally(() => file.close());
      return bytes.buffer;
    },
  };
}

export function fileSources(paths: readonly string[]): Promise<Source[]> {
  return Promise.all(paths.map(fileSource));
}
