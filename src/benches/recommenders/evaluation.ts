import { auc as areaUnderCurve, dcg } from '../../evaluate/ranking.ts';
import type { Groups } from '../../util/arrays.ts';
import { InputError } from '../../util/errors.ts';
import { mean, sum } from '../../util/math.ts';
import { listOf, packed, topOf } from './lists.ts';

/** By name, such as `ndcg@10` or `auc`. */
export type Metrics = Record<string, number>;

/** Calls `visit` for each of `users` in turn. Sequence models read what is `known` of each user. */
export type Scorer = (
  users: Int32Array,
  known: Groups,
  visit: (index: number, scoreOf: (item: number) => number) => void,
) => Promise<void>;

/** One list of candidates for each evaluated user. Of equal scores, the earlier candidate ranks first. */
export interface Cases {
  users: Int32Array;
  candidates: Groups;
  /** 1 for each candidate that is a held-out item. */
  isHeldOut: Uint8Array;
  known: Groups;
}

export interface Case {
  user: number;
  candidates: number[];
  heldOut: ArrayLike<number>;
}

/** Whether the user has a held-out item, and anything to rank it against. */
export function isRankable({ candidates, heldOut }: Case): boolean {
  return heldOut.length > 0 && candidates.length > heldOut.length;
}

/** Leaves out the users who cannot be ranked. */
export function casesOf(all: readonly Case[], known: Groups, purpose: 'test' | 'validation'): Cases {
  const cases = all.filter(isRankable);
  if (!cases.length) {
    throw new InputError(
      `There is too little data for a ${purpose} set: no user has an item to train on, another to hold out ` +
        'and one more that they did not choose. Use more data, or a lower rating threshold.',
    );
  }
  const flags = cases.flatMap(({ candidates, heldOut }) => {
    const wanted = new Set(Array.from(heldOut));
    return candidates.map((item) => Number(wanted.has(item)));
  });
  return {
    users: Int32Array.from(cases, ({ user }) => user),
    candidates: packed(cases.map(({ candidates }) => candidates)),
    isHeldOut: Uint8Array.from(flags),
    known,
  };
}

/** One user's candidates under a model. */
export interface Ranking {
  user: number;
  k: number;
  scores: Float64Array;
  isHeldOut: Uint8Array;
  heldOut: number;
  /** The first k items, and the ranks from 1 of those among them that were held out. */
  top: number[];
  hits: number[];
}

export type Measure = (ranking: Ranking) => number;

export const ndcg: Measure = ({ top, hits, heldOut, k }) =>
  dcg(top.length, (place) => Number(hits.includes(place + 1))) / dcg(Math.min(heldOut, k), () => 1);
export const hitRate: Measure = ({ hits }) => Number(hits.length > 0);
export const precision: Measure = ({ hits, k }) => hits.length / k;
export const recall: Measure = ({ hits, heldOut }) => hits.length / heldOut;

export const auc: Measure = ({ scores, isHeldOut }) => areaUnderCurve(scores, Array.from(isHeldOut, Boolean));

export function novelty(popularity: number): number {
  return -Math.log2(popularity + 2e-16);
}

/** Average popularity and expected free discovery. */
export function popularityMeasures(popularity: ArrayLike<number>): Record<string, Measure> {
  return {
    avgpop: ({ top }) => mean(top.map((item) => popularity[item])),
    efd: ({ top }) => mean(top.map((item) => novelty(popularity[item]))),
  };
}

export interface Evaluation {
  metrics: Metrics;
  /** The NDCG of each evaluated user, for paired comparisons. */
  byUser: Float64Array;
}

/** Averages NDCG and the other measures over the users. */
export async function evaluate(
  scorer: Scorer,
  cases: Cases,
  k: number,
  others: Record<string, Measure> = {},
): Promise<Evaluation> {
  const { users, candidates, known } = cases;
  const measures = Object.entries({ ndcg, ...others });
  const values = measures.map(() => new Float64Array(users.length));
  await scorer(users, known, (index, scoreOf) => {
    const items = listOf(candidates, index);
    const isHeldOut = cases.isHeldOut.subarray(candidates.start[index], candidates.start[index + 1]);
    const scores = new Float64Array(items.length);
    for (let place = 0; place < items.length; place++) scores[place] = scoreOf(items[place]);
    if (!Number.isFinite(sum(scores))) throw divergence();
    const places = topOf(items.length, k, (place) => scores[place]);
    const hits = places.flatMap((place, rank) => (isHeldOut[place] ? rank + 1 : []));
    const top = places.map((place) => items[place]);
    const ranking = { user: users[index], k, scores, isHeldOut, heldOut: sum(isHeldOut), top, hits };
    measures.forEach(([, measure], which) => (values[which][index] = measure(ranking)));
  });
  const named = measures.map(([name], which) => [name === 'auc' ? name : `${name}@${k}`, mean(values[which])]);
  return { metrics: Object.fromEntries(named), byUser: values[0] };
}

/** As `evaluate` at the first cut-off, with the measures of accuracy at the others too. */
export async function evaluateAt(
  scorer: Scorer,
  cases: Cases,
  cutoffs: number[],
  accuracy: Record<string, Measure>,
  others: Record<string, Measure> = {},
): Promise<Evaluation> {
  const [main, ...further] = new Set(cutoffs);
  const result = await evaluate(scorer, cases, main, { ...accuracy, ...others });
  for (const k of further) Object.assign(result.metrics, (await evaluate(scorer, cases, k, accuracy)).metrics);
  return result;
}

export function divergence(): InputError {
  return new InputError('Training diverged: the scores are no longer finite. Lower the learning rate.');
}
