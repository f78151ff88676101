import { mixtureWeights, type Model } from './model.ts';
import type { Network } from './network.ts';

export interface FittedTable {
  /** Probabilities; empty for a network. */
  values: Float64Array;
  /** The effective trials behind each value, the prior's included: its Beta distribution is (p n, (1 - p) n). */
  evidence?: Float32Array;
  /** Its mean is the value of an entry that training never met. */
  prior: { mean: number; strength: number };
  network?: Network;
}

/** A model with its parameters. By-pair tables follow the numbering of one log's vocabulary. */
export interface FittedModel {
  model: Model;
  /** In the order of `model.tables`. */
  tables: FittedTable[];
  /** How many ranks the tables cover. */
  depth: number;
}

/** The weight of each part of a mixture; [1] for any other model. */
export function weightsOf({ model, tables }: FittedModel): number[] {
  return mixtureWeights(tables[model.tables.findIndex(({ by }) => by === 'part')]?.values ?? []);
}

/**
 * The trials that a prior adds to an interval. Which pairs get shown is no random draw from the prior, so however
 * strong it is best for prediction, it counts for little here.
 */
export function priorEvidence({ prior }: FittedTable): number {
  return Math.min(prior.strength, 2);
}
