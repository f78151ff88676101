import { isClearGap } from '../../evaluate/paired-test.ts';
import { mean, standardDeviation } from '../../util/math.ts';
import { formatNumber } from '../../util/text.ts';
import type { Metrics } from './evaluation.ts';
import { configurationOf, describeSettings, protocolOf, type Run } from './runs.ts';
import { labelOf } from './systems.ts';

export interface Scored {
  run: Run;
  byUser: Float64Array;
  popularByUser: Float64Array;
}

/** The repeats of one configuration. */
export interface Summary<Member extends Scored = Scored> {
  members: Member[];
  /** The first repeat. */
  run: Run;
  /** The model, and the settings in which this configuration differs from the others. */
  name: string;
  metrics: Metrics;
  /** The standard deviation over the repeats. */
  spread: Metrics;
  validation: number | null;
  /** Whether it has the best mean validation NDCG of its model, among those tested on the same data. */
  isChosen: boolean;
}

export const headlineOf = (run: Run): string => `ndcg@${run.settings.cutoff}`;

export function summarise<Member extends Scored>(results: readonly Member[]): Summary<Member>[] {
  const groups = new Map<string, Member[]>();
  for (const result of results) {
    const key = configurationOf(result.run);
    groups.set(key, [...(groups.get(key) ?? []), result]);
  }
  const first = results[0]?.run.settings ?? {};
  const varied = Object.keys(first).filter((key) => results.some(({ run }) => run.settings[key] !== first[key]));
  const summaries = [...groups.values()].map((members) => {
    const runs = members.sort((a, b) => a.run.repeat - b.run.repeat).map(({ run }) => run);
    const [run] = runs;
    const over = (statistic: (values: number[]) => number): Metrics =>
      Object.fromEntries(
        Object.keys(run.metrics).map((name) => [name, statistic(runs.map((one) => one.metrics[name]))]),
      );
    const name = labelOf(run.model) + (varied.length ? ` (${describeSettings(run, varied)})` : '');
    const validation = run.validation === null ? null : mean(runs.map((one) => one.validation!));
    return { members, run, name, metrics: over(mean), spread: over(standardDeviation), validation, isChosen: false };
  });
  const best = new Map<string, Summary<Member>>();
  for (const summary of summaries) {
    const key = `${summary.run.model} ${protocolOf(summary.run)}`;
    if (!best.has(key) || summary.validation! > best.get(key)!.validation!) best.set(key, summary);
  }
  for (const summary of best.values()) summary.isChosen = true;
  return summaries;
}

/** By the paired differences in NDCG over the test users and the repeats. `others` are the rival's, by repeat. */
function isClearlyAhead({ members }: Summary, others: Float64Array[], comparisons: number): boolean {
  const gaps = members
    .slice(0, others.length)
    .map(({ byUser }, repeat) => byUser.map((own, user) => own - others[repeat][user]));
  return isClearGap(
    gaps,
    Array.from(gaps[0], () => 1 / gaps[0].length),
    comparisons,
  );
}

/** The answer in a sentence. */
export function verdictOf(summaries: readonly Summary[]): string {
  const chosen = summaries.filter(({ isChosen }) => isChosen);
  if (new Set(chosen.map(({ run }) => protocolOf(run))).size > 1) {
    return 'These runs were tested on different held-out data, so compare only rows that share a split.';
  }
  const metric = headlineOf(chosen[0].run);
  const [best, next] = chosen.sort((a, b) => b.metrics[metric] - a.metrics[metric]);
  const [score, popular] = [best.metrics[metric], best.run.baseline[metric]];
  const figures = `${metric.toUpperCase()} of ${formatNumber(score, 3)}`;
  if (score <= popular) {
    return `No model beats showing the most popular items first, which scores ${formatNumber(popular, 3)}: ${best.name} has an ${figures}.`;
  }
  const against = `an ${figures} against ${formatNumber(popular, 3)} for showing the most popular items first`;
  const popularByUser = best.members.map((member) => member.popularByUser);
  const overPopular = isClearlyAhead(best, popularByUser, chosen.length) ? '' : ', a gap within the noise';
  if (!next) return `${best.name} reaches ${against}${overPopular}.`;
  const pairs = (chosen.length * (chosen.length - 1)) / 2;
  const lead = isClearlyAhead(
    best,
    next.members.map(({ byUser }) => byUser),
    pairs,
  )
    ? 'is larger than'
    : 'is within';
  return `${best.name} ranks held-out items best, with ${against}${overPopular}. Its lead over ${next.name} ${lead} the noise.`;
}
