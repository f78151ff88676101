import { openDB, type DBSchema, type IDBPDatabase } from 'idb';
import type { Fit } from '../../fit/fit.ts';
import type { ModelResult } from '../result.ts';
import type { FileSource } from './source.ts';

export const WORK_VERSION = 1;

/** What the user brought and chose. Every later release must open this. */
export interface Work {
  version: typeof WORK_VERSION;
  /** Tells one loading of a log from another. */
  id: string;
  source: FileSource;
  /** An opened model or experiment. */
  savedFile?: File;
  /** The files of a ranking that is being tested. */
  ranking?: File[];
  /** The link's parameters. */
  hash: string;
}

export interface ScoredFit {
  fit: Fit;
  result: ModelResult;
}

interface Schema extends DBSchema {
  /** The files are apart from the rest, which changes far more often. */
  work: { key: 'files' | 'hash'; value: Omit<Work, 'hash'> | string };
  /** Only a cache: its keys name the build, and fits are made again from the work after a new release. */
  fits: { key: string; value: ScoredFit };
}

async function using<T>(task: (database: IDBPDatabase<Schema>) => Promise<T>): Promise<T> {
  const database = await openDB<Schema>('click-lab', 1, {
    upgrade(created) {
      created.createObjectStore('work');
      created.createObjectStore('fits');
    },
  });
  return task(database).finally(() => database.close());
}

export function readWork(): Promise<Work | undefined> {
  return using(async (database) => {
    const files = (await database.get('work', 'files')) as Omit<Work, 'hash'> | undefined;
    if (files && files.version !== WORK_VERSION) throw new Error('it was stored by a newer release');
    return files && { ...files, hash: ((await database.get('work', 'hash')) as string | undefined) ?? '' };
  });
}

export async function writeWork({ hash, ...files }: Work): Promise<void> {
  await using((database) => database.put('work', files, 'files'));
  await writeWorkHash(hash);
}

export async function writeWorkHash(hash: string): Promise<void> {
  await using((database) => database.put('work', hash, 'hash'));
}

export async function clearWork(): Promise<void> {
  await using((database) => Promise.all([database.clear('work'), database.clear('fits')]));
}

const MAX_CACHED_VALUES = 4_000_000;

/** The fits of one piece of work. Failures are ignored, since a fit can be made again. */
export class FitCache {
  constructor(private readonly workId: string) {}

  private keyOf(key: string): string {
    return `${__BUILD__} ${this.workId} ${key}`;
  }

  get(key: string): Promise<ScoredFit | undefined> {
    return using((database) => database.get('fits', this.keyOf(key))).catch(() => undefined);
  }

  async put(key: string, scored: ScoredFit): Promise<void> {
    if (scored.fit.training.parameterCount > MAX_CACHED_VALUES) return;
    await using(async (database) => {
      // The user may have cleared the store while this was fitted.
      if (await database.count('work')) await database.put('fits', scored, this.keyOf(key));
    }).catch(() => undefined);
  }

  async keepOnly(keys: string[]): Promise<void> {
    const kept = new Set(keys.map((key) => this.keyOf(key)));
    await using(async (database) => {
      for (const key of await database.getAllKeys('fits')) if (!kept.has(key)) await database.delete('fits', key);
    }).catch(() => undefined);
  }
}
