import { InputError, quoted } from '../../util/errors.ts';
import { mean, range, standardDeviation } from '../../util/math.ts';
import { isOnline, labelOf, listed, type AlgorithmId, type Contender } from './contenders.ts';
import { checkTrainable, type Dataset } from './data/dataset.ts';
import type { FittedUser } from './fitted-user.ts';
import type { Metrics } from './metrics.ts';
import type { Settings } from './settings.ts';
import type { Job, Run } from './train.ts';

export const HEADLINE = 'ndcg@10';

export function needsFitted({ user, propensities }: Settings, data: Dataset): boolean {
  return propensities === 'fitted' || (user === 'fitted' && !data.logged);
}

/** The logging ranker, the ceiling where there are grades, and each algorithm, seed by seed so that all appear early. */
export function jobsOf(
  data: Dataset,
  algorithms: readonly AlgorithmId[],
  settings: Settings,
  fitted?: FittedUser,
): Job[] {
  checkTrainable(data);
  const online = algorithms.find(isOnline);
  if (data.logged && online) {
    throw new InputError(
      `${labelOf(online)} must choose what users see, so it cannot learn from a log of real clicks.`,
    );
  }
  if (!fitted && needsFitted(settings, data)) throw new InputError('These settings need a fitted click model.');
  const unknown = listed(settings.ignore).find((name) => !data.featureNames.includes(name));
  if (unknown) throw new InputError(`There is no feature ${quoted(unknown)} to leave out.`);
  const contenders: Contender[] = ['logging', ...(data.hasGrades ? (['ceiling'] as const) : []), ...algorithms];
  return range(settings.seeds).flatMap((n) =>
    contenders.map((contender) => ({ contender, seed: settings.seed + n, settings, fitted })),
  );
}

export interface Summary {
  contender: Contender;
  /** By seed. */
  runs: Run[];
  metrics: Metrics;
  /** The standard deviation over the seeds. */
  spread: Metrics;
}

/** One summary per contender, best first. */
export function summarise(all: readonly Run[]): Summary[] {
  const summaries = [...new Set(all.map(({ contender }) => contender))].map((contender) => {
    const runs = all.filter((run) => run.contender === contender).sort((a, b) => a.seed - b.seed);
    const over = (reduce: (values: number[]) => number): Metrics =>
      Object.fromEntries(
        Object.keys(runs[0].metrics).map((name) => [name, reduce(runs.map((run) => run.metrics[name]))]),
      );
    return { contender, runs, metrics: over(mean), spread: over(standardDeviation) };
  });
  return summaries.sort((a, b) => b.metrics[HEADLINE] - a.metrics[HEADLINE]);
}
