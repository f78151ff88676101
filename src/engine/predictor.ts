import type { Sessions } from '../log/click-log.ts';
import { weightsOf, type FittedModel } from '../models/fitted.ts';
import { priorOf } from '../models/model.ts';
import { isPager, withPagers } from '../models/pages.ts';
import { range } from '../util/math.ts';
import { bind, flatten, type BoundComponent } from './layout.ts';
import { predictChain, predictPosition, PREDICTED, type Bound, type Prediction } from './predict.ts';
import { IMPOSSIBLE } from './problem.ts';

export interface BoundModel extends Bound {
  components: BoundComponent[];
  weights: number[];
}

/** Prepares a fitted model for work on some sessions of the log whose vocabulary it follows. */
export function bindModel(fitted: FittedModel, shown: Sessions): BoundModel {
  const sessions = withPagers(fitted.model, shown);
  const { layout, vector } = flatten(fitted, sessions);
  return { sessions, p: vector, components: bind(layout, sessions), weights: weightsOf(fitted) };
}

function emptyPrediction(length: number): Prediction {
  return Object.fromEntries(PREDICTED.map((name) => [name, new Float64Array(length)])) as Prediction;
}

/**
 * Returns a function from a row to its probabilities, one per result. It reuses its arrays, which may be longer
 * than the row.
 */
export function predictor(fitted: FittedModel, shown: Sessions): (row: number) => Prediction {
  const bound = bindModel(fitted, shown);
  const { sessions, components, weights } = bound;
  const longest = 2 * shown.vocabulary.depth;
  const parts = components.map(() => emptyPrediction(longest));
  const mixed = components.length > 1 ? emptyPrediction(longest) : parts[0];
  return (row) => {
    for (let c = 0; c < components.length; c++) {
      (components[c].family === 'chain' ? predictChain : predictPosition)(bound, components[c], row, parts[c]);
    }
    const [from, to] = [sessions.start[row], sessions.start[row + 1]];
    if (components.length > 1) {
      const priors = components.map((component) => priorOf(component, weights, sessions.intent[row]));
      mix(parts, priors, sessions.click.subarray(from, to), mixed);
    }
    if (fitted.model.pages) {
      const kept = range(to - from).filter((k) => !isPager(sessions, from + k));
      for (const name of PREDICTED) kept.forEach((k, place) => (mixed[name][place] = mixed[name][k]));
    }
    return mixed;
  };
}

/** At each rank the components are weighted by the clicks above it only: the whole session would leak the answer. */
function mix(parts: Prediction[], priors: number[], clicks: Uint8Array, into: Prediction): void {
  const beliefs = [...priors];
  const blend = (name: keyof Prediction, k: number, shares: number[]): void => {
    into[name][k] = 0;
    for (let c = 0; c < parts.length; c++) into[name][k] += shares[c] * parts[c][name][k];
  };
  for (let k = 0; k < clicks.length; k++) {
    blend('unconditional', k, priors);
    blend('examination', k, priors);
    blend('satisfied', k, priors);
    blend('conditional', k, beliefs);
    let total = 0;
    for (let c = 0; c < parts.length; c++) {
      const chance = parts[c].conditional[k];
      total += beliefs[c] *= (clicks[k] ? chance : 1 - chance) || IMPOSSIBLE;
    }
    for (let c = 0; c < parts.length; c++) beliefs[c] /= total;
  }
  for (let k = 0; k < clicks.length; k++) blend('posterior', k, beliefs);
}
