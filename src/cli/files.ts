import { closeSync, createReadStream, openSync, readSync } from 'node:fs';
import { readdir, readFile, stat } from 'node:fs/promises';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { currentPaths, DELTA_LOG, withoutDeltaHistory } from '../formats/bytes/delta.ts';
import { blobSource, type Source } from '../formats/bytes/source.ts';
import { dataAmong } from '../formats/bytes/unpack.ts';
import { InputError } from '../util/errors.ts';
import { counted } from '../util/text.ts';
import { warn } from './terminal.ts';

const slashed = (path: string): string => path.replaceAll(sep, '/');

export async function fileSource(path: string): Promise<Source> {
  const stats = await stat(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read ${path}: ${error.code === 'ENOENT' ? 'there is no such file' : error.message}.`);
  });
  if (stats.isDirectory()) throw new InputError(`${path} is a folder. Name the files in it.`);
  // A pipe can be read only once.
  if (!stats.isFile()) return blobSource(new Blob([new Uint8Array(await readFile(path))]), basename(path));
  return {
    // A folder such as device=mobile holds a column's value.
    name: /(?<=^|\/)([^/=]+=[^/]*\/)+[^/]+$/.exec(slashed(path))?.[0] ?? basename(path),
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

async function isFolder(path: string): Promise<boolean> {
  return Boolean((await stat(path).catch(() => null))?.isDirectory());
}

/** The files in a folder and below it, named from the folder on, each with its path. */
async function membersOf(folder: string): Promise<Map<Source, string>> {
  const entries = (await readdir(folder, { recursive: true })).map((name) => ({ name: slashed(name) }));
  const members = new Map<Source, string>();
  for (const { name } of dataAmong(entries)) {
    const path = join(folder, name);
    if (!(await isFolder(path)))
      members.set({ ...(await fileSource(path)), name: `${basename(resolve(folder))}/${name}`, isMember: true }, path);
  }
  return members;
}

/** The folder of the Delta table that a file or a folder is a part of, if any. */
async function deltaTableAbove(path: string): Promise<string | undefined> {
  const above = dirname(resolve(path));
  if (await isFolder(join(above, DELTA_LOG))) return above;
  // Its files lie in partitions, in its own folders such as _change_data, or under random prefixes of two letters.
  return /=|^_|^\w\w$/.test(basename(above)) ? deltaTableAbove(above) : undefined;
}

/** Files, and the files in folders, as Spark and warehouses write their parts. */
export async function logSources(paths: readonly string[]): Promise<Source[]> {
  const tables = new Map<string, Set<string>>();
  const sources: Source[] = [];
  const old: string[] = [];
  for (const path of paths) {
    const members = (await isFolder(path)) ? await membersOf(path) : new Map([[await fileSource(path), path]]);
    if (!members.size) throw new InputError(`The folder ${path} holds no file with data.`);
    // As `table/*` gives it.
    if (basename(path) === DELTA_LOG && paths.length > 1) continue;
    for (const source of await withoutDeltaHistory([...members.keys()])) {
      const file = members.get(source)!;
      const table = file.endsWith('.parquet') && (await deltaTableAbove(file));
      if (table && !tables.has(table))
        tables.set(table, await currentPaths([...(await membersOf(join(table, DELTA_LOG))).keys()]));
      if (table && !tables.get(table)!.has(slashed(relative(table, file)))) old.push(file);
      else sources.push(source);
    }
  }
  if (!old.length) return sources;
  const what = `${counted(old.length, 'file')} that the latest version of a Delta table does not hold, such as ${old[0]}`;
  if (!sources.length) throw new InputError(`There is nothing to read but ${what}. Name the table's folder.`);
  warn(`Left out ${what}.`);
  return sources;
}
