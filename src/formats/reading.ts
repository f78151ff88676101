import type { LogBuilder } from '../log/builder.ts';
import type { ContextBuilder } from '../log/context.ts';
import type { ImportReport } from '../log/report.ts';
import { InputError } from '../util/errors.ts';
import type { OutcomeRule } from './mapping/outcome.ts';
import type { ActionCount, ReadOptions } from './options.ts';
import type { Threads } from './tables/threads.ts';

/** What became of the clicks that had rows of their own. */
export interface JoinCount {
  clicks: number;
  /** Those that found their result. The import report says why the others did not. */
  found: number;
}

/** What the stages share while they read one log. */
export interface Reading {
  builder: LogBuilder;
  context: ContextBuilder;
  options: ReadOptions;
  outcome?: OutcomeRule;
  threads?: Threads;
  /** The scopes (tables, applications) that were seen to number their results from 0. */
  countsFromZero: Set<string>;
  /** Those in which the results have ranks at all. */
  rankedScopes: Set<string>;
  /** The rows of tables that were read without fault. */
  goodRows: number;
  /** Signs of a misreading, each with its likely cause. */
  alarms: Set<string>;
  /** The fields of a fixed format that could be the outcome. */
  outcomeFields: Set<string>;
  /** By document id, from the log's own column. */
  titles: Map<string, string>;
  actions?: ActionCount[];
  join?: JoinCount;
}

export const WHAT_TO_LOG =
  'A click model needs the results that were shown and not clicked, too. ' +
  'Log every result of each search, with the query, its rank and whether it was clicked.';

/** Runs work on one file, which the report and any error then name. */
export async function about<T>(file: string, report: ImportReport, work: () => Promise<T>): Promise<T> {
  report.file = file;
  try {
    return await work();
  } catch (error) {
    if (error instanceof InputError) error.message = `${file}: ${error.message}`;
    throw error;
  }
}

export function raise({ alarms }: Reading, found: (string | false)[]): void {
  for (const alarm of found) if (alarm) alarms.add(alarm);
}
