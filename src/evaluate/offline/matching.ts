import type { Sessions } from '../../log/click-log.ts';
import { lookAt, type Browsing } from './exposure.ts';

/** No click counts more than this many times. What a result lacks beyond that is taken from its pair. */
export const HEAVIEST = 20;

/** Sets one search's logged list beside the proposed one. All is by place in the list, for the latest row. */
export class Matching {
  /** The chance of a look, in the logged list and in the proposed. */
  readonly before: Float64Array;
  readonly after: Float64Array;
  /** For a logged result: its place in the proposed list or -1, and its looks there for each look that it got. */
  readonly target: Int32Array;
  readonly ratio: Float64Array;
  /** For a proposed result: the looks that no impression in this search stands for. */
  readonly unshown: Float64Array;
  /** By pair: its latest result in the log, plus one. */
  private readonly latest: Int32Array;

  constructor(
    private readonly users: Browsing,
    private readonly logged: Sessions,
    private readonly proposed: Sessions,
    /** No result is matched, so that all of a pair's impressions stand in for it alike. */
    private readonly isPooled: boolean,
  ) {
    const { depth, pairs } = proposed.vocabulary;
    [this.before, this.after, this.ratio, this.unshown] = [0, 1, 2, 3].map(() => new Float64Array(depth));
    this.target = new Int32Array(depth);
    this.latest = new Int32Array(pairs);
  }

  match(row: number): void {
    const { logged, before, after, target, ratio, unshown, latest } = this;
    const from = logged.start[row];
    const to = logged.start[row + 1];
    const { pair } = this.proposed;
    lookAt(this.users, logged, row, before);
    lookAt(this.users, this.proposed, row, after);
    for (let i = from; i < to; i++) {
      latest[logged.pair[i]] = i + 1;
      target[i - from] = -1;
      ratio[i - from] = 0;
    }
    for (let i = from, place = 0; i < to; i++, place++) {
      const old = (pair[i] === logged.pair[i] ? i : latest[pair[i]] - 1) - from;
      unshown[place] = after[place];
      if (this.isPooled || old < 0 || old >= to - from || target[old] >= 0) continue;
      target[old] = place;
      ratio[old] = Math.min(HEAVIEST, after[place] / before[old]) || 0;
      unshown[place] -= ratio[old] * before[old];
    }
  }
}

/** By pair: the looks that the proposal gives it in searches that did not show it. */
export function unshownLooks(matching: Matching, { rows, start, count, pair, vocabulary }: Sessions): Float64Array {
  const looks = new Float64Array(vocabulary.pairs);
  for (let row = 0; row < rows; row++) {
    if (!count[row]) continue;
    matching.match(row);
    for (let i = start[row], k = 0; i < start[row + 1]; i++, k++) looks[pair[i]] += count[row] * matching.unshown[k];
  }
  return looks;
}

/** By pair. `standIn` and `toll` add to and take from the weight of each of its impressions. */
type Weights = Record<'attraction' | 'ifUnshown' | 'standIn' | 'toll', Float64Array> & { adapts: boolean };

interface Sums {
  inversePropensity: number;
  effectiveClicks: number;
  /** By rank: how the gain depends on its ln examination, and how many looks there go to another result. */
  slope: Float64Array;
  moved: Float64Array;
  /** Of the clicks beyond the model's: weighted, and plain. */
  gainByRow: Float64Array;
  surplusByRow: Float64Array;
}

/** Adds each impression's weighted surplus to its query's gain. */
export function weighImpressions(
  matching: Matching,
  [logged, proposed]: Sessions[],
  { attraction, ifUnshown, standIn, toll, adapts }: Weights,
  { gain, variance }: Record<'gain' | 'variance', Float64Array>,
): Sums {
  const { rows, start, query, count, pair, rank, click, vocabulary } = logged;
  const { before, after, target, ratio, unshown } = matching;
  const [slope, moved] = [0, 1].map(() => new Float64Array(vocabulary.depth));
  const [gainByRow, surplusByRow] = [0, 1].map(() => new Float64Array(rows));
  let [inversePropensity, weighted, squared] = [0, 0, 0];
  for (let row = 0; row < rows; row++) {
    const [times, from, to] = [count[row], start[row], start[row + 1]];
    if (!times) continue;
    matching.match(row);
    for (let i = from, k = 0; i < to; i++, k++) {
      const own = pair[i];
      const clicks = times * click[i];
      const expected = times * before[k] * attraction[own];
      const stands = ratio[k] + standIn[own];
      const weight = stands - 1 - toll[own];
      gainByRow[row] += weight * (clicks - expected);
      surplusByRow[row] += clicks - expected;
      variance[query[row]] += (weight * weight * (clicks + expected)) / 2;
      inversePropensity += (ratio[k] - 1) * clicks;
      weighted += stands * clicks;
      squared += stands * stands * clicks;

      const ofUnshown = times * unshown[k] * ifUnshown[proposed.pair[i]];
      slope[rank[i]] += ofUnshown - ratio[k] * clicks - times * before[k] * standIn[own] * ifUnshown[own];
      if (target[k] >= 0) slope[rank[from + target[k]]] += ratio[k] * clicks;
      if (adapts) slope[rank[to - 1]] -= ofUnshown;
      if (own !== proposed.pair[i]) moved[rank[i]] += times * after[k];
    }
    gain[query[row]] += gainByRow[row];
  }
  return { slope, moved, gainByRow, surplusByRow, inversePropensity, effectiveClicks: weighted ** 2 / (squared || 1) };
}
