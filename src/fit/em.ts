import type { Prior, StepReport } from '../engine/engine.ts';
import type { Layout } from '../engine/layout.ts';
import { problemOf, type Counting } from '../engine/problem.ts';
import { withArena } from '../kernels/frame.ts';
import type { Sessions } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import type { Model } from '../models/model.ts';
import { iterate, TOLERANCE } from './iterate.ts';
import { withSettledWeights } from './mixture.ts';
import type { FitContext, FitOptions, Outcome } from './options.ts';
import { choosePriors, LAPLACE } from './priors.ts';
import { layoutFor, learnedCount, startingVector } from './start.ts';

const CLASSIC_ITERATIONS = 50;
const MAX_PASSES = 1000;
/** The counts, and five vectors. */
const BYTES_PER_SLOT = 57;

/** `classic`, and `em` with one shared mean: the same steps, with other priors, counts and stopping rules. */
export async function fitByEm(
  model: Model,
  train: Sessions,
  options: FitOptions,
  context: FitContext,
): Promise<Outcome> {
  const isClassic = options.method === 'classic';
  const settled = isClassic ? { model, converged: true } : await withSettledWeights(model, train, options.compression);
  const layout = layoutFor(settled.model, train, options.compression);
  const priors = isClassic ? model.tables.map(() => LAPLACE) : await choosePriors(layout, train, options);
  const counting: Counting = !isClassic ? 'exact' : model.counted ? 'last-click' : 'classic';
  const problem = problemOf(layout, train, counting);
  const { depth } = train.vocabulary;
  return withArena(BYTES_PER_SLOT * layout.size, async (allocate) => {
    const stepper = context.backend.stepper(problem, allocate);
    try {
      const { vector, passes, converged, report } = await iterate(stepper, startingVector(layout, isClassic), {
        priors,
        results: problem.results,
        maxPasses: options.iterations ?? (!isClassic ? MAX_PASSES : model.counted ? 1 : CLASSIC_ITERATIONS),
        tolerance: isClassic || options.iterations ? 0 : TOLERANCE,
        accelerate: !isClassic,
        async onPass(iteration, latest, current) {
          const point = { iteration, logLikelihood: latest.logLikelihood / problem.results };
          context.onProgress?.(point);
          context.onSnapshot?.(fittedFrom(layout, await current(), priors, latest, depth), point);
        },
      });
      const fitted = { ...fittedFrom(layout, vector, priors, report, depth), model };
      const parameterCount = learnedCount(model, layout);
      const isDone = settled.converged && (converged || counting === 'last-click');
      return { fitted, iterations: passes, converged: isDone, parameterCount };
    } finally {
      stepper.dispose();
    }
  });
}

function fittedFrom(
  layout: Layout,
  vector: Float64Array,
  priors: readonly Prior[],
  report: StepReport,
  depth: number,
): FittedModel {
  const tables = layout.segments.map(({ offset, size }, index) => ({
    values: vector.subarray(offset, offset + size),
    prior: { mean: report.tables[index]?.mean ?? vector[offset], strength: priors[index].strength },
  }));
  return { model: layout.model, tables, depth };
}
