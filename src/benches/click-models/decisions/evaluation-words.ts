import type { PositionBias } from '../../../evaluate/bias/bias.ts';
import { failureText } from '../../../evaluate/checks/check.ts';
import type { Scrolling } from '../../../evaluate/checks/scrolling.ts';
import type { Estimate } from '../../../evaluate/gain.ts';
import type { Backtest } from '../../../evaluate/offline/backtest.ts';
import { counted, formatChange, formatCount, formatPercent } from '../../../util/text.ts';

export type Direction = 'better' | 'worse' | 'unclear';

/** What the words depend on. */
interface Facts extends Pick<PositionBias, 'reliable' | 'checks'> {
  results: 'replace' | 'reorder';
  scrolling: Scrolling;
  rankerAdapts: boolean;
  hasFixedSlots: boolean;
  /** Under an adaptive ranker: the change if each search keeps its results, and if it shows the ranking's. */
  both?: Record<'reordered' | 'replaced', Estimate>;
  estimate: Estimate;
  coveredClicks: number;
  looksLearned: boolean;
  estimators: { otherUsers: number | null };
  support: Record<'traffic' | 'changeOnCovered' | 'unseenShare' | 'unmeasuredShare' | 'effectiveClicks', number> & {
    ifUnseen: Record<'zero' | 'high', number>;
  };
  backtest: Backtest;
}

const FEWEST_CLICKS = 30;
const MOST_UNMEASURED = 0.2;
const MOST_UNSEEN = 0.5;
/** Of the predicted differences: a backtest that surely kept less than this refutes the estimates. */
const LEAST_TRUE = 0.3;

/** Why the log gives no figure at all. */
function refusalOf(facts: Facts): string | false {
  const { coveredClicks, looksLearned, support, scrolling } = facts;
  if (!facts.reliable)
    return `Position bias cannot be measured, because ${failureText(facts.checks)}. Test the ranking online.`;
  if (scrolling.kind === 'scrolled') {
    const opening = 'Results are logged only once they are scrolled into sight';
    if (facts.results === 'reorder')
      return `${opening}, so reordering those says little of a whole list. Give one list per query, and let each search show the ranking’s results (--results replace).`;
    if (facts.rankerAdapts || scrolling.reach.endsAtClick)
      return `${opening}, and ${facts.rankerAdapts ? 'the ranker adapts to each search' : 'users stop scrolling at a click'}. So the log cannot tell what the others would get. Log whole lists, or test the ranking online.`;
  }
  if (coveredClicks < FEWEST_CLICKS)
    return `The queries that this ranking covers have only ${counted(coveredClicks, 'click')}. Use a longer log.`;
  if (support.unmeasuredShare > MOST_UNMEASURED)
    return 'The log cannot tell how much the ranks that this ranking changes are looked at, because too few clicked results ever changed rank. Swap results in a small share of sessions, or use a longer log.';
  if (support.unseenShare / support.traffic > MOST_UNSEEN)
    return 'Most of what this ranking shows was never logged for its query, so only an online test can judge it.';
  if (looksLearned)
    return 'This ranking seems to be learned from these very clicks, and on those it is bound to look good. Test it on other sessions, such as later ones, or declare that it never saw this log (--independent).';
  return false;
}

/** Why the figure cannot be trusted to have the right sign. */
function doubtOf({
  support: { ifUnseen },
  backtest: { cameTrue },
  isMisread,
}: Facts & { isMisread: boolean }): string | false {
  if (isMisread) return 'The log may have been misread; see the warning.';
  if (cameTrue && cameTrue.high < LEAST_TRUE)
    return 'On this log’s own rankings, the differences that were predicted did not come true.';
  if (ifUnseen.zero < 0 && ifUnseen.high > 0 && ifUnseen.high - ifUnseen.zero > 0.002)
    return `It depends on results that the log hardly shows: ${formatChange(ifUnseen.zero)} if they are never clicked, and ${formatChange(ifUnseen.high)} if they do twice as well as expected.`;
  return false;
}

