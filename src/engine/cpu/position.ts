import type { BoundComponent } from '../layout.ts';
import type { Problem } from '../problem.ts';

/**
 * A pass of the position family. Returns the weighted log-likelihood. It fills `counts` with trials and successes,
 * or adds to them as one component of several. Given `rowLogs`, it writes each row's own log-likelihood there.
 */
export function positionPass(
  { rows, start, click, counting, components }: Problem,
  { roles }: BoundComponent,
  p: Float64Array,
  weight: Float64Array,
  counts: Float64Array | null,
  rowLogs: Float64Array | null,
): number {
  const { offset: aOffset, entries: aEntries, mask: aMask } = roles.attraction;
  const { offset: tOffset, entries: tEntries, mask: tMask } = roles.examination;
  const { offset: eOffset, entries: eEntries, mask: eMask } = roles.exploration;
  const isExposure = counting === 'exposure';
  const isClassic = counting !== 'exact';
  if (components.length === 1) counts?.fill(0);
  let total = 0;
  for (let row = 0; row < rows; row++) {
    const w = weight[row];
    if (w === 0) continue;
    let likelihood = 1;
    let logScale = 0;
    for (let i = start[row], end = start[row + 1]; i < end; i++) {
      const aSlot = aOffset + aEntries[i & aMask];
      const tSlot = tOffset + tEntries[i & tMask];
      const eSlot = eMask ? eOffset + eEntries[i] : 0;
      const a = p[aSlot];
      const t = p[tSlot];
      const e = eMask ? p[eSlot] : 1;
      const clickChance = a * t * e;
      const isClicked = click[i] === 1;
      likelihood *= isClicked ? clickChance : 1 - clickChance;
      if (likelihood < 1e-200) {
        logScale += Math.log(likelihood);
        likelihood = 1;
      }
      if (counts === null) continue;
      if (isExposure) {
        const clicks = w * click[i];
        counts[2 * aSlot] += w * t * e;
        counts[2 * aSlot + 1] += clicks;
        counts[2 * tSlot] += w * a * e;
        counts[2 * tSlot + 1] += clicks;
        if (eMask) {
          counts[2 * eSlot] += w * a * t;
          counts[2 * eSlot + 1] += clicks;
        }
        continue;
      }

      // Without a click, a coin of chance c succeeded with chance (c - P(click)) / (1 - P(click)).
      const scale = w / (1 - clickChance);
      if (isClassic) {
        counts[2 * aSlot] += w;
        counts[2 * aSlot + 1] += isClicked ? w : scale * (a - clickChance);
      } else if (isClicked) {
        counts[2 * aSlot] += w;
        counts[2 * aSlot + 1] += w;
      } else {
        counts[2 * aSlot] += scale * (t * e - clickChance);
      }
      counts[2 * tSlot] += w;
      counts[2 * tSlot + 1] += isClicked ? w : scale * (t - clickChance);
      if (eMask) {
        counts[2 * eSlot] += w;
        counts[2 * eSlot + 1] += isClicked ? w : scale * (e - clickChance);
      }
    }
    const logLikelihood = logScale + Math.log(likelihood);
    if (rowLogs !== null) rowLogs[row] = logLikelihood;
    total += w * logLikelihood;
  }
  return total;
}
