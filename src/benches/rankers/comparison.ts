import { InputError, quoted } from '../../util/errors.ts';
import { mean, range, standardDeviation } from '../../util/math.ts';
import { formatNumber } from '../../util/text.ts';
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

/** The floor, the ceiling where there are grades, and each algorithm, seed by seed so that all appear early. */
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

function isAlgorithm({ contender }: Summary): boolean {
  return contender !== 'logging' && contender !== 'ceiling';
}

/** The answer in a sentence. Algorithms within the spread over seeds of the best share its place. */
export function verdictOf(summaries: readonly Summary[], hasGrades: boolean): string | undefined {
  const find = (id: Contender): Summary | undefined => summaries.find(({ contender }) => contender === id);
  const algorithms = summaries.filter(isAlgorithm);
  const [best, floor, ceiling, naive] = [algorithms[0], find('logging'), find('ceiling'), find('naive')];
  if (!best || !floor) return undefined;
  const score = ({ metrics }: Summary): number => metrics[HEADLINE];
  const shown = (summary: Summary): string => formatNumber(score(summary), 3);
  const list = (items: (string | false | undefined)[]): string =>
    new Intl.ListFormat('en-GB').format(items.filter((item) => typeof item === 'string'));

  const behind = algorithms.findIndex(
    (other) => score(best) - score(other) > Math.max(0.001, Math.hypot(best.spread[HEADLINE], other.spread[HEADLINE])),
  );
  const leaders = behind < 0 ? algorithms : algorithms.slice(0, behind);
  const names = list(leaders.map(({ contender }) => labelOf(contender)));
  const standing =
    leaders.length > 1
      ? `${leaders.length < algorithms.length ? 'share the lead' : 'are level'}, with up to`
      : algorithms.length > 1
        ? 'does best, with'
        : 'reaches';
  const others = list([
    naive && !leaders.includes(naive) && `${shown(naive)} from raw clicks`,
    `${shown(floor)} for the logging ranker`,
    ceiling && `${shown(ceiling)} from true grades`,
  ]);
  const warning = score(best) <= score(floor) ? 'No learner beats the logging ranker: ' : '';
  return `${warning}${names} ${standing} nDCG@10 ${shown(best)}${hasGrades ? '' : ' on held-out clicks'}, against ${others}.`;
}