function figureOf({ value, low, high }: Estimate): string {
  return `${formatChange(value)} (95% interval ${formatChange(low)} to ${formatChange(high)})`;
}

export function verdictOf(facts: Facts & { isMisread: boolean }): {
  verdict: string;
  direction: Direction | null;
  hasFigure: boolean;
} {
  const refusal = refusalOf(facts);
  if (refusal) return { verdict: `No verdict. ${refusal}`, direction: null, hasFigure: false };
  const { low, high } = facts.estimate;
  const figure = figureOf(facts.estimate);
  const doubt = doubtOf(facts);
  if (doubt) return { verdict: `No verdict. ${doubt} The estimate is ${figure}.`, direction: null, hasFigure: true };
  const direction = low > 0 ? 'better' : high < 0 ? 'worse' : 'unclear';
  const opening = {
    better: 'This ranking should get more clicks than the logged one',
    worse: 'This ranking should get fewer clicks than the logged one',
    unclear: 'The log shows no clear difference in clicks between this ranking and the logged one',
  };
  return { verdict: `${opening[direction]}: ${figure}.`, direction, hasFigure: true };
}

export function caveatsOn({ support, estimators: { otherUsers }, backtest, hasFixedSlots, both }: Facts): string[] {
  return [
    hasFixedSlots && 'The change is in the clicks on results other than ads and pinned ones.',
    both &&
      `The logged ranker adapts, so the results that it left out of a search can be rated only roughly. Reordering each search’s own results gives ${figureOf(both.reordered)}, and showing the ranking’s results ${figureOf(both.replaced)}. The verdict spans both; the settings can choose one (--results).`,
    support.traffic < 0.9 &&
      `The ranking covers ${formatPercent(support.traffic)} of the sessions, and the rest count as unchanged. On its own queries the change is ${formatChange(support.changeOnCovered)}.`,
    support.unseenShare > 0.05 &&
      `${formatPercent(support.unseenShare, 0)} of the looks would go to results that were never logged for their query. They are rated like logged results that the ranking puts as high.`,
    otherUsers !== null &&
      `The log leaves open whether users stop once satisfied. The other view gives ${formatChange(otherUsers)}, and the interval spans both.`,
    backtestCaveat(backtest),
  ].filter((caveat) => typeof caveat === 'string');
}

export function backtestCaveat({ cameTrue }: Backtest): string | false {
  if (!cameTrue || cameTrue.low <= 0)
    return 'The backtest cannot confirm the size of such changes on this log. Take the figures as a reason for an online test, not as its result.';
  return (
    cameTrue.high < 1 &&
    `In the backtest only ${formatPercent(cameTrue.value, 0)} of the predicted differences came true, so expect less.`
  );
}

export function backtestSummary(
  { rankings, measured, perSlot, total, cameTrue }: Backtest,
  rankerAdapts: boolean,
): string {
  if (rankerAdapts)
    return 'The ranker adapts, so its orders differ for a reason, and one cannot be predicted from another.';
  if (!rankings) return 'No query has two logged rankings, so there is nothing to test the method on.';
  const share = (value: number): string => formatPercent(value, 0);
  const errors = (own: NonNullable<Backtest['total']>): string =>
    `${own.estimate.toFixed(3)}, against ${own.nothingChanges.toFixed(3)}`;
  return [
    `The clicks on ${counted(rankings, 'logged ranking')} were predicted from other rankings of their queries.`,
    !cameTrue || cameTrue.high - cameTrue.low > 4
      ? 'They differ too little to tell how much of a predicted change comes true.'
      : `Of the predicted differences in clicks, ${share(cameTrue.value)} came true (${share(cameTrue.low)} to ${share(cameTrue.high)}).`,
    perSlot &&
      total &&
      `On the ${formatCount(measured)} with enough sessions, the error in a slot’s click rate was ${errors(perSlot)} for guessing that nothing changes; in a list’s clicks it was ${errors(total)}.`,
  ]
    .filter(Boolean)
    .join(' ');
}
