import { LIMITS } from '../../log/limits.ts';
import { slotOf, type BoundComponent } from '../layout.ts';
import { IMPOSSIBLE, type Problem } from '../problem.ts';

const SMALL = 1e-100;
const FLOOR = 1e-150;

/** P(went on after result k | examined it, all clicks). Twice the limit leaves room for "next page" items. */
const wentOn = new Float64Array(2 * LIMITS.resultsPerList);

/** A pass of the chain family, with the contract of `positionPass`. It works on products, and rescales them. */
export function chainPass(
  { rows, start, click, counting }: Problem,
  component: BoundComponent,
  p: Float64Array,
  weight: Float64Array,
  counts: Float64Array | null,
  rowLogs: Float64Array | null,
): number {
  const { roles } = component;
  const { offset: aOffset, entries: aEntries, mask: aMask } = roles.attraction;
  const { offset: sOffset, entries: sEntries, mask: sMask } = roles.satisfaction;
  const { offset: nOffset, entries: nEntries, mask: nMask } = roles.afterSkip;
  const { offset: uOffset, entries: uEntries, mask: uMask } = roles.afterUnsatisfied;
  const { offset: vOffset, entries: vEntries, mask: vMask } = roles.afterSatisfied;
  const isClassic = counting === 'classic';
  const stopsAtLastClick = counting === 'last-click';
  const commonSkip = p[nOffset];
  let skipTrials = 0;
  let skipSuccesses = 0;
  let total = 0;
  let product = 1;

  for (let row = 0; row < rows; row++) {
    const w = weight[row];
    if (w === 0) continue;
    const from = start[row];
    const end = start[row + 1] - 1;

    // Up from the end to the last click: quiet = P(no click from here on | examined here).
    let last = end;
    let quiet = 1;
    for (; last >= from && click[last] === 0; last--) {
      const n = nMask ? p[nOffset + nEntries[last]] : commonSkip;
      const on = n * quiet;
      const either = on + (1 - n);
      wentOn[last - from] = on / either;
      quiet = (1 - p[aOffset + aEntries[last & aMask]]) * either;
      if (quiet < FLOOR) quiet = FLOOR;
    }

    // Down to the last click, every result was examined.
    let likelihood = 1;
    let logScale = 0;
    let tail = last < from ? quiet : 1;
    let examined = w;
    for (let i = from; i <= last; i++) {
      const aSlot = aOffset + aEntries[i & aMask];
      if (counts !== null) counts[2 * aSlot] += w;
      if (likelihood < SMALL) {
        logScale += Math.log(likelihood);
        likelihood = 1;
      }
      if (click[i] === 0) {
        const nSlot = nOffset + nEntries[i & nMask];
        likelihood *= (1 - p[aSlot]) * p[nSlot];
        if (counts !== null) {
          counts[2 * nSlot] += w;
          counts[2 * nSlot + 1] += w;
        }
        continue;
      }
      likelihood *= p[aSlot];
      if (counts !== null) counts[2 * aSlot + 1] += w;
      if (i === end && !stopsAtLastClick) break;

      const sSlot = sOffset + sEntries[i & sMask];
      const uSlot = uOffset + uEntries[i & uMask];
      const vSlot = vOffset + vEntries[i & vMask];
      const s = p[sSlot];
      const satisfiedOn = s * p[vSlot];
      const satisfiedOff = s * (1 - p[vSlot]);
      const goOn = satisfiedOn + (1 - s) * p[uSlot];
      const stop = satisfiedOff + (1 - s) * (1 - p[uSlot]);
      let on = 1;
      if (goOn === 0) {
        for (let later = i + 1; later <= last; later++) logScale += click[later] * Math.log(IMPOSSIBLE);
        last = i;
      }
      if (i === last) {
        tail = goOn * quiet + stop;
        on = stopsAtLastClick ? 0 : (goOn * quiet) / tail;
        examined = w * on;
      } else {
        likelihood *= goOn;
      }
      if (counts === null) continue;
      const satisfiedAndOn = satisfiedOn === 0 ? 0 : (on * satisfiedOn) / goOn;
      const satisfied = satisfiedAndOn + (satisfiedOff === 0 ? 0 : ((1 - on) * satisfiedOff) / stop);
      counts[2 * sSlot] += w;
      counts[2 * sSlot + 1] += w * satisfied;
      counts[2 * vSlot] += w * satisfied;
      counts[2 * vSlot + 1] += w * satisfiedAndOn;
      counts[2 * uSlot] += w * (1 - satisfied);
      counts[2 * uSlot + 1] += w * (on - satisfiedAndOn);
    }

    // Below the last click, the chance of having been examined dwindles.
    for (let i = last + 1; i <= end && counts !== null; i++) {
      const aSlot = aOffset + aEntries[i & aMask];
      if (isClassic) {
        counts[2 * aSlot] += w;
        counts[2 * aSlot + 1] += p[aSlot] * (w - examined);
      } else {
        counts[2 * aSlot] += examined;
      }
      if (i === end) break;
      const next = examined === 0 ? 0 : examined * wentOn[i - from];
      if (nMask) {
        counts[2 * (nOffset + nEntries[i])] += examined;
        counts[2 * (nOffset + nEntries[i]) + 1] += next;
      } else {
        skipTrials += examined;
        skipSuccesses += next;
      }
      examined = next;
    }

    if (tail < SMALL) logScale += logQuiet(component, p, last + 1, end);
    else likelihood *= tail;
    // A logarithm costs as much as the rest of a row, so unweighted rows share one.
    if (w === 1 && likelihood > SMALL && rowLogs === null) {
      total += logScale;
      product *= likelihood;
      if (product > SMALL) continue;
      total += Math.log(product);
      product = 1;
    } else {
      const logLikelihood = logScale + Math.log(likelihood);
      if (rowLogs !== null) rowLogs[row] = logLikelihood;
      total += w * logLikelihood;
    }
  }
  if (counts !== null) {
    counts[2 * nOffset] += skipTrials;
    counts[2 * nOffset + 1] += skipSuccesses;
  }
  return total + Math.log(product);
}

/** ln P(no click on results from..end) when that underflows, which takes a user who never stops before the end. */
function logQuiet({ roles }: BoundComponent, p: Float64Array, from: number, end: number): number {
  let logChance = 0;
  for (let i = end; i >= from; i--) {
    const n = p[slotOf(roles.afterSkip, i)];
    if (n < 1) logChance = Math.log(n * Math.exp(logChance) + (1 - n));
    logChance += Math.log1p(-p[slotOf(roles.attraction, i)]);
  }
  return logChance;
}
