import { clozeScorer } from './cloze/scorer.ts';
import type { ClozeSettings } from './cloze/settings.ts';
import type { Scorer } from './evaluation.ts';
import type { Settings } from './settings.ts';
import { systemOf } from './systems.ts';
import type { Weights } from './task.ts';

/** score = user · item + the item's bias, if there are biases. */
function factorScorer({ users: userVectors, items, biases }: Weights, factors: number): Scorer {
  return async (users, _known, visit) => {
    users.forEach((user, index) => {
      visit(index, (item) => {
        let score = biases ? biases[item] : 0;
        for (let k = 0; k < factors; k++) score += userVectors[user * factors + k] * items[item * factors + k];
        return score;
      });
    });
  };
}

export function scorerOf(model: string, settings: Settings, weights: Weights): Scorer {
  if (systemOf(model).id === 'cloze') return clozeScorer(weights, settings as ClozeSettings);
  return factorScorer(weights, settings.factors as number);
}

/** Gives every user the same scores. */
export function fixedScorer(scores: ArrayLike<number>): Scorer {
  return async (users, _known, visit) => users.forEach((_, index) => visit(index, (item) => scores[item]));
}
