import type { Estimate } from '../evaluate/gain.ts';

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

export interface Lead {
  best: string;
  /** The runner-up, the best one's gain in likelihood over it, and how many blocks were resampled. */
  over?: { second: string; gain: Estimate; blocks: number };
  isHeldOut: boolean;
}

/** One sentence: which model predicts best, and whether its lead is significant. */
export function verdictOf({ best, over, isHeldOut }: Lead): string {
  const clicks = isHeldOut ? 'held-out clicks' : 'the training clicks';
  if (!over) return `${best} is the only model fitted; add another to compare how they predict ${clicks}.`;
  const { second, gain, blocks } = over;
  const opening = `${best} predicts ${clicks} best`;
  if (!isHeldOut) return `${opening}, ahead of ${second}, but nothing was held out to test that.`;
  if (blocks < FEWEST_BLOCKS)
    return `${opening}, but there is too little test data to tell whether its lead over ${second} is significant.`;
  const size = `${formatGain(gain.value)} in likelihood per result, 95% interval ${formatGain(gain.low)} to ${formatGain(gain.high)}`;
  return gain.low > 0
    ? `${opening}, and its lead over ${second} is significant (${size}).`
    : `${opening}, but its lead over ${second} is not significant (${size}).`;
}
