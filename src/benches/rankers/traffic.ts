import { randomInteger, type Random } from '../../util/random.ts';
import { usableQueries, type Dataset } from './data/dataset.ts';
import { emptyImpression, hasClick, type Impression } from './impression.ts';
import { rankTop, shuffleTop } from './ordering.ts';
import type { Settings } from './settings.ts';
import { attractionOf, simulateClicks, withBias, type User } from './users.ts';

/** Where the lists come from: the logging ranker, the ranker in training (sorted or sampled), or a shuffle. */
export type Regime = 'offline' | 'deterministic' | 'stochastic' | 'shuffled';

/** How often a list without a click is drawn again. */
const REDRAWS = 100;
const STEPS_PER_DRIFT = 1000;

export interface World {
  data: Dataset;
  settings: Settings;
  /** Before the bias setting is applied. */
  user: User;
  /** The examination by rank of a fitted click model, if there is one. */
  fittedExamination?: number[];
  loggingScores: Float64Array;
}

/** Unless it is set: 10 for simulated users, and the whole of each logged list. */
export function depthOf({ logged }: Dataset, { depth }: Settings): number {
  return depth ?? (logged ? 1 + logged.rank.reduce((a, b) => Math.max(a, b), 0) : 10);
}

/** Serves batches of training queries, with the lists that were shown and their simulated or logged clicks. */
export class Traffic {
  readonly data: Dataset;
  readonly depth: number;
  readonly batch: Impression[];
  readonly isOnline: boolean;
  user: User;
  private readonly queries: number[];
  private readonly attraction: Float64Array;
  /** The running total of the sessions behind the training lists of a log. */
  private readonly sessions?: Float64Array;
  private readonly loggedLists: (Int32Array | undefined)[] = [];
  private readonly sample?: { random: Random; tau: number };
  private readonly marks: Int32Array;
  private readonly marked: Int32Array;
  private mark = 0;
  private steps = 0;

  constructor(
    readonly world: World,
    private readonly regime: Regime,
    readonly random: Random,
    /** With this, the labels are the gains of the grades in place of clicks. */
    private readonly onGrades = world.settings.onGrades,
  ) {
    const { data, settings } = world;
    this.data = data;
    this.depth = depthOf(data, settings);
    this.batch = Array.from({ length: settings.batch }, () => emptyImpression(this.depth));
    this.isOnline = regime === 'deterministic' || regime === 'stochastic';
    this.user = withBias(world.user, settings.bias);
    this.queries = usableQueries(data, 'train');
    const [worst, best] = onGrades ? [0, 1] : [settings.noise, settings.bestClick];
    this.attraction = attractionOf(data.grades, data.maxGrade, worst, best);
    let total = 0;
    const count = data.logged?.count;
    if (count) this.sessions = Float64Array.from(this.queries, (query) => (total += count[query]));
    if (regime === 'stochastic') this.sample = { random, tau: settings.tau };
    this.marks = new Int32Array(data.grades.length);
    this.marked = new Int32Array(data.grades.length);
  }

  /** Begins a step with new queries, whose lists are still to be filled. */
  drawQueries(): void {
    const { bias, drift } = this.world.settings;
    if (drift && this.steps % STEPS_PER_DRIFT === 0) {
      this.user = withBias(this.world.user, bias + (drift * this.steps) / STEPS_PER_DRIFT);
    }
    this.steps++;
    for (const list of this.batch) list.query = this.drawQuery();
  }

  /** Fills the batch. In the online regimes, `scoreCandidates` must write the scores of `candidates()`. */
  async next(scores: Float64Array, scoreCandidates: () => Promise<void>, keepsClickless = false): Promise<void> {
    this.drawQueries();
    if (this.isOnline) await scoreCandidates();
    for (const list of this.batch) {
      if (this.isOnline) {
        list.length = this.rank(list.query, scores, list.documents);
        this.click(list, keepsClickless);
        continue;
      }
      this.replay(list);
      for (let draws = 0; !keepsClickless && draws < REDRAWS && !hasClick(list); draws++) {
        list.query = this.drawQuery();
        this.replay(list);
      }
    }
  }

  /** One list of a regime that needs no ranker in training. */
  impression(): Impression {
    const [list] = this.batch;
    list.query = this.drawQuery();
    this.replay(list);
    return list;
  }

  /** The list that a ranker with these scores shows in this regime. Returns its length. */
  rank(query: number, scores: Float64Array, top: Int32Array): number {
    return rankTop(scores, this.data.start[query], this.data.start[query + 1], top, this.sample);
  }

  click(list: Impression, keepsClickless = false): void {
    if (this.onGrades) {
      for (let k = 0; k < list.length; k++) list.clicks[k] = this.attraction[list.documents[k]];
      return;
    }
    let draws = keepsClickless ? REDRAWS : 0;
    do simulateClicks(this.user, list, this.attraction, this.random);
    while (draws++ < REDRAWS && !hasClick(list));
  }

  /** Every document of the batch's queries, once. Valid until the next call of this or of `shown`. */
  candidates(): Int32Array {
    const { start } = this.data;
    let count = 0;
    this.mark++;
    for (const { query } of this.batch) {
      for (let doc = start[query]; doc < start[query + 1]; doc++) count = this.include(doc, count);
    }
    return this.marked.subarray(0, count);
  }

  /** Every document in the batch's lists, once. */
  shown(): Int32Array {
    let count = 0;
    this.mark++;
    for (const { documents, length } of this.batch) {
      for (let k = 0; k < length; k++) count = this.include(documents[k], count);
    }
    return this.marked.subarray(0, count);
  }

  private include(doc: number, count: number): number {
    if (this.marks[doc] === this.mark) return count;
    this.marks[doc] = this.mark;
    this.marked[count] = doc;
    return count + 1;
  }

  private drawQuery(): number {
    const { queries, sessions, random } = this;
    if (!sessions) return queries[randomInteger(random, queries.length)];
    const session = random() * sessions[sessions.length - 1];
    let [low, high] = [0, sessions.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sessions[middle] > session) high = middle;
      else low = middle + 1;
    }
    return queries[low];
  }

  private replay(list: Impression): void {
    const { logged, start } = this.data;
    const from = start[list.query];
    const to = start[list.query + 1];
    if (this.regime === 'shuffled') {
      list.length = shuffleTop(from, to, list.documents, this.random);
    } else if (logged) {
      list.length = 0;
      for (let doc = from; doc < to && logged.rank[doc] < this.depth; doc++) {
        list.documents[list.length] = doc;
        list.ranks[list.length] = logged.rank[doc];
        list.clicks[list.length++] = logged.click[doc];
      }
      if (!this.onGrades) return;
    } else {
      const top = (this.loggedLists[list.query] ??= this.loggedList(from, to));
      list.length = top.length;
      for (let k = 0; k < top.length; k++) list.documents[k] = top[k];
    }
    this.click(list, true);
  }

  private loggedList(from: number, to: number): Int32Array {
    const top = new Int32Array(Math.min(this.depth, to - from));
    rankTop(this.world.loggingScores, from, to, top);
    return top;
  }
}
