import { pairPlaces } from '../log/places.ts';
import type { Split } from '../log/split.ts';
import { queryCounts, resultCount, statisticsOf } from '../log/statistics.ts';
import { sum } from '../util/math.ts';
import { counted, formatPercent, ranksText } from '../util/text.ts';
import { positionBiasOf, type PositionBias } from './bias/bias.ts';
import { shownRanks, unsureRanks } from './bias/words.ts';
import { failureText, isFound, rankerMisleads } from './checks/check.ts';

export interface Finding {
  topic: 'reading' | 'checks' | 'models' | 'clicks' | 'sparsity' | 'unseen' | 'position-bias';
  isWarning: boolean;
  text: string;
}

const FEW_IMPRESSIONS = 10;
const FEW_CLICKS = 5;
const MANY_SESSIONS = 100;

export const MODELS_MISLED =
  'The compared models learn from all of the ranker’s moves, so their examination and attraction are not to be trusted on this log.';

const SWAPS = {
  used: 'Position bias is measured from the log’s random swaps alone, which no ranker can mislead.',
  few: 'The log’s random swaps are too few to measure position bias from them alone. Keep them running.',
  'no-coin':
    'The moves from the original positions depend on the result or the user, so they are no random swaps, and count as any other move.',
};

export function warningsIn(findings: readonly Finding[]): string[] {
  return findings.filter(({ isWarning }) => isWarning).map(({ text }) => text);
}

/** For work that scores nothing, and so needs no test sessions. */
export function fittingWarningsIn(findings: readonly Finding[]): string[] {
  return warningsIn(findings.filter(({ topic }) => topic !== 'unseen' && topic !== 'models'));
}

/** Those that concern examination by rank. */
export function biasWarningsIn(findings: readonly Finding[]): string[] {
  return warningsIn(findings.filter(({ topic }) => ['position-bias', 'clicks', 'reading', 'checks'].includes(topic)));
}

/** What a log can and cannot tell, in plain words. */
export function healthOf(split: Split, bias: PositionBias = positionBiasOf(split)): Finding[] {
  const { alarms = [] } = split.train.vocabulary;
  const warnings = (topic: Finding['topic'], texts: string[]): Finding[] =>
    texts.map((text) => ({ topic, isWarning: true, text }));
  return [
    ...warnings('reading', alarms),
    ...warnings('checks', checkWarnings(bias)),
    ...warnings('models', rankerMisleads(bias.checks) ? [MODELS_MISLED] : []),
    ...findingsOf(split, bias),
  ];
}

/** What the checks found, for results that do not show their list. */
export function checkWarnings({ checks, reliable, robots, swapPlan }: PositionBias): string[] {
  const found = checks.filter((check) => isFound(check) || (check.id === 'robots' && robots.length));
  const texts = found.map(({ text }) => text);
  if (reliable) return texts;
  const failure = `These figures cannot be believed, because ${failureText(checks)}.`;
  return [failure, ...texts, ...(swapPlan ? [swapPlan.text] : [])];
}

