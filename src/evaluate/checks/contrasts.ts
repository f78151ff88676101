import { withRoom } from '../../util/arrays.ts';
import { mean, range, sum } from '../../util/math.ts';
import { FEWEST_QUERIES } from '../bias/conditional.ts';
import type { Columns, Impressions } from '../bias/impressions.ts';
import { Strata, type Design } from '../bias/strata.ts';
import { covarianceWithin } from '../by-user.ts';

// Score tests of the conditional likelihood. Each asks whether examination is θ(k) k^δ with δ = 0, where θ is the
// curve of the design under test, and x stands for ln k.

/** By how much something would move ln examination, on average over the top ranks, with its standard error. */
export interface Shift {
  value: number;
  error: number;
}

export interface Contrasts {
  /** For each stricter design, by a Hausman test: if the moves are innocent, all designs estimate the same curve. */
  shifts: Shift[];
  /** The z of a test for strict exogeneity: whether a click foretells that its result will stand higher. */
  lead: number;
  /** From the weak results' curve to that of results that no one clicks for their rank alone. */
  trust: Shift;
  /** The factor by which users who search often raise the curve's variance. */
  designEffect: number;
}

/** The ranks that a shift is averaged over. */
export const TOP_RANKS = 10;

/** The sums of one stratum. */
class Moments {
  clicks = 0;
  exposure = 0;
  /** The mean of x by exposure. */
  centre = 0;
  /** The slope of the log-likelihood in δ, and its curvature. */
  score = 0;
  information = 0;

  constructor(
    readonly theta: Float64Array,
    readonly x: Float64Array,
  ) {}

  /** False if the stratum tells nothing. */
  of({ rank, looks, clicks }: Columns, members: Int32Array, length: number): boolean {
    const { theta, x } = this;
    let [c, cx, e, ex, exx] = [0, 0, 0, 0, 0];
    for (let member = 0; member < length; member++) {
      const at = members[member];
      const k = rank[at];
      if (!theta[k]) continue;
      const exposure = looks[at] * theta[k];
      c += clicks[at];
      cx += clicks[at] * x[k];
      e += exposure;
      ex += exposure * x[k];
      exx += exposure * x[k] * x[k];
    }
    this.clicks = c;
    this.exposure = e;
    this.centre = ex / e;
    this.score = cx - c * this.centre;
    this.information = c * (exx / e - this.centre ** 2);
    return this.information > 1e-12;
  }
}

/** A score and its information, by cluster. */
class Scores {
  readonly score: Float64Array;
  readonly information: Float64Array;

  constructor(clusters: number) {
    [this.score, this.information] = range(2).map(() => new Float64Array(clusters));
  }

  add(cluster: number, score: number, information: number): void {
    this.score[cluster] += score;
    this.information[cluster] += information;
  }

  /** One Newton step from 0, each cluster's influence on it, and its variance if clicks are independent. */
  get step(): { value: number; influence: Float64Array; variance: number } {
    const information = sum(this.information);
    const value = sum(this.score) / information;
    const influence = this.score.map((own, at) => (own - value * this.information[at]) / information);
    return { value, influence, variance: 1 / information };
  }
}

const squares = (values: Float64Array): number => values.reduce((total, value) => total + value * value, 0);

/**
 * Regresses clicks on the result's ln rank just before, less that just after. Impressions of one moment have no order,
 * and one user's in a row count as one moment: a list that is logged again after a click has not risen.
 */
class Lead extends Scores {
  private meanAt = new Float64Array(0);

  constructor(
    clusters: number,
    private readonly user?: Int32Array,
  ) {
    super(clusters);
  }

  private isNewMoment({ time, row }: Columns, before: number, at: number): boolean {
    const { user } = this;
    return time[at] !== time[before] && !(user && user[row[at]] >= 0 && user[row[at]] === user[row[before]]);
  }

  addStratum(cluster: number, moments: Moments, columns: Columns, members: Int32Array, length: number): void {
    const { rank, looks, clicks } = columns;
    const { theta, x } = moments;
    const meanAt = (this.meanAt = withRoom(this.meanAt, length));
    let count = 0;
    for (let member = 0; member < length; count++) {
      const first = member;
      let total = 0;
      do total += x[rank[members[member++]]];
      while (member < length && !this.isNewMoment(columns, members[member - 1], members[member]));
      meanAt[count] = total / (member - first);
    }
    let [cv, ev, evv] = [0, 0, 0];
    for (let member = 0, moment = 0; member < length; member++) {
      const at = members[member];
      if (member && this.isNewMoment(columns, members[member - 1], at)) moment++;
      if (!theta[rank[at]]) continue;
      const rise = meanAt[moment && moment - 1] - meanAt[moment + 1 < count ? moment + 1 : moment];
      const exposure = looks[at] * theta[rank[at]];
      cv += clicks[at] * rise;
      ev += exposure * rise;
      evv += exposure * rise * rise;
    }
    const centre = ev / moments.exposure;
    this.add(cluster, cv - moments.clicks * centre, moments.clicks * (evv / moments.exposure - centre ** 2));
  }

  get z(): number {
    const { value, influence, variance } = this.step;
    return value / Math.sqrt(Math.max(variance, squares(influence))) || 0;
  }
}

/**
 * Regresses δ on the share h of a result's clicks that trust bias would make, among results of like rank. A result's
 * strength must not come from the clicks under test. The score is a sum over twos of impressions, so each two takes h
 * from the other clicks: all but one, or all but two where both were clicked.
 */
class Trust {
  /** By rank: Σ information × 1, h and h², and Σ score × 1 and h. */
  private readonly sums = range(TOP_RANKS).map(() => new Float64Array(5));

