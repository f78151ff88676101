import type { Blocks } from '../../evaluate/blocks.ts';
import { likelihoodGain, type Estimate } from '../../evaluate/gain.ts';
import { complexityOf } from '../../models/complexity.ts';
import type { Model } from '../../models/model.ts';
import { ranked } from './result.ts';

/** A percentage with its sign and at least two significant digits. */
export function formatGain(gain: number): string {
  if (!Number.isFinite(gain)) return '–';
  const percent = 100 * gain;
  const digits =
    Math.abs(percent) >= 1 || percent === 0 ? 1 : Math.min(5, 1 - Math.floor(Math.log10(Math.abs(percent))));
  return `${percent.toFixed(digits)}%`;
}

export function formatEstimate({ value, low, high }: Estimate): string {
  return Number.isFinite(low) ? `${formatGain(value)} (${formatGain(low)} to ${formatGain(high)})` : formatGain(value);
}

const FEWEST_BLOCKS = 5;
/** As shares of the best log-likelihood: a lead too small to matter, and the largest that is put down to chance. */
const NEGLIGIBLE = 0.002;
const CHANCE = 0.02;

export interface Contestant {
  model: Model;
  score: { logLikelihood: number; blocks: Blocks; hasClicks?: boolean };
}

export interface Verdict {
  /** Which model to use, which predicts best, and whether its lead is significant. */
  verdict: string;
  /** The id of the model to use; null if the scores cannot tell. */
  recommended: string | null;
}

/** Advises the simplest model that is not really behind the best. */
export function verdictOn(contestants: readonly Contestant[], isHeldOut: boolean, seed: number): Verdict {
  const [best, ...rest] = ranked(contestants);
  const undecided = (verdict: string): Verdict => ({ verdict, recommended: null });
  if (best.score.hasClicks === false)
    return undecided('The scored sessions have no click, so they cannot tell which model is best.');
  const clicks = isHeldOut ? 'held-out clicks' : 'the training clicks';
  if (!rest.length) {
    const verdict = `${best.model.label} is the only model fitted; add another to compare how they predict ${clicks}.`;
    return { verdict, recommended: best.model.id };
  }
  const opening = `${best.model.label} predicts ${clicks} best`;
  const second = rest[0].model.label;
  if (!isHeldOut) return undecided(`${opening}, ahead of ${second}, but nothing was held out to test that.`);
  if (best.score.blocks.count < FEWEST_BLOCKS)
    return undecided(
      `${opening}, but there is too little test data to tell whether its lead over ${second} is significant.`,
    );

  const leadOver = ({ score }: Contestant): Estimate => likelihoodGain(best.score.blocks, score.blocks, seed);
  const advise = ({ model }: Contestant, reason: string, { value, low, high }: Estimate): Verdict => ({
    verdict: `Use ${model.label}. ${opening}, ${reason} (${formatGain(value)} in likelihood per result, 95% interval ${formatGain(low)} to ${formatGain(high)}).`,
    recommended: model.id,
  });
  const simpler = rest
    .filter(({ model }) => complexityOf(model) < complexityOf(best.model))
    .sort((a, b) => complexityOf(a.model) - complexityOf(b.model));
  for (const other of simpler) {
    const behind = other.score.logLikelihood / best.score.logLikelihood - 1;
    if (behind > CHANCE) continue;
    const lead = leadOver(other);
    const flaw = behind < NEGLIGIBLE ? 'too small to matter' : lead.low <= 0 && 'not significant';
    if (flaw) return advise(other, `but its lead over the simpler ${other.model.label} is ${flaw}`, lead);
  }
  const lead = leadOver(rest[0]);
  const reason =
    lead.low > 0 ? `and its lead over ${second} is significant` : `but its lead over ${second} is not significant`;
  return advise(best, reason, lead);
}
