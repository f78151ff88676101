import { mixtureWeights, type Model } from './model.ts';
import type { Network } from './network.ts';
import type { RankerPrior } from './ranker-prior.ts';

export interface FittedTable {
  /** Probabilities; empty for a network. */
  values: Float64Array;
  /** The effective trials behind each value, the prior's included: its Beta distribution is (p n, (1 - p) n). */
  evidence?: Float32Array;
  /** Its mean is the value of an entry that training never met. */
  prior: { mean: number; strength: number };
  /** What gives each pair a prior mean of its own. `prior` is then the average. */
  ranker?: RankerPrior;
  /** With `ranker`: the share of each value that rests on its own clicks. */
  ownShare?: Float32Array;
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

/** The share of an entry's value that rests on its own trials; NaN without evidence. */
export function ownShareOf(table: FittedTable, entry: number): number {
  if (table.ownShare) return table.ownShare[entry];
  const trials = Math.max(0, (table.evidence?.[entry] ?? NaN) - priorEvidence(table));
  return trials / (trials + table.prior.strength);
}
