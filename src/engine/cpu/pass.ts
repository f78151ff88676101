import { mixtureWeights, priorOf } from '../../models/model.ts';
import type { Problem } from '../problem.ts';
import { componentPass } from './component.ts';

/** Returns the log-likelihood. Given `counts`, fills it with trials and successes, side by side for each slot. */
export type CpuPass = (probabilities: Float64Array, counts: Float64Array | null) => number;

export function cpuPass(problem: Problem): CpuPass {
  const { components, rows, weight, intent, layout } = problem;
  const passes = components.map((component) => componentPass(problem, component));
  if (passes.length === 1) return (p, counts) => passes[0](p, weight, counts && counts.fill(0), null);

  // A mixture takes two rounds: each component's likelihoods, then its counts with rows weighted by its posterior.
  const shares = components.map(() => new Float64Array(rows));
  const { offset, size } = layout.segments.find(({ table }) => table.by === 'part') ?? { offset: 0, size: 0 };
  return (p, counts) => {
    passes.forEach((pass, c) => pass(p, weight, null, shares[c]));
    const weights = mixtureWeights(p.subarray(offset, offset + size));
    const totals = new Float64Array(components.length);
    let logLikelihood = 0;
    for (let row = 0; row < rows; row++) {
      let top = -Infinity;
      for (let c = 0; c < shares.length; c++) {
        top = Math.max(top, (shares[c][row] += Math.log(priorOf(components[c], weights, intent[row]))));
      }
      let sum = 0;
      for (let c = 0; c < shares.length; c++) sum += shares[c][row] = Math.exp(shares[c][row] - top);
      for (let c = 0; c < shares.length; c++) totals[c] += shares[c][row] *= weight[row] / sum;
      logLikelihood += weight[row] * (top + Math.log(sum));
    }
    if (!counts) return logLikelihood;
    counts.fill(0);
    components.forEach((component, c) => {
      passes[c](p, shares[c], counts, null);
      for (let coin = 0; coin < size && coin <= component.part; coin++) counts[2 * (offset + coin)] += totals[c];
      if (component.part < size) counts[2 * (offset + component.part) + 1] += totals[c];
    });
    return logLikelihood;
  };
}
