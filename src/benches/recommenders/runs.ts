import * as v from 'valibot';
import { StoredFile } from '../../formats/tables/stored.ts';
import { toCsv } from '../../formats/write/csv.ts';
import { kebabCase, readFields } from '../../util/fields.ts';
import { WORLD_SETTINGS } from './cloze/settings.ts';
import type { Settings } from './settings.ts';
import { describeCombination } from './space.ts';
import { MODEL_IDS, systemOf } from './systems.ts';

/** One training. Repeats share the seed's split, and differ in the training's random draws. */
export interface Job {
  model: string;
  settings: Settings;
  repeat: number;
}

const finite = v.pipe(v.number(), v.finite());
const count = v.pipe(v.number(), v.safeInteger(), v.minValue(0));
const metrics = v.record(v.string(), finite);

/** On held-out cells, each beside its simplest guess. */
const WORLD_FIT = v.object({
  mse: finite,
  mseOfMean: finite,
  auc: finite,
  aucOfPopularity: finite,
  /** What a tuning chose for each factorisation. */
  tuned: v.optional(v.object({ relevance: v.string(), exposure: v.string() })),
});

export type WorldFit = v.InferOutput<typeof WORLD_FIT>;

export const RUN_SCHEMA = v.object({
  model: v.picklist(MODEL_IDS),
  settings: v.record(v.string(), v.nullable(v.union([v.string(), v.number(), v.boolean()]))),
  repeat: count,
  data: v.object({ name: v.string(), fingerprint: v.string() }),
  metrics,
  /** The same metrics for ranking by popularity. */
  baseline: metrics,
  /** Of the test NDCG, over users. */
  standardError: finite,
  /** The NDCG of the kept epoch on validation data, if there was any. */
  validation: v.nullable(finite),
  epoch: count,
  /** `ndcg` is on the validation data or, without any, on the test data. */
  curve: v.array(v.object({ epoch: count, loss: finite, ndcg: finite })),
  world: v.optional(WORLD_FIT),
  seconds: finite,
  finished: v.pipe(v.string(), v.isoTimestamp()),
});

export type Run = v.InferOutput<typeof RUN_SCHEMA>;

/** Checks a stored run's settings, and gives defaults to those that it lacks. */
export function withCheckedSettings(run: Run): Run {
  const { fields, defaults, former } = systemOf(run.model);
  return { ...run, settings: readFields(fields, { ...defaults, ...former }, (key) => run.settings[key]) };
}

export const RUNS_FORMAT = { format: 'clicklab-recommender-runs', version: 1, kind: 'table of runs' };

export function storedRuns(runs: readonly Run[]): object {
  return { format: RUNS_FORMAT.format, version: RUNS_FORMAT.version, runs };
}

export function parseRuns(stored: unknown): Run[] {
  const file = new StoredFile('It');
  file.checkHead(stored, RUNS_FORMAT);
  return file.parse(v.object({ runs: v.array(RUN_SCHEMA) }), stored).runs.map(withCheckedSettings);
}

/** A world that has no report of its fit was built in another way, and was mostly noise. */
export function isOfEarlierWorld({ settings, world }: Run): boolean {
  return settings.world === 'semi-synthetic' && !world;
}

/** Equal for runs that were tested on the same held-out data. */
export function protocolOf(run: Run): string {
  const { id, protocol } = systemOf(run.model);
  const world = run.settings.world === 'semi-synthetic' ? WORLD_SETTINGS : [];
  return `${run.data.fingerprint} ${id} ${describeCombination(run.settings, [...protocol, ...world])}${isOfEarlierWorld(run) ? ' earlier' : ''}`;
}

/** Equal for the repeats of one configuration. */
export function configurationOf(run: Run): string {
  return `${run.data.fingerprint} ${run.model} ${describeCombination(run.settings, Object.keys(run.settings).sort())}`;
}

/** Equal for runs that give the same result, so that the table holds each once. */
export function identityOf(run: Run): string {
  return `${configurationOf(run)} ${run.repeat}`;
}

export function mergedRuns(older: readonly Run[], newer: readonly Run[]): Run[] {
  return [...new Map([...older, ...newer].map((run) => [identityOf(run), run])).values()];
}

/** The settings that differ from the defaults, or the given ones, as in `factors=20 batch=50`. */
export function describeSettings({ model, settings }: Omit<Job, 'repeat'>, keys?: readonly string[]): string {
  const { defaults } = systemOf(model);
  return describeCombination(settings, keys ?? Object.keys(defaults).filter((key) => settings[key] !== defaults[key]));
}

export function runsCsv(runs: readonly Run[]): string {
  const keysOf = (part: 'metrics' | 'settings'): string[] => [
    ...new Set(runs.flatMap((run) => Object.keys(run[part]))),
  ];
  const [metrics, settings] = [keysOf('metrics'), keysOf('settings')];
  return toCsv(
    [
      'finished',
      'data',
      'model',
      'repeat',
      'kept-epoch',
      'seconds',
      'validation-ndcg',
      ...metrics,
      ...settings.map(kebabCase),
    ],
    runs.map((run) => [
      ...[run.finished, run.data.name, run.model, run.repeat, run.epoch, run.seconds, run.validation],
      ...metrics.map((name) => run.metrics[name]),
      ...settings.map((key) => String(run.settings[key] ?? '')),
    ]),
  );
}
