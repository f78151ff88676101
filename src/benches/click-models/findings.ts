import { likelihoodGain } from '../../evaluate/gain.ts';
import type { LogStatistics } from '../../log/statistics.ts';
import { tableOf } from '../../models/model.ts';
import { sum } from '../../util/math.ts';
import { formatPercent } from '../../util/text.ts';
import { ranked, type ModelResult } from './result.ts';

/** The headings of the three findings that open the page and the report. */
export const FINDINGS = {
  browsing: 'How your users browse',
  bias: 'How strong position bias is',
  fixes: 'What to fix first',
};

function habitOf({ model, parameters: { continuation } }: ModelResult): string {
  const [component] = model.components;
  const by = (role: 'examination' | 'attraction' | 'satisfaction'): string | undefined =>
    model.tables[tableOf(model, component, role)]?.by;
  if (model.components.length > 1)
    return 'Your users do not all browse alike: it takes several kinds of user to explain their clicks.';
  if (component.family === 'chain') {
    const patience =
      typeof continuation === 'number'
        ? ` After each result, ${formatPercent(1 - continuation, 0)} of the rest give up.`
        : '';
    return `They read down from the top, and ${by('satisfaction') ? 'stop when a result satisfies' : 'often stop after a click'}.${patience}`;
  }
  if (by('attraction') === 'rank' || !by('examination'))
    return 'A plain click rate explains their clicks as well as any model of browsing.';
  if (by('examination') === 'last-click')
    return 'They skim. Where they look depends on the rank, and on where they last clicked.';
  return 'They glance over the list. The rank decides what they see, and one click has no bearing on the next.';
}

export function clickFacts({ sessions, sessionsByClicks, clicks }: LogStatistics, isTotals?: boolean): string {
  if (isTotals)
    return `${formatPercent(clicks / sessions)} of the results shown are clicked. Totals cannot tell how users move through a list.`;
  const [some, several] = [1, 2].map((least) => formatPercent(sum(sessionsByClicks.slice(least)) / sessions, 0));
  return `${some} of the searches get a click, and ${several} more than one.`;
}

/** The advised model's story in plain words, if it clearly beats the best model that tells the opposite one. */
export function habitsFinding(results: readonly ModelResult[], recommended: string | null, seed: number): string {
  const advised = results.find(({ model }) => model.id === recommended);
  if (!advised) return '';
  const familyOf = ({ model }: ModelResult): string => model.components[0].family;
  const rival = ranked(results).find(
    (other) => familyOf(other) !== familyOf(advised) && other.model.components.length === 1,
  );
  if (!rival) return '';
  if (likelihoodGain(advised.score.blocks, rival.score.blocks, seed).low > 0) return habitOf(advised);
  return 'The log does not tell whether they read down from the top or glance over the list.';
}

/** By rank: the share of the uncertainty that a model removes, beyond knowing only each rank's click rate. */
export function gainOverClickRate(perplexityByRank: readonly number[], { clickRateByRank }: LogStatistics): number[] {
  return perplexityByRank.map((perplexity, k) => {
    const rate = clickRateByRank[k];
    const baseline = rate ** -rate * (1 - rate) ** (rate - 1);
    return baseline > 1 ? (baseline - perplexity) / (baseline - 1) : NaN;
  });
}
