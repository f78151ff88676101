import { largest } from '../../util/math.ts';
import { formatCount, formatNumber, ranksText } from '../../util/text.ts';
import type { Summary } from './comparison.ts';
import { labelOf } from './contenders.ts';
import { bandsOf } from './curves.ts';
import type { Dataset } from './data/dataset.ts';
import { capOf, measuredExamination } from './log-propensities.ts';
import type { Settings } from './settings.ts';
import { depthOf } from './traffic.ts';

/** How clicks are weighted. */
export interface Weighting {
  /** Where IPW's propensities come from. */
  source: Settings['propensities'] | 'position-bias' | 'click-rates';
  /** With `position-bias`: the deepest rank that it covers. Click rates serve below. */
  measuredTo?: number;
  maxWeight: number | null;
}

export function weightingOf(data: Dataset, settings: Settings): Weighting {
  const maxWeight = capOf(data, settings);
  if (!data.logged || settings.propensities === 'fitted') return { source: settings.propensities, maxWeight };
  const measuredTo = measuredExamination(data).length;
  return measuredTo ? { source: 'position-bias', measuredTo, maxWeight } : { source: 'click-rates', maxWeight };
}

function sourceNote({ source, measuredTo = 0 }: Weighting, data: Dataset, settings: Settings): string {
  const overstated = 'which overstate the bias unless the lists were shuffled';
  const notes = {
    randomized: `come from a simulated experiment with ${formatCount(settings.experiment)} shuffled lists`,
    oracle: 'are the simulated user’s own',
    fitted: 'come from the fitted click model',
    'click-rates': `are smoothed click rates by rank, ${overstated}. Too few results change rank in the training lists to measure it`,
    'position-bias':
      'are the position bias measured in the training lists, smoothed' +
      (measuredTo < depthOf(data, settings)
        ? `. Below rank ${measuredTo} the log cannot tell, so they follow click rates, ${overstated}`
        : ''),
  };
  return `IPW’s propensities ${notes[source]}.`;
}

/** Where the cap cuts a learner's weights, by its mean propensities over the seeds. */
function cutText({ contender, runs }: Summary, cap: number, { user }: Settings): string[] {
  // Only under the position-based user are the oracle's weights a matter of rank alone.
  const bySeed = runs.map((run) => run.propensities ?? (user === 'pbm' ? run.truePropensities : undefined) ?? []);
  const weights = bandsOf(bySeed).map(({ y }) => 1 / y);
  const ranks = weights.flatMap((weight, k) => (weight > cap * (1 + 1e-9) ? k + 1 : []));
  if (!ranks.length) return [];
  return [`${labelOf(contender)}’s at ${ranksText(ranks)} (from up to ${formatNumber(largest(weights), 1)})`];
}

/** Says where the propensities came from and where the cap bites; nothing if no learner weighs clicks. */
export function weightingNote(summaries: readonly Summary[], data: Dataset, settings: Settings): string | undefined {
  const weighting = weightingOf(data, settings);
  const cap = weighting.maxWeight;
  const weighted = (['ipw', 'dla'] as const).flatMap((id) => summaries.filter(({ contender }) => contender === id));
  const notes = weighted[0]?.contender === 'ipw' ? [sourceNote(weighting, data, settings)] : [];
  if (cap !== null && weighted.length) {
    const cuts = weighted.flatMap((summary) => cutText(summary, cap, settings)).join(' and ');
    notes.push(`Weights are capped at ${cap}${cuts && `, which cuts ${cuts}: less noise, but some bias may stay`}.`);
  }
  return notes.join(' ') || undefined;
}