function findingsOf({ train, test, source }: Split, bias: PositionBias): Finding[] {
  const { sessions, clicks, sessionsByClicks, impressionsByRank, clickRateByRank } = statisticsOf(train);
  if (!clicks) {
    const text = 'No training session has a click, so there is nothing to learn. Check how the clicks were read.';
    return [{ topic: 'clicks', isWarning: true, text }];
  }
  const { impressions } = pairPlaces(train);
  const pairsWhere = (keep: (count: number) => boolean): number =>
    impressions.reduce((pairs, count) => pairs + Number(count > 0 && keep(count)), 0);
  const shown = pairsWhere(() => true);
  const shareOf = (keep: (count: number) => boolean): number => pairsWhere(keep) / shown;
  const thin = shareOf((count) => count < FEW_IMPRESSIONS);
  const findings: Finding[] = [
    {
      topic: 'sparsity',
      isWarning: thin > 0.5,
      text:
        `${formatPercent(thin, 0)} of the ${counted(shown, 'pair')} in training were shown fewer than ${FEW_IMPRESSIONS} times, ` +
        `and ${formatPercent(
          shareOf((count) => count === 1),
          0,
        )} only once. ` +
        (thin > 0.5
          ? 'Their estimates rest mostly on the prior, so read the intervals.'
          : 'Most estimates rest on the data.'),
    },
  ];

  if (source === 'none') {
    findings.push({
      topic: 'unseen',
      isWarning: true,
      text: 'No session is held out. The scores are on the training data, and flatter the larger models.',
    });
  } else {
    const frequency = queryCounts(train);
    let [newResults, newSessions] = [0, 0];
    for (let row = 0; row < test.rows; row++) {
      if (!frequency[test.query[row]]) newSessions += test.count[row];
      for (let i = test.start[row]; i < test.start[row + 1]; i++)
        if (!impressions[test.pair[i]]) newResults += test.count[row];
    }
    const unseen = newResults / resultCount(test);
    findings.push({
      topic: 'unseen',
      isWarning: unseen > 0.25,
      text:
        `${formatPercent(unseen)} of the test results are pairs that training never saw, and ` +
        `${formatPercent(newSessions / sum(test.count))} of the test ${train.vocabulary.isTotals ? 'results' : 'sessions'} have a new query.` +
        (unseen > 0.25 ? ' There a model can only guess from the rank, so models look more alike than they are.' : ''),
    });
  }

  if (bias.reliable) findings.push(...identificationOf(bias, pairPlaces(train).moving !== null));
  if (bias.swaps) findings.push({ topic: 'position-bias', isWarning: bias.swaps !== 'used', text: SWAPS[bias.swaps] });
  if (!sessionsByClicks[0] && sessions >= MANY_SESSIONS) {
    const text =
      'Every session has a click. If those without one were left out, all click rates are too high, and position bias is distorted by more than its intervals show.';
    findings.push({ topic: 'position-bias', isWarning: true, text });
  }
  const ranks = impressionsByRank.flatMap((shownThere, k) =>
    shownThere && Math.round(shownThere * clickRateByRank[k]) < FEW_CLICKS ? [k + 1] : [],
  );
  if (ranks.length) {
    const text = `Training has fewer than ${FEW_CLICKS} clicks at ${ranksText(ranks)}, so the models’ examination there rests on their prior. Set a depth that leaves such ranks out.`;
    findings.push({ topic: 'position-bias', isWarning: true, text });
  }
  return findings;
}

function identificationOf(bias: PositionBias, hasMoves: boolean): Finding[] {
  const { unknown, vague } = unsureRanks(bias);
  const hasRanks = shownRanks(bias).length > 1;
  const warnings = [
    unknown.length > 0 &&
      `Position bias cannot be identified at ${ranksText(unknown)}: no chain of documents that were shown at several ranks, and clicked there, leads to the top and back. So a low rank and a poor document look the same. ${bias.swapPlan?.text ?? 'Swap results in a small share of sessions to mend this.'}`,
    vague.length > 0 &&
      `Position bias is only vaguely known at ${ranksText(vague)}: too few clicks fell on documents that changed rank.`,
    bias.interpolatedRanks.length > 0 &&
      `Position bias is interpolated at ${ranksText(bias.interpolatedRanks)}, which have few clicks. A sudden drop there, as at the end of a page, would be smoothed over.`,
    hasRanks &&
      !hasMoves &&
      'Results change rank too seldom to tell a good ranker from position bias. PBM and UBM therefore take the results at all ranks to be equally good, which overstates position bias and overrates low results if the ranker has any skill.',
  ].filter((text) => typeof text === 'string');
  const topic = 'position-bias';
  if (warnings.length || !hasRanks) return warnings.map((text) => ({ topic, isWarning: true, text }));
  const text = `Position bias can be identified: ${formatPercent(bias.movedShare)} of the pairs were shown at more than one rank, and their clicks link all ranks to the top.`;
  return [{ topic, isWarning: false, text }];
}
