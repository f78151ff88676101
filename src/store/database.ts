import { openDB, type DBSchema, type IDBPDatabase } from 'idb';

export type BenchId = 'clicks' | 'rankers' | 'recommenders';

/** What the user brought to a bench, and chose there. Every later release must open this. */
export interface Work {
  /** From `identityOf`. */
  id: string;
  bench: BenchId;
  name: string;
  /** The bench's own description of its files, as `packed` gives it. */
  contents: unknown;
  /** The size of each of those files, by digest. */
  sizes: Record<string, number>;
  /** The link's parameters. */
  hash: string;
  usedAt: number;
}

/** The one piece of work that version 1 kept. */
export interface FirstWork {
  source: { files: File[] };
  savedFile?: File;
  ranking?: File[];
}

interface Schema extends DBSchema {
  recent: { key: string; value: Work };
  /** By digest, so that a log is stored once however it is read. */
  files: { key: string; value: Blob };
  /** Of version 1. It stays here until it is opened, since a copy might not fit. */
  work: { key: 'files' | 'hash'; value: FirstWork | string };
  /** Only a cache. Its keys are the log's id, the build and the fit. */
  fits: { key: [string, string, string]; value: unknown };
}

export type Database = IDBPDatabase<Schema>;

/** The connection lasts one task, so that it never holds up another tab's upgrade. */
export async function withDatabase<T>(task: (database: Database) => Promise<T>): Promise<T> {
  const database = await openDB<Schema>('click-lab', 2, {
    upgrade(older, version) {
      if (version < 1) older.createObjectStore('work');
      else older.deleteObjectStore('fits');
      for (const name of ['recent', 'files', 'fits'] as const) older.createObjectStore(name);
    },
  }).catch((error: Error) => {
    throw error.name === 'VersionError' ? new Error('it was stored by a newer release') : error;
  });
  return task(database).finally(() => database.close());
}
