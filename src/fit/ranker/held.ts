import type { Sessions } from '../../log/click-log.ts';
import type { FittedTable } from '../../models/fitted.ts';
import { PairPrior, type Strengths } from './pair-prior.ts';
import type { LearnedPrior } from './table.ts';

/** What a by-pair table's prior has in common for all queries. */
export interface PriorShape {
  coefficients: number[];
  strengths: Strengths;
}

/**
 * What a fit of some queries takes from a fit of others. Documents serve many queries, so beside the priors' shapes
 * there is what those others showed of each: its observed and its expected successes, side by side.
 */
export interface HeldPriors {
  places: [number, number];
  /** By table. `documents` follows the numbers in `pairDocument`. */
  tables: ((PriorShape & { documents: Float64Array }) | null)[];
  /** By those numbers too: whether other queries show the document. */
  isShared: Uint8Array;
}

/** From now on the priors learn only their queries' and documents' factors. */
export function hold(priors: (PairPrior | null)[], held: HeldPriors, { vocabulary }: Sessions): void {
  priors.forEach((prior, table) => {
    if (!prior) return;
    const { coefficients, documents } = held.tables[table]!;
    const elsewhere = new Float64Array(2 * prior.profiles.documents);
    prior.profiles.document.forEach((own, pair) => {
      const at = 2 * vocabulary.pairDocument[pair];
      if (own) elsewhere.set(documents.subarray(at, at + 2), 2 * own);
    });
    prior.coefficients.set(coefficients);
    prior.elsewhere = elsewhere;
  });
}

/**
 * By pair, side by side: the successes O and the E that were expected of an average document, such that the slope of
 * the likelihood in the ln factor f of the pair's document is O - E f. They add up over queries.
 */
export function documentEvidence(
  { record }: LearnedPrior,
  { values, ownShare }: FittedTable,
  train: Sessions,
): Float64Array {
  const prior = PairPrior.from(record, train);
  const { document, impressions } = prior.profiles;
  const means = prior.means(new Float64Array(document.length));
  const evidence = new Float64Array(2 * document.length);
  means.forEach((mean, pair) => {
    if (!impressions[pair]) return;
    // As the pair will count once another query shows its document.
    const own = prior.trialsOf(mean, document[pair]);
    const shared = prior.trialsOf(mean, 1);
    const share = Math.min(ownShare![pair], 1 - 1e-6);
    const weight = shared / (own * share + shared * (1 - share));
    const information = weight * own * share * mean * (1 - mean);
    evidence[2 * pair] = weight * own * (values[pair] - mean) + information;
    evidence[2 * pair + 1] = information / prior.document.factor[document[pair]];
  });
  return evidence;
}
