import { cpuBackend } from '../engine/cpu/backend.ts';
import { cpuPass } from '../engine/cpu/pass.ts';
import type { Prior } from '../engine/engine.ts';
import type { Layout } from '../engine/layout.ts';
import { problemOf } from '../engine/problem.ts';
import type { Sessions } from '../log/click-log.ts';
import { sampleQueries } from '../log/sample.ts';
import { deal, select, take } from '../log/selection.ts';
import { isPairwise, type Model } from '../models/model.ts';
import { sum } from '../util/math.ts';
import { seeded } from '../util/random.ts';
import { iterate } from './iterate.ts';
import type { FitOptions } from './options.ts';
import { layoutFor, startingVector } from './start.ts';

/** One success in two trials. */
export const LAPLACE = { mean: 0.5, strength: 2 } satisfies Prior;

const STRENGTHS = [1, 2, 3, 5, 8, 13, 22, 45, 100];
const USUAL = STRENGTHS.indexOf(5);
const SAMPLE_ROWS = 40_000;
const MIN_SESSIONS = 200;
const VALIDATION_SHARE = 0.2;
const VALIDATION_STREAM = 1;

export function priorsWith({ tables }: Model, strengthOf: (table: number) => number): Prior[] {
  return tables.map(({ by }, index) => (isPairwise(by) ? { mean: null, strength: strengthOf(index) } : LAPLACE));
}

/**
 * Chooses the strength of each by-pair table's prior by climbing the log-likelihood of a validation part of the
 * training data. It runs on the CPU and on a bounded sample, so both back ends get the same prior at a small cost.
 */
export async function choosePriors(layout: Layout, train: Sessions, options: FitOptions): Promise<Prior[]> {
  const { model } = layout;
  const open = model.tables.flatMap(({ by }, index) => (isPairwise(by) ? [index] : []));
  if (!open.length || options.priorStrength !== null || sum(train.count) < MIN_SESSIONS) {
    return priorsWith(model, () => options.priorStrength ?? STRENGTHS[USUAL]);
  }
  const sample = sampleQueries(train, SAMPLE_ROWS);
  const wanted = Math.round(VALIDATION_SHARE * sum(sample.count));
  const parts = deal(sample, select(sample.count), wanted, seeded(options.seed, VALIDATION_STREAM));
  const small = layoutFor(model, sample, options.compression);
  const [fitting, validation] = parts.map((part) => problemOf(small, take(sample, part)));
  const stepper = cpuBackend.stepper(fitting);
  const validate = cpuPass(validation);

  const attempt = async (levels: number[], from: Float64Array): Promise<Attempt> => {
    const priors = priorsWith(model, (table) => STRENGTHS[levels[table]]);
    const schedule = { priors, results: fitting.results, maxPasses: 30, tolerance: 1e-5, accelerate: true };
    const { vector } = await iterate(stepper, from, schedule);
    return { levels, priors, vector, score: validate(vector, null) };
  };
  let best = await attempt(
    model.tables.map(() => USUAL),
    startingVector(small, false),
  );
  for (const table of open) {
    for (const direction of [1, -1]) {
      const before = best;
      for (let level = best.levels[table] + direction; level in STRENGTHS; level += direction) {
        const next = await attempt(best.levels.with(table, level), best.vector);
        if (next.score <= best.score) break;
        best = next;
      }
      if (best !== before) break;
    }
  }
  return best.priors;
}

interface Attempt {
  levels: number[];
  priors: Prior[];
  vector: Float64Array;
  score: number;
}
