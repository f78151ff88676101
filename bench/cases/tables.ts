import { clicklab } from '../measure.ts';
import { workload } from '../workload.ts';

const { models } = clicklab('fit', await workload(100_000), '--models', 'dbn,dbn:hashed,dbn:quotient,rctr');
for (const { model, parameterCount, logLikelihood } of models) {
  console.log(
    `${model}: ${parameterCount} parameters (${(8 * parameterCount) / 1000} kB), held-out log-likelihood ${logLikelihood.toFixed(4)}`,
  );
}
