import type { PositionBias } from '../../../evaluate/bias/bias.ts';
import { BIAS_ASSUMES } from '../../../evaluate/bias/words.ts';
import { withVariance, type Estimate } from '../../../evaluate/gain.ts';
import type { Backtest } from '../../../evaluate/offline/backtest.ts';
import { changeBy, varianceOfGain, type Change } from '../../../evaluate/offline/change.ts';
import { looksLearned } from '../../../evaluate/offline/leak.ts';
import type { ClickLog } from '../../../log/click-log.ts';
import { queryName, type QueryName } from '../../../log/names.ts';
import { searchCounts } from '../../../log/statistics.ts';
import { InputError } from '../../../util/errors.ts';
import { range, sum } from '../../../util/math.ts';
import type { Settings } from '../settings.ts';
import type { CandidateOptions } from './candidate-options.ts';
import type { Candidate, Matched } from './candidate.ts';
import { backtestSummary, caveatsOn, verdictOf, type Direction } from './evaluation-words.ts';
import { studyOf, type Study } from './study.ts';

export interface QueryChange extends QueryName {
  sessions: number;
  clicks: number;
  /** In clicks over the log's period. */
  gain: Estimate;
}

/** An offline test as scripts see it, in `clicklab evaluate --json` and in the library. Fields are only ever added. */
export interface Evaluation extends Pick<PositionBias, 'reliable' | 'checks'> {
  verdict: string;
  /** `unclear` if the interval holds 0; null if the verdict is withheld. */
  direction: Direction | null;
  /** Relative, in clicks per session over the whole log. Null where the log cannot give a figure. */
  change: Record<keyof Estimate, number | null>;
  /** Whether the ranking seems to be learned from this log, which withholds the verdict. */
  looksLearned: boolean;
  /** Whether each search was taken to show the ranking's results, or its own in the ranking's order. */
  results: Matched['results'];
  /** Whether users are taken to stop when satisfied, as in DBN, or not, as in PBM. */
  users: 'pbm' | 'dbn';
  /** The change by other means. `otherUsers` is by users of the other kind, if the log does not rule them out. */
  estimators: Record<'doublyRobust' | 'model' | 'inversePropensity', number> & { otherUsers: number | null };
  support: {
    queries: number;
    /** The share of the sessions whose query the ranking covers, and the change in those alone. */
    traffic: number;
    changeOnCovered: number;
    unseenShare: number;
    unmeasuredShare: number;
    effectiveClicks: number;
    /** The change if the results that the log hardly shows are never clicked, as their prior says, or twice as much. */
    ifUnseen: Record<'zero' | 'prior' | 'high', number>;
  };
  backtest: Backtest & { summary: string };
  winners: QueryChange[];
  losers: QueryChange[];
  assumptions: string;
  warnings: string[];
}

const LISTED = 20;
const FEWEST_CLICKS = 5;

const ASSUMES = `${BIAS_ASSUMES} A ranking that was learned from these very clicks must be tested on other sessions.`;

/** The queries that gain most by the cautious end of their intervals, or with the sign -1 those that lose most. */
function leaders({ log }: Study, sessions: Float64Array, change: Change, sign: 1 | -1): QueryChange[] {
  const gainOf = (query: number): Estimate => withVariance(change.gain[query], change.variance[query]);
  const surely = (query: number): number => sign * gainOf(query)[sign > 0 ? 'low' : 'high'];
  return range(sessions.length)
    .filter((query) => change.clicks[query] >= FEWEST_CLICKS && surely(query) > 0.5)
    .sort((a, b) => surely(b) - surely(a))
    .slice(0, LISTED)
    .map((query) => ({
      ...queryName(log, query),
      sessions: sessions[query],
      clicks: change.clicks[query],
      gain: gainOf(query),
    }));
}

