import { atRank } from '../impression.ts';
import type { Settings } from '../settings.ts';
import { LOSSES } from './losses.ts';
import type { Objective } from './objective.ts';

type Options = Pick<Settings, 'loss' | 'maxWeight'>;

/** Takes each click at face value. */
export function naive({ loss }: Pick<Options, 'loss'>): Objective {
  return { loss: LOSSES[loss], keepsClickless: loss === 'sigmoid' };
}

/**
 * Inverse propensity weighting: a click counts theta_1 / theta_k times. `examination` gives theta by rank; without
 * it, the oracle reads each result's own from the simulated user.
 */
export function ipw(options: Options, examination?: readonly number[]): Objective {
  const cap = options.maxWeight ?? Infinity;
  return {
    ...naive(options),
    propensities: examination && (() => [...examination]),
    loss(batch, scores, gradient) {
      for (const list of batch) {
        const first = (examination ?? list.examination)[0];
        for (let k = 0; k < list.length; k++) {
          const own = examination ? atRank(examination, list.ranks[k]) : list.examination[k];
          list.weights[k] = own > 0 ? Math.min(cap, first / own) : 1;
        }
      }
      LOSSES[options.loss](batch, scores, gradient);
    },
  };
}
