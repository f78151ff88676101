import { READ_OPTIONS } from '../formats/check-options.ts';
import { withMapping, writeMapping } from '../formats/mapping/saved-mapping.ts';
import type { ReadOptions } from '../formats/options.ts';
import { readLog as readSources } from '../formats/read-log.ts';
import { blobSource, type Source } from '../formats/bytes/source.ts';
import { importWarnings } from '../formats/warnings.ts';
import { buildLog } from '../log/builder.ts';
import type { ClickLog } from '../log/click-log.ts';
import { statisticsOf } from '../log/statistics.ts';
import { checkKeys, checkNumber, InputError } from '../util/errors.ts';
import { range, sum } from '../util/math.ts';
import type { Recipe } from '../benches/click-models/html-report/command.ts';
import { withReadingThreads } from '../benches/click-models/threads.ts';

/** The content of a file, not its path. In Node, `fs.openAsBlob(path)` gives a Blob that is streamed. */
export type Content = Blob | Uint8Array | string;

/** A click log in memory. */
export interface Log {
  readonly format: string;
  readonly sessions: number;
  readonly queries: number;
  readonly pairs: number;
  readonly clicks: number;
  readonly clickRateByRank: number[];
  readonly warnings: string[];
  /** They are not among the sessions, and no model is fitted on them. */
  readonly searchesWithoutResults?: number;
  /** Where clicks had rows of their own: how many there were, and how many found their list. */
  readonly join?: { clicks: number; found: number };
  /** How the files were read, as the text of a mapping file. */
  readonly mapping?: string;
}

export interface Session {
  query: string;
  region?: string;
  documents: readonly string[];
  /** One per document; none by default. */
  clicks?: readonly (number | boolean)[];
  vertical?: readonly boolean[];
  /** The chance that the user wants vertical results. */
  intent?: number;
  grades?: readonly number[];
  /** How many equal sessions this stands for. */
  count?: number;
}

const columns = new WeakMap<Log, ClickLog>();

const recipes = new WeakMap<Log, Recipe>();

/** How a log was read; none for one that came from no file. */
export function recipeOf(log: Log): Recipe | undefined {
  return recipes.get(log);
}

export function wrapLog(log: ClickLog, format: string, about: Partial<Log> = {}): Log {
  const { sessions, queries, pairs, clicks, clickRateByRank } = statisticsOf(log);
  const wrapped = { format, sessions, queries, pairs, clicks, clickRateByRank, warnings: [], ...about };
  columns.set(wrapped, log);
  return wrapped;
}

export function unwrapLog(log: Log): ClickLog {
  const unwrapped = columns.get(log);
  if (!unwrapped) throw new InputError('This is no log. Make one with readLog (and await it) or logOf.');
  return unwrapped;
}

export function sourceOf(content: Content): Source {
  if (Object.prototype.toString.call(content) === '[object Object]' || content instanceof Map)
    throw new InputError('A file’s content must be text, bytes or a Blob.');
  return blobSource(content instanceof Blob ? content : new Blob([content as BlobPart]));
}

type Contents = Content | readonly Content[];

/** Reads a log in any known format. With `test`, that part is held out in place of a random share. */
export async function readLog(
  content: Contents,
  {
    test = [],
    labels = [],
    titles = [],
    mapping,
    ...given
  }: ReadOptions & { test?: Contents; labels?: Contents; titles?: Contents; mapping?: Content } = {},
): Promise<Log> {
  checkKeys('option of readLog', given, ['test', 'labels', 'titles', 'mapping', ...READ_OPTIONS]);
  const options = mapping === undefined ? given : await withMapping(sourceOf(mapping), given);
  const [files, testFiles, labelFiles, titleFiles] = [content, test, labels, titles].map((contents) =>
    [contents].flat().map(sourceOf),
  );
  const imported = await withReadingThreads((threads) =>
    readSources({ files, testFiles, labelFiles, titleFiles, options, threads }),
  );
  const { log, format, join, table, actions } = imported;
  const wrapped = wrapLog(log, format, {
    warnings: importWarnings(imported),
    searchesWithoutResults: sum(log.withoutResults?.count ?? []),
    join,
    mapping: writeMapping(options, table, actions),
  });
  // The library is given contents and no paths, so the command has words in their place.
  const named = (word: string, { length }: Source[]): string[] => range(length).map((at) => word + (at ? at + 1 : ''));
  const flags = {
    test: named('TEST', testFiles),
    labels: named('LABELS', labelFiles),
    titles: named('TITLES', titleFiles),
  };
  recipes.set(wrapped, { files: named('LOG', files), flags, options });
  return wrapped;
}

export function columnsOf(sessions: Iterable<Session>): ClickLog {
  const checked = [...sessions].map((session, index) => {
    const { query, documents, clicks = [], count = 1, intent = 0 } = session;
    const name = `session ${index + 1}`;
    if (
      typeof query !== 'string' ||
      !Array.isArray(documents) ||
      !documents.length ||
      documents.some((id) => typeof id !== 'string')
    ) {
      throw new InputError(`The ${name} needs a query and a list of documents, all as strings.`);
    }
    for (const list of ['clicks', 'vertical', 'grades'] as const) {
      if (session[list] && session[list].length !== documents.length)
        throw new InputError(`In ${name}, ${list} must have one entry per document.`);
    }
    checkNumber(`The count of ${name}`, count, { min: 1, max: 1e15, integer: true });
    checkNumber(`The intent of ${name}`, intent, { min: 0, max: 1 });
    return { ...session, clicks: clicks.map(Number) };
  });
  if (!checked.length) throw new InputError('A log needs at least one session.');
  return buildLog(checked);
}

/** A log from sessions in memory. */
export function logOf(sessions: Iterable<Session>): Log {
  return wrapLog(columnsOf(sessions), 'sessions');
}
