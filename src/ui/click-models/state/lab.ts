import type { Remote } from 'comlink';
import type { BackendName } from '../../../engine/engine.ts';
import type { CurvePoint } from '../../../fit/options.ts';
import type { ReadOptions, TablePreview } from '../../../formats/options.ts';
import type { ModelResult } from '../../../benches/click-models/result.ts';
import { DEFAULT_SETTINGS, SETTING_FIELDS, type Settings } from '../../../benches/click-models/settings.ts';
import type { SplitSummary } from '../../../benches/click-models/split-summary.ts';
import type { Verdict } from '../../../benches/click-models/verdict.ts';
import type { SavedSummary } from '../../../benches/click-models/workbench/files.ts';
import type { FileSource, LogSource } from '../../../benches/click-models/workbench/source.ts';
import type { LogSummary, Workbench } from '../../../benches/click-models/workbench/workbench.ts';
import type { QueryName } from '../../../log/names.ts';
import type { Model } from '../../../models/model.ts';
import { SAMPLES } from '../../../simulate/samples.ts';
import { nameOfFiles } from '../../../util/text.ts';
import type { HashFields } from '../../kit/hash-fields.ts';
import { Store } from '../../kit/store.ts';
import type { WorkbenchApi } from '../../kit/workbench.ts';
import type { WorkerHandle } from '../../kit/workers.ts';

/** One model of the comparison. */
export interface Entry {
  key: string;
  model: Model;
  status: 'waiting' | 'fitting' | 'done' | 'failed' | 'cancelled';
  curve: CurvePoint[];
  result?: ModelResult;
  error?: string;
  /** From a saved file, and not fitted here. */
  isSaved?: boolean;
  tensorsLeft?: number;
}

export type FittedEntry = Entry & { result: ModelResult };

export interface LoadedLog {
  source: LogSource;
  summary: LogSummary;
  worker: WorkerHandle<WorkbenchApi>;
  /** Names the user's files and how they are read, by content; samples have none. */
  logId: Promise<string | undefined>;
}

/** The query that a table led to Documents or What if, with the better order of its documents if it was a fix. */
export type PickedQuery = QueryName & { order?: string[] };

export interface LabState {
  log?: LoadedLog;
  loading?: { name: string; share?: number };
  /** A table that waits for the user to name its columns. */
  mapping?: { source: FileSource; table: TablePreview };
  /** A saved mapping that waits for its log. */
  nextMapping?: { name: string; options: ReadOptions };
  /** Which of the chosen models the log cannot be fitted with. */
  skipped?: string;
  saved?: { file: File; summary: SavedSummary; knownShare?: number };
  ranking?: File[];
  picked?: PickedQuery;
  error?: string;
  warning?: string;
  /** Why the settings cannot be run. */
  settingsError?: string;
  isRunning: boolean;
  split?: SplitSummary;
  entries: Entry[];
  backend?: { name: BackendName; reason: string };
  verdict?: Verdict & { habits: string };
}

/** The click-model bench. */
export const lab = new Store<LabState>({ isRunning: false, entries: [] });

export const SETTINGS: HashFields<Settings> = { fields: SETTING_FIELDS, defaults: DEFAULT_SETTINGS };

export function fittedEntries(entries: readonly Entry[]): FittedEntry[] {
  return entries.filter((entry): entry is FittedEntry => entry.result !== undefined);
}

/** Asks the worker that holds the log. */
export function ask<T>(task: (workbench: Remote<Workbench>) => Promise<T>): Promise<T> {
  return lab.state.log?.worker.call(task) ?? Promise.reject(new Error('No log is loaded.'));
}

export function nameOf(source: LogSource): string {
  if ('sample' in source) return SAMPLES.find(({ id }) => id === source.sample)?.label ?? source.sample;
  return nameOfFiles(source.files);
}
