import { buildLog } from '../../../../log/builder.ts';
import type { ClickLog } from '../../../../log/click-log.ts';
import type { FittedModel } from '../../../../models/fitted.ts';
import { parseModel } from '../../../../models/parse.ts';
import { withParameters } from '../../../../models/tables.ts';
import { drawClicks } from '../../../../simulate/simulate.ts';
import { range } from '../../../../util/math.ts';
import { seeded, shuffle } from '../../../../util/random.ts';

export interface LessonChart {
  title: string;
  kind: 'line' | 'bar' | 'scatter';
  x: string;
  y: string;
  /** `style` is a model's id, or `truth`. */
  series: { name: string; style: string; points: { x: number | string; y: number }[] }[];
}

export interface Outcome {
  /** What the figures show now, in a sentence. */
  says: string;
  figures: Record<string, number>;
  chart: LessonChart;
}

/** A few steps, one thing to try, and one point. */
export interface Lesson {
  id: string;
  title: string;
  steps: { title: string; text: string; task?: string }[];
  point: string;
  /** The slider begins at `start`, and the task moves it to `goal`. */
  slider: { label: string; min: number; max: number; step: number; start: number; goal: number };
  run(value: number, seed: number): Promise<Outcome>;
}

export const LETTERS = [...'ABCDEF'];

/** One query whose six documents stand in the order of LETTERS, except in a share of shuffled sessions. */
export function classroom(
  id: string,
  tables: Record<string, number[]>,
  shuffled: number,
  seed: number,
  sessions = 20_000,
): { log: ClickLog; truth: FittedModel } {
  const random = seeded(seed);
  const log = buildLog(
    range(sessions).map((session) => ({
      query: 'q',
      clicks: [],
      documents: session && random() < shuffled ? shuffle([...LETTERS], random) : LETTERS,
    })),
  );
  const truth = withParameters(
    parseModel(id),
    log.vocabulary,
    ({ name }, entry) => tables[name][entry] ?? tables[name][0],
  );
  drawClicks(truth, log, seed);
  return { log, truth };
}

export function byDocument(values: ArrayLike<number>): { x: string; y: number }[] {
  return LETTERS.map((x, index) => ({ x, y: values[index] }));
}

export function atRanks(values: readonly number[]): { x: number; y: number }[] {
  return values.map((y, k) => ({ x: k + 1, y }));
}

export function topOf(values: ArrayLike<number>): number {
  return range(values.length).reduce((best, index) => (values[index] > values[best] ? index : best));
}

/** Examination that falls as a power of the rank. */
export function falling(power: number): number[] {
  return LETTERS.map((_, k) => (k + 1) ** -power);
}
