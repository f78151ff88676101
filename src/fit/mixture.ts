import { cpuBackend } from '../engine/cpu/backend.ts';
import { problemOf } from '../engine/problem.ts';
import type { Sessions } from '../log/click-log.ts';
import { frequentQueries } from '../log/sample.ts';
import type { Model } from '../models/model.ts';
import { iterate } from './iterate.ts';
import { priorsWith } from './priors.ts';
import { layoutFor, startingVector } from './start.ts';

const MAX_ROWS = 60_000;
const MAX_PASSES = 1000;

export interface Settled {
  model: Model;
  /** False if the weights were still moving. A fit that holds them fixed has then not converged either. */
  converged: boolean;
}

/**
 * Learns a mixture's weights first, and returns the model with those held fixed. Fitted jointly, a part is drawn
 * toward weight 0, where its tables cost the prior nothing. So the weights come from the frequent queries under a
 * weak prior, and with a tight tolerance, since the likelihood is nearly flat along them.
 */
export async function withSettledWeights(model: Model, train: Sessions, compression: number): Promise<Settled> {
  const index = model.tables.findIndex(({ by, fixed }) => by === 'part' && !fixed);
  if (index < 0) return { model, converged: true };
  const dense = frequentQueries(train, MAX_ROWS);
  const layout = layoutFor(model, dense, compression);
  const problem = problemOf(layout, dense);
  const schedule = {
    priors: priorsWith(model, () => 1),
    results: problem.results,
    maxPasses: MAX_PASSES,
    tolerance: 5e-8,
    accelerate: true,
  };
  const { vector, converged } = await iterate(cpuBackend.stepper(problem), startingVector(layout, false), schedule);
  const { table, offset, size } = layout.segments[index];
  const tables = model.tables.with(index, { ...table, fixed: [...vector.subarray(offset, offset + size)] });
  return { model: { ...model, tables }, converged };
}
