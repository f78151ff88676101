import type { Sessions } from '../log/click-log.ts';
import { LIMITS } from '../log/limits.ts';
import { isPager } from '../models/pages.ts';
import { CERTAIN, slotOf, type BoundComponent } from './layout.ts';

/**
 * - `conditional`: P(click | the clicks above)
 * - `unconditional`: P(click)
 * - `examination`: P(examined)
 * - `posterior`: P(examined | all clicks)
 * - `satisfied`: P(clicked and satisfied); 0 in the position family
 */
export const PREDICTED = ['conditional', 'unconditional', 'examination', 'posterior', 'satisfied'] as const;
export type Prediction = Record<(typeof PREDICTED)[number], Float64Array>;

/** Sessions, with a vector of probabilities that was laid out for them. */
export interface Bound {
  sessions: Sessions;
  p: Float64Array;
}

/** P(the latest click so far is on result j - 1), with j = 0 for none; apart by whether a vertical was clicked. */
const plain = new Float64Array(LIMITS.resultsPerList + 1);
const exploring = new Float64Array(LIMITS.resultsPerList + 1);

export function predictPosition(
  { sessions, p }: Bound,
  { roles }: BoundComponent,
  row: number,
  into: Prediction,
): void {
  const { start, rank, click, vertical } = sessions;
  const from = start[row];
  const { clickStride } = roles.examination;
  const hasMemory = clickStride > 0 || roles.exploration.offset !== CERTAIN;
  let lastClick = 0;
  let isExploring = 0;
  plain[0] = 1;
  exploring[0] = 0;
  for (let i = from, k = 0; i < start[row + 1]; i++, k++) {
    const a = p[slotOf(roles.attraction, i)];
    const tSlot = slotOf(roles.examination, i);
    const e = vertical[i] ? 1 : p[slotOf(roles.exploration, i)];
    const t = p[tSlot + clickStride * lastClick] * (isExploring ? e : 1);
    let examined = t;
    if (hasMemory) {
      let seenPlain = 0;
      let seenExploring = 0;
      for (let j = 0; j <= k; j++) {
        const look = p[tSlot + (j ? clickStride * (rank[from + j - 1] + 1) : 0)];
        seenPlain += plain[j] * look;
        seenExploring += exploring[j] * look * e;
        plain[j] *= 1 - look * a;
        exploring[j] *= 1 - look * e * a;
      }
      examined = seenPlain + seenExploring;
      plain[k + 1] = vertical[i] ? 0 : seenPlain * a;
      exploring[k + 1] = (vertical[i] ? examined : seenExploring) * a;
    }
    into.conditional[k] = t * a;
    into.unconditional[k] = examined * a;
    into.examination[k] = examined;
    into.posterior[k] = click[i] ? 1 : (t * (1 - a)) / (1 - t * a);
    into.satisfied[k] = 0;
    if (click[i]) lastClick = rank[i] + 1;
    isExploring |= click[i] & vertical[i];
  }
}

/** The chance of going on after each result, given its click or skip. */
const goOn = new Float64Array(2 * LIMITS.resultsPerList);

export function predictChain({ sessions, p }: Bound, { roles }: BoundComponent, row: number, into: Prediction): void {
  const { start, click } = sessions;
  const from = start[row];
  const length = start[row + 1] - from;
  // DCM has no satisfaction coin, so there a user who stops after a click counts as satisfied.
  const stopMeansSatisfied = !roles.satisfaction.mask && p[roles.satisfaction.offset] === 0;
  let examined = 1;
  // Given the clicks above. Both sides are kept, since 1 - here loses all precision near 1.
  let here = 1;
  let gone = 0;
  for (let i = from, k = 0; k < length; i++, k++) {
    const a = p[slotOf(roles.attraction, i)];
    const s = p[slotOf(roles.satisfaction, i)];
    const n = p[slotOf(roles.afterSkip, i)];
    const c = s * p[slotOf(roles.afterSatisfied, i)] + (1 - s) * p[slotOf(roles.afterUnsatisfied, i)];
    into.conditional[k] = here * a;
    into.unconditional[k] = examined * a;
    into.examination[k] = examined;
    into.satisfied[k] = examined * a * (stopMeansSatisfied ? 1 - c : s);
    // A page is in the log only if its link was clicked, so its results are predicted given that click.
    examined = isPager(sessions, i) ? c : examined * (a * c + (1 - a) * n);
    const stayed = click[i] ? 1 : (here * (1 - a)) / (here * (1 - a) + gone);
    const left = click[i] ? 0 : gone / (here * (1 - a) + gone);
    into.posterior[k] = stayed;
    goOn[k] = click[i] ? c : n;
    here = stayed * goOn[k];
    gone = left + stayed * (1 - goOn[k]);
  }
  // Smoothing: examined for sure if the next one was; else by the odds of having stopped just here.
  for (let k = length - 2; k >= 0; k--) {
    const stayed = into.posterior[k];
    const stoppedHere = stayed * (1 - goOn[k]);
    const next = into.posterior[k + 1];
    into.posterior[k] = next + (stoppedHere === 0 ? 0 : ((1 - next) * stoppedHere) / (stoppedHere + (1 - stayed)));
  }
}
