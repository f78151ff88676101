import type { Sessions } from '../../log/click-log.ts';
import { select, take } from '../../log/selection.ts';
import { partition } from '../../util/arrays.ts';
import { range, sum } from '../../util/math.ts';
import { mix } from '../../util/random.ts';
import { withVariance, type Estimate } from '../gain.ts';
import { lookAt, type Browsing } from './exposure.ts';
import { forEachQueryRange } from './proposals.ts';
import { attractionIn, type Users } from './users.ts';

/** Mean absolute errors in clicks per session. */
export interface Errors {
  estimate: number;
  /** Of the guess that a query is clicked as before, whatever its order. */
  nothingChanges: number;
}

/** How well the clicks on a query's logged rankings are predicted from its other rankings. */
export interface Backtest {
  /** How many were predicted, and how many of these have the sessions to measure an error. */
  rankings: number;
  measured: number;
  perSlot: Errors | null;
  total: Errors | null;
  /** The share of the predicted differences between a query's rankings that came true: 1 is right, and 0 useless. */
  cameTrue: Estimate | null;
}

const FEWEST_SESSIONS = 20;
const FEWEST_RANKINGS = 5;
/** A larger log is tested on every nth query. */
const MOST_ROWS = 200_000;

/** A query's rankings, each as its rows, the most shown first. Only those of one length can be compared. */
function rankingsOf({ start, count, pair, rank }: Sessions, from: number, to: number): number[][] {
  const keyOf = (row: number): number => {
    let hash = 0;
    for (let i = start[row]; i < start[row + 1]; i++) hash = mix(hash, pair[i] + (rank[i] << 21));
    return hash;
  };
  const rows = range(to - from).map((place) => from + place);
  const all = [...partition(rows, keyOf).values()]
    .map((same) => ({ same, sessions: sum(same.map((row) => count[row])) }))
    .sort((a, b) => b.sessions - a.sessions)
    .map(({ same }) => same);
  const lengthOf = ([row]: number[]): number => start[row + 1] - start[row];
  return all.filter((same) => lengthOf(same) === lengthOf(all[0]));
}

/** The sessions of some rows, and by slot their clicks and the expected ones, per session. */
interface Slots {
  sessions: number;
  seen: number[];
  expected: number[];
}

function slotsOf(browsing: Browsing, sessions: Sessions, rows: number[], looks: Float64Array): Slots {
  const { start, count, pair, click } = sessions;
  const total = sum(rows.map((row) => count[row]));
  const [seen, expected] = [0, 1].map(() => new Array<number>(start[rows[0] + 1] - start[rows[0]]).fill(0));
  for (const row of rows) {
    lookAt(browsing, sessions, row, looks);
    for (let i = start[row], k = 0; k < seen.length; i++, k++) {
      seen[k] += (count[row] * click[i]) / total;
      expected[k] += (count[row] * looks[k] * browsing.attraction[pair[i]]) / total;
    }
  }
  return { sessions: total, seen, expected };
}

class Tally {
  private rankings = 0;
  private readonly errors: Record<'perSlot' | 'total', Errors>[] = [];
  /** By query and half: Σ predicted × seen, Σ predicted², and the variance of the former by chance. */
  private readonly slopes: [number, number, number][] = [];

  add(known: Slots, held: Slots[]): void {
    this.rankings += held.length;
    for (const { sessions, seen, expected } of held) {
      if (Math.min(sessions, known.sessions) < FEWEST_SESSIONS) continue;
      const perSlot = (guess: number[]): number => sum(seen.map((own, k) => Math.abs(own - guess[k]))) / seen.length;
      const change = sum(seen) - sum(known.seen);
      this.errors.push({
        perSlot: { estimate: perSlot(expected), nothingChanges: perSlot(known.seen) },
        total: { estimate: Math.abs(change - sum(expected) + sum(known.expected)), nothingChanges: Math.abs(change) },
      });
    }
    if (held.length < 2) return;
    // Held-out rankings are compared with each other, since the known ones share their luck with the forecast.
    const over = (of: (slots: Slots) => number): number => sum(held.map((slots) => slots.sessions * of(slots)));
    const all = over(() => 1);
    const centre = over(({ expected }) => sum(expected)) / all;
    const predicted = ({ expected }: Slots): number => sum(expected) - centre;
    const spread = over((slots) => predicted(slots) ** 2);
    const rate = over(({ seen }) => sum(seen)) / all;
    this.slopes.push([over((slots) => predicted(slots) * sum(slots.seen)), spread, spread * rate]);
  }

  get result(): Backtest {
    const { errors, slopes, rankings } = this;
    const meanOf = (kind: 'perSlot' | 'total'): Errors | null => {
      const of = (name: keyof Errors): number => sum(errors.map((own) => own[kind][name])) / errors.length;
      return errors.length < FEWEST_RANKINGS
        ? null
        : { estimate: of('estimate'), nothingChanges: of('nothingChanges') };
    };
    const [product, spread, byChance] = range(3).map((at) => sum(slopes.map((own) => own[at])));
    const slope = product / spread;
    const scatter = sum(slopes.map(([own, ownSpread]) => (own - slope * ownSpread) ** 2));
    const cameTrue = byChance > 1e-9 ? withVariance(slope, Math.max(scatter, byChance) / spread ** 2) : null;
    return { rankings, measured: errors.length, perSlot: meanOf('perSlot'), total: meanOf('total'), cameTrue };
  }
}

/** Deals each query's rankings into two halves, and predicts each half from the other. An adaptive ranker's are not alike. */
export function backtest(users: Users, all: Sessions): Backtest {
  const queries: number[][][] = [];
  const { isTotals, queryHash } = all.vocabulary;
  const every = Math.ceil(all.rows / MOST_ROWS);
  const sessions =
    every > 1
      ? take(all, select(all.count.map((count, row) => (queryHash[all.query[row]] % every ? 0 : count))), {
          features: false,
        })
      : all;
  forEachQueryRange(sessions, (_, from, to) => {
    if (isTotals || users.rankerAdapts) return;
    const rankings = rankingsOf(sessions, from, to);
    if (rankings.length > 1) queries.push(rankings);
  });
  const tally = new Tally();
  const looks = new Float64Array(sessions.vocabulary.depth);
  for (const half of queries.length ? [0, 1] : []) {
    const parts = (rankings: number[][]): number[][][] =>
      [half, 1 - half].map((own) => rankings.filter((_, place) => place % 2 === own));
    const rest = { ...sessions, count: sessions.count.slice() };
    for (const rankings of queries) for (const row of parts(rankings)[0].flat()) rest.count[row] = 0;
    const browsing = { ...users, attraction: attractionIn(users, rest) };
    const slots = (rows: number[]): Slots => slotsOf(browsing, sessions, rows, looks);
    for (const [held, known] of queries.map(parts)) tally.add(slots(known.flat()), held.map(slots));
  }
  return tally.result;
}
