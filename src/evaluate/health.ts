import type { Sessions } from '../log/click-log.ts';
import type { Split } from '../log/split.ts';
import { pairCounts, queryCounts, resultCount, statisticsOf } from '../log/statistics.ts';
import { range, sum } from '../util/math.ts';
import { counted, formatPercent } from '../util/text.ts';

export interface Finding {
  topic: 'clicks' | 'sparsity' | 'unseen' | 'position-bias';
  isWarning: boolean;
  text: string;
  /** The ranks, from 1, whose examination should not be quoted. */
  ranks?: number[];
}

/** The ranks, from 1, that no chain of pairs shown at several ranks links to the top one; and the share of such pairs. */
export function rankLinks({ pair, rank, vocabulary }: Sessions): { unlinked: number[]; movedShare: number } {
  const group = range(vocabulary.depth);
  const rootOf = (k: number): number => (group[k] === k ? k : (group[k] = rootOf(group[k])));
  const firstRank = new Int16Array(vocabulary.pairs).fill(-1);
  const hasMoved = new Uint8Array(vocabulary.pairs);
  const isShown = new Uint8Array(vocabulary.depth);
  let shownPairs = 0;
  for (let i = 0; i < pair.length; i++) {
    isShown[rank[i]] = 1;
    if (firstRank[pair[i]] < 0) {
      firstRank[pair[i]] = rank[i];
      shownPairs++;
    } else if (firstRank[pair[i]] !== rank[i]) {
      hasMoved[pair[i]] = 1;
      group[rootOf(rank[i])] = rootOf(firstRank[pair[i]]);
    }
  }
  const top = rootOf(isShown.indexOf(1));
  const unlinked = range(vocabulary.depth).filter((k) => isShown[k] && rootOf(k) !== top);
  return { unlinked: unlinked.map((k) => k + 1), movedShare: sum(hasMoved) / shownPairs };
}

const FEW_IMPRESSIONS = 10;
/** The prior of a table by rank is worth about one click, so it raises an estimate from n clicks by about 1/n. */
const FEW_CLICKS = 5;

function ranksText(ranks: number[]): string {
  return `${ranks.length > 1 ? 'ranks' : 'rank'} ${ranks.slice(0, 12).join(', ')}${ranks.length > 12 ? ' and more' : ''}`;
}

/** What a log can and cannot tell, in plain words. */
export function healthOf({ train, test, source }: Split): Finding[] {
  const { clicks, impressionsByRank, clickRateByRank } = statisticsOf(train);
  if (!clicks) {
    const text = 'No training session has a click, so there is nothing to learn. Check how the clicks were read.';
    return [{ topic: 'clicks', isWarning: true, text, ranks: range(train.vocabulary.depth).map((k) => k + 1) }];
  }
  const { impressions } = pairCounts(train);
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
        `${formatPercent(newSessions / sum(test.count))} of the test sessions have a new query.` +
        (unseen > 0.25 ? ' There a model can only guess from the rank, so models look more alike than they are.' : ''),
    });
  }

  const { unlinked, movedShare } = rankLinks(train);
  const isWeak = movedShare < 0.02 && train.vocabulary.depth > 1;
  findings.push({
    topic: 'position-bias',
    isWarning: unlinked.length > 0 || isWeak,
    text: unlinked.length
      ? `Position bias cannot be identified at ${ranksText(unlinked)}: no documents shown at several ranks link them to the top, so a low rank and a poor document look the same. Swap results in a small share of sessions to mend this.`
      : `Position bias can be identified${isWeak ? ', but barely' : ''}: ${formatPercent(movedShare)} of the pairs were shown at more than one rank, and they link all ranks to the top.`,
  });
  const ranks = impressionsByRank.flatMap((shownThere, k) =>
    shownThere && Math.round(shownThere * clickRateByRank[k]) < FEW_CLICKS ? [k + 1] : [],
  );
  if (ranks.length) {
    const text = `Training has fewer than ${FEW_CLICKS} clicks at ${ranksText(ranks)}. Examination and propensities there rest on the prior, and are probably too high. Set a depth that leaves them out.`;
    findings.push({ topic: 'position-bias', isWarning: true, text, ranks });
  }
  return findings;
}