/** `replacing` is the candidate with its own results, where the main estimate only reorders those of each search. */
function evaluate(study: Study, candidate: Matched, isIndependent: boolean, replacing?: Matched): Evaluation {
  const {
    users,
    rival,
    backtest,
    bias: { reliable, checks },
    scrolling,
    slots,
  } = study;
  const { sessions, results, isRowCovered } = candidate;
  const [change, other] = [users, rival].map((own) => own && changeBy(own, sessions, candidate)) as [Change, Change?];
  const clicks = sum(change.clicks);
  const estimateOf = (own: Change): Estimate => withVariance(sum(own.gain) / clicks, varianceOfGain(own) / clicks ** 2);
  const [main, second] = [estimateOf(change), estimateOf(other ?? change)];
  const replaced = replacing && estimateOf(changeBy(users, sessions, replacing));
  const all = [main, second, replaced ?? main];
  const estimate = {
    ...main,
    low: Math.max(-1, Math.min(...all.map(({ low }) => low))),
    high: Math.max(...all.map(({ high }) => high)),
  };
  const traffic = searchCounts(sessions);
  const covered = (values: Float64Array): number => sum(values.filter((_, query) => candidate.isCovered[query]));
  const borrowed = change.borrowed / clicks;
  const figures = {
    ...{ reliable, checks, results },
    users: users.satisfaction ? ('dbn' as const) : ('pbm' as const),
    estimators: {
      doublyRobust: main.value,
      model: change.model / clicks,
      inversePropensity: change.inversePropensity / clicks,
      otherUsers: other ? second.value : null,
    },
    support: {
      queries: sum(candidate.isCovered),
      traffic:
        (isRowCovered ? sum(sessions.count.filter((_, row) => isRowCovered[row])) : covered(traffic)) / sum(traffic),
      changeOnCovered: sum(change.gain) / covered(change.clicks),
      unseenShare: change.unseenShare,
      unmeasuredShare: change.unmeasuredShare,
      effectiveClicks: change.effectiveClicks,
      ifUnseen: { zero: main.value - borrowed, prior: main.value, high: main.value + borrowed },
    },
    backtest: { ...backtest, summary: backtestSummary(backtest, users.rankerAdapts) },
  };
  const { alarms = [] } = sessions.vocabulary;
  const facts = {
    ...figures,
    ...{
      estimate,
      scrolling,
      rankerAdapts: users.rankerAdapts,
      hasFixedSlots: slots.share > 0,
      both: replaced && { reordered: main, replaced },
    },
    coveredClicks: covered(change.clicks),
    looksLearned: !isIndependent && (Boolean(candidate.isOwnJudgments) || looksLearned(sessions, change)),
  };
  const { hasFigure, ...verdict } = verdictOf({ ...facts, isMisread: alarms.length > 0 });
  return {
    ...verdict,
    change: hasFigure ? estimate : { value: null, low: null, high: null },
    looksLearned: facts.looksLearned,
    ...figures,
    winners: hasFigure ? leaders(study, traffic, change, 1) : [],
    losers: hasFigure ? leaders(study, traffic, change, -1) : [],
    assumptions: ASSUMES,
    warnings: [...study.warnings, ...candidate.notes, ...(hasFigure ? caveatsOn(facts) : [])],
  };
}

/** `plainStudy` may give one that is at hand. */
export async function testCandidate(
  candidate: Candidate,
  log: ClickLog,
  settings: Settings,
  { results, independent }: CandidateOptions,
  plainStudy = (): Promise<Study> => studyOf(log, settings),
): Promise<Evaluation> {
  const study = await (candidate.needsFeatures ? studyOf(log, settings, true) : plainStudy());
  if (!study.sessions.click.includes(1))
    throw new InputError('The log has no click, so no ranking can be tested on it.');
  const matched = await candidate.match(study, results);
  // An adaptive ranker leaves results out for a reason, so what they would get is known only roughly.
  const isOpen = results === 'auto' && matched.results === 'reorder' && study.users.rankerAdapts;
  const other = isOpen ? await candidate.match(study, 'replace') : undefined;
  return evaluate(study, matched, independent, other?.results === 'replace' ? other : undefined);
}