  addStratum(moments: Moments, { rank, clicks }: Columns, members: Int32Array, length: number): void {
    const { theta, x, exposure, score, information } = moments;
    let [cx, ct, cxt] = [0, 0, 0];
    for (let member = 0; member < length; member++) {
      const at = members[member];
      if (!clicks[at] || !theta[rank[at]]) continue;
      cx += clicks[at] * x[rank[at]];
      ct += clicks[at] * theta[rank[at]];
      cxt += clicks[at] * x[rank[at]] * theta[rank[at]];
    }
    const ofBoth = (cx * ct - moments.clicks * cxt) / exposure;
    const place = Math.exp(moments.centre);
    const shareWith = (others: number): number => 1 / (1 + (10 * place * (Math.max(0, others) + 1)) / (exposure + 5));
    const h = shareWith(moments.clicks - 1);
    const sums = this.sums[Math.min(TOP_RANKS - 1, Math.floor(place - 1 + 1e-9))];
    sums[0] += information;
    sums[1] += information * h;
    sums[2] += information * h * h;
    sums[3] += score;
    sums[4] += h * (score - ofBoth) + shareWith(moments.clicks - 2) * ofBoth;
  }

  /** Of δ, if h were 0. */
  get shift(): Shift {
    const over = (term: (sums: Float64Array) => number): number => sum(this.sums.map((own) => own[0] && term(own)));
    const information = over(([all, h, hh]) => hh - (h * h) / all);
    const score = over(([all, h, , plain, weighted]) => weighted - (plain * h) / all);
    const share = over(([, h]) => h) / over(([all]) => all);
    return { value: (-share * score) / information || 0, error: share / Math.sqrt(information) || Infinity };
  }
}

/** Adds up the score by search and by user. Its variance by user exceeds that by search if a user's searches go together. */
class ByUser {
  private readonly bySearch: Float64Array;

  constructor(private readonly user: Int32Array) {
    this.bySearch = new Float64Array(user.length);
  }

  addStratum(moments: Moments, { rank, looks, clicks, row }: Columns, members: Int32Array, length: number): void {
    const { theta, x, centre } = moments;
    const rate = moments.clicks / moments.exposure;
    for (let member = 0; member < length; member++) {
      const at = members[member];
      const k = rank[at];
      if (theta[k]) this.bySearch[row[at]] += (clicks[at] - rate * looks[at] * theta[k]) * (x[k] - centre);
    }
  }

  get excess(): number {
    return covarianceWithin(this.user, this.bySearch) / squares(this.bySearch) || 0;
  }
}

function isClickedAndMoved({ rank, clicks }: Columns, from: number, to: number): boolean {
  let [isClicked, isMoved] = [false, false];
  for (let at = from; at < to && !(isClicked && isMoved); at++) {
    isClicked ||= clicks[at] > 0;
    isMoved ||= rank[at] !== rank[from];
  }
  return isClicked && isMoved;
}

/** `theta` is the curve of `design`, with 0 where it is not identified. It takes one pass over one query in `every`. */
export function contrastsOf(
  impressions: Impressions,
  design: Design,
  theta: Float64Array,
  stricter: Design[],
  every = 1,
): Contrasts {
  const { depth, context, parts } = impressions;
  const { queries, pairs } = parts[0].vocabulary;
  const moments = new Moments(
    theta,
    theta.map((_, k) => Math.log(k + 1)),
  );
  const isByQuery = queries >= FEWEST_QUERIES;
  const clusters = isByQuery ? queries : pairs + queries * depth;
  const [base, ...others] = [design, ...stricter].map(() => new Scores(clusters));
  const [lead, trust, byUser] = [
    new Lead(clusters, context?.user),
    new Trust(),
    context?.user && new ByUser(context.user),
  ];
  let cluster = -1;
  const ofBase = new Strata(design, depth, (columns, members, length) => {
    if (!moments.of(columns, members, length)) return;
    base.add(cluster, moments.score, moments.information);
    if (context?.time) lead.addStratum(cluster, moments, columns, members, length);
    trust.addStratum(moments, columns, members, length);
    byUser?.addStratum(moments, columns, members, length);
  });
  const ofOthers = stricter.map(
    (own, at) =>
      new Strata(own, depth, (columns, members, length) => {
        if (moments.of(columns, members, length)) others[at].add(cluster, moments.score, moments.information);
      }),
  );
  impressions.forEachResult(
    (columns, from, to, query) => {
      if (!isClickedAndMoved(columns, from, to)) return;
      cluster = isByQuery ? query : cluster + 1;
      ofBase.divide(columns, from, to);
      for (const strata of ofOthers) strata.divide(columns, from, to);
    },
    { isBySwap: design.isBySwap, every },
  );

  const known = range(depth).filter((k) => theta[k] > 0);
  const span = mean(known.slice(1, TOP_RANKS).map((k) => moments.x[k] - moments.x[known[0]]));
  const designEffect = 1 + every * (byUser?.excess ?? 0);
  const scaled = ({ value, error }: Shift): Shift =>
    Number.isFinite(value * span) ? { value: value * span, error: error * span } : { value: 0, error: Infinity };
  const own = base.step;
  const shifts = others.map(({ step: { value, influence, variance } }) => {
    // The scatter between clusters can be too small by luck, so Hausman's difference of variances is its floor.
    const scatter = squares(influence.map((other, at) => other - own.influence[at]));
    return scaled({
      value: value - own.value,
      error: Math.sqrt(Math.max(scatter, designEffect * (variance - own.variance))),
    });
  });
  return { shifts, lead: lead.z, trust: scaled(trust.shift), designEffect };
}
