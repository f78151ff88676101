import { sum } from '../util/math.ts';
import { formatBytes, nameOfFiles } from '../util/text.ts';
import { withDatabase, type Database, type FirstWork, type Work } from './database.ts';
import { dataIdOf, packed, unpacked } from './identity.ts';

const MOST = { dataSets: 10, readings: 10, bytesEach: 1e9, bytes: 3e9 };

/** Stands for the id of the work that version 1 kept. */
export const FIRST_ID = 'earlier';

export function bytesOf(...works: Work[]): number {
  return sum(Object.values<number>(Object.assign({}, ...works.map(({ sizes }) => sizes))));
}

const latestFirst = (works: Work[]): Work[] => works.toSorted((a, b) => b.usedAt - a.usedAt);

/** The works of each data set, the latest first. They differ in how it is read, or in the files beside it. */
export function byDataSet(works: Work[]): Work[][] {
  const groups = new Map<string, Work[]>();
  for (const work of latestFirst(works)) {
    const key = `${work.bench} ${dataIdOf(work.id)}`;
    groups.set(key, [...(groups.get(key) ?? []), work]);
  }
  return [...groups.values()];
}

/** The works that the limits leave no room for. The latest always stays. */
export function overflowOf(works: Work[]): Work[] {
  const kept: Work[] = [];
  for (const group of byDataSet(works).slice(0, MOST.dataSets)) {
    const latest = group.slice(0, MOST.readings);
    if (!kept.length || bytesOf(...kept, ...latest) <= MOST.bytes) kept.push(...latest);
  }
  return works.filter((work) => !kept.includes(work));
}

async function firstWork(database: Database): Promise<Work[]> {
  const first = (await database.get('work', 'files')) as FirstWork | undefined;
  if (!first) return [];
  const { source, savedFile, ranking } = first;
  const hash = ((await database.get('work', 'hash')) as string | undefined) ?? '';
  const sizes = { [FIRST_ID]: sum(source.files.map(({ size }) => size)) };
  const name = nameOfFiles(source.files);
  return [{ id: FIRST_ID, bench: 'clicks', name, contents: { source, savedFile, ranking }, sizes, hash, usedAt: 0 }];
}

/** The latest first. */
export function listWork(): Promise<Work[]> {
  return withDatabase(async (database) =>
    latestFirst([...(await database.getAll('recent')), ...(await firstWork(database))]),
  );
}

/** With its files. */
export async function contentsOf({ id, name, contents }: Work): Promise<unknown> {
  if (id === FIRST_ID) return contents;
  return withDatabase((database) =>
    unpacked(contents, async (digest) => {
      const blob = await database.get('files', digest);
      if (!blob) throw new Error(`a file of ${name} is missing from it`);
      return blob;
    }),
  );
}

/** Adds a work and its files, and removes the doomed ones with the files that only they had. It is all or nothing. */
function change(
  doomedOf: (works: Work[]) => Work[],
  added?: Work,
  addedFiles = new Map<string, File>(),
): Promise<void> {
  return withDatabase(async (database) => {
    const transaction = database.transaction(['recent', 'files', 'fits'], 'readwrite');
    const [recent, files] = [transaction.objectStore('recent'), transaction.objectStore('files')];
    const write = async (): Promise<void> => {
      const stored = await files.getAllKeys();
      for (const [digest, file] of addedFiles) if (!stored.includes(digest)) await files.put(file, digest);
      if (added) await recent.put(added, keyOf(added));
      for (const work of doomedOf(await recent.getAll())) await recent.delete(keyOf(work));
      const kept = await recent.getAll();
      for (const digest of stored) if (kept.every(({ sizes }) => !(digest in sizes))) await files.delete(digest);
      const fits = transaction.objectStore('fits');
      for (const key of await fits.getAllKeys())
        if (key[1] !== __BUILD__ || kept.every(({ id }) => !id.startsWith(key[0]))) await fits.delete(key);
    };
    await Promise.all([
      write().catch((error: unknown) => {
        if (!transaction.error) transaction.abort();
        throw error;
      }),
      transaction.done,
    ]);
  });
}

export function keyOf({ bench, id }: Pick<Work, 'bench' | 'id'>): string {
  return `${bench} ${id}`;
}

/** `contents` holds the files themselves. */
export async function writeWork(work: Omit<Work, 'sizes' | 'usedAt'>): Promise<void> {
  const { data, files } = await packed(work.contents);
  const sizes = Object.fromEntries([...files].map(([digest, { size }]) => [digest, size]));
  const added = { ...work, contents: data, sizes, usedAt: Date.now() };
  if (bytesOf(added) > MOST.bytesEach) throw new Error(`files over ${formatBytes(MOST.bytesEach)} are not stored`);
  await change(overflowOf, added, files);
}

/** Does nothing to work that is not stored. */
export function writeSettings(key: string, hash: string): Promise<void> {
  return withDatabase(async (database) => {
    const { store, done } = database.transaction('recent', 'readwrite');
    const write = store.get(key).then((work) => work && store.put({ ...work, hash, usedAt: Date.now() }, key));
    await Promise.all([write, done]);
  });
}

export async function deleteWork(doomed: Pick<Work, 'bench' | 'id'>[]): Promise<void> {
  const keys = doomed.map(keyOf);
  await change((works) => works.filter((work) => keys.includes(keyOf(work))));
  if (doomed.some(({ id }) => id === FIRST_ID)) await withDatabase((database) => database.clear('work'));
}
