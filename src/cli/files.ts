import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, join, resolve, sep } from 'node:path';
import { blobSource, type Source } from '../formats/bytes/source.ts';
import { dataAmong } from '../formats/bytes/unpack.ts';
import { InputError } from '../util/errors.ts';

export async function fileSource(path: string): Promise<Source> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read ${path}: ${error.code === 'ENOENT' ? 'there is no such file' : error.message}.`);
  });
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name the files in it.`);
  // A pipe can be read only once.
  if (!stats.isFile()) return blobSource(new Blob([new Uint8Array(await readFile(path))]), basename(path));
  return {
    // A folder such as device=mobile holds a column's value.
    name: /(?<=^|\/)(\w+=[^/]*\/)+[^/]+$/.exec(path)?.[0] ?? basename(path),
    size: stats.size,
    stream: () => createReadStream(path, { highWaterMark: 1 << 18 }),
    async slice(start, end) {
      const bytes = new Uint8Array(Math.max(0, Math.min(end, stats.size) - start));
      // At once: each turn of the event loop would wait for a batch of rows, and leave the threads idle.
      const file = openSync(path, 'r');
      try {
        readSync(file, bytes, 0, bytes.length, start);
      } finally {
        closeSync(file);
      }
      return bytes.buffer;
    },
  };
}

export function fileSources(paths: readonly string[]): Promise<Source[]> {
  return Promise.all(paths.map(fileSource));
}

/** Files, and the files in folders, as Spark and warehouses write their parts. */
export async function logSources(paths: readonly string[]): Promise<Source[]> {
  const isFolder = async (path: string): Promise<boolean> =>
    Boolean((await stat(path).catch(() => null))?.isDirectory());
  const sources: Source[] = [];
  for (const path of paths) {
    if (!(await isFolder(path))) {
      sources.push(await fileSource(path));
      continue;
    }
    const before = sources.length;
    const entries = (await readdir(path, { recursive: true })).map((name) => ({ name: name.replaceAll(sep, '/') }));
    for (const { name } of dataAmong(entries)) {
      const member = join(path, name);
      if (!(await isFolder(member)))
        sources.push({ ...(await fileSource(member)), name: `${basename(resolve(path))}/${name}`, isMember: true });
    }
    if (sources.length === before) throw new InputError(`The folder ${path} holds no file with data.`);
  }
  return sources;
}
