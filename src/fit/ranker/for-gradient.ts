import { cpuBackend } from '../../engine/cpu/backend.ts';
import type { Sessions } from '../../log/click-log.ts';
import type { FittedTable } from '../../models/fitted.ts';
import { isNetwork, type Model, type Table } from '../../models/model.ts';
import type { FitOptions, Outcome } from '../options.ts';
import { fitWithRankerPrior } from './em.ts';
import { PairPrior } from './pair-prior.ts';

/** A by-pair table's prior as gradient descent needs it. */
export interface HeldPrior {
  /** By entry: the prior's mean, and the trials that it is worth. */
  means: Float64Array;
  trials: Float32Array;
  table: Pick<FittedTable, 'prior' | 'ranker'>;
}

/**
 * Learns the priors of a model's by-pair tables by EM, for gradient descent to hold fixed. Held-out likelihood, by
 * which that stops, is blind to how the fall of clicks with rank divides between the ranker and the user. The
 * priors fix the scale too, with the top rank's examination at 1. A logit would take too long to climb there, so
 * examination gets EM's values to start from.
 */
export async function heldPriors(
  model: Model,
  train: Sessions,
  options: FitOptions,
): Promise<{ held: (HeldPrior | Float64Array | null)[]; learned: Outcome['learned'] }> {
  const isExamination = ({ name }: Table): boolean => model.components.some(({ roles }) => roles.examination === name);
  // Tables that EM cannot fit get a plain stand-in.
  const plain = (table: Table): Table =>
    isNetwork(table.by) || table.by === 'quotient' ? { ...table, by: isExamination(table) ? 'rank' : 'global' } : table;
  const { fitted, learned } = await fitWithRankerPrior(
    { ...model, tables: model.tables.map(plain) },
    train,
    { ...options, iterations: null },
    { backend: cpuBackend },
  );
  const held = fitted.tables.map(({ values, prior: average, ranker }, index) => {
    const record = learned![index]?.record;
    if (!record) return isExamination(model.tables[index]) ? values : null;
    const prior = PairPrior.from(record, train);
    const { impressions, document } = prior.profiles;
    // The values of unseen pairs are their means already.
    const means = prior.means(values.slice()).map((mean, entry) => (impressions[entry] ? mean : values[entry]));
    const trials = new Float32Array(means).map((mean, entry) => prior.trialsOf(mean, document[entry]));
    return { means, trials, table: { prior: average, ranker } };
  });
  return { held, learned };
}
