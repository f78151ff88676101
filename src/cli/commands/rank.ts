import { basename } from 'node:path';
import { HEADLINE, jobsOf, needsFitted, summarise, type Summary } from '../../benches/rankers/comparison.ts';
import { ALGORITHMS, labelOf, parseAlgorithms, RANDOM_ORDER } from '../../benches/rankers/contenders.ts';
import { PARTS, usableQueries } from '../../benches/rankers/data/dataset.ts';
import type { Metrics } from '../../benches/rankers/metrics.ts';
import { applyRanker, rankerToJson, readRanker, scoreLines } from '../../benches/rankers/saved-ranker.ts';
import { DEFAULTS, FIELDS, SIMULATION_ONLY } from '../../benches/rankers/settings.ts';
import { leadTest, testSetOf, type Rival } from '../../benches/rankers/standings.ts';
import { train, type Run } from '../../benches/rankers/train.ts';
import { testNote, verdictOf } from '../../benches/rankers/verdict.ts';
import { weightingNote, weightingOf } from '../../benches/rankers/weighting.ts';
import { InputError } from '../../util/errors.ts';
import { kebabCase } from '../../util/fields.ts';
import { formatCount, formatNumber, formatSeconds } from '../../util/text.ts';
import type { Arguments, Command } from '../command.ts';
import { flagsOf, valuesFrom } from '../field-flags.ts';
import { fileSource } from '../files.ts';
import { protectInputs, writeFileWhole } from '../output.ts';
import { datasetFrom, fittedUserFrom } from '../rank-inputs.ts';
import { READ_FLAGS } from '../read-flags.ts';
import { columns, print, printJson, warn } from '../terminal.ts';

const COMMAND_DEFAULTS = { ...DEFAULTS, seeds: 1 };
// Node has no WebGPU.
const COMMAND_FIELDS = Object.fromEntries(Object.entries(FIELDS).filter(([key]) => key !== 'backend'));
const PRINTED = [HEADLINE, 'ndcg@1', 'err@10', 'mrr', 'map', 'arp', 'opa'];

async function save(path: string | undefined, content: () => Iterable<string>): Promise<void> {
  if (path !== undefined) await writeFileWhole(path, content());
}

function printTable(rows: { name: string; metrics: Metrics; spread?: Metrics }[]): void {
  const cells = rows.map(({ name, metrics, spread }) => [
    name,
    ...PRINTED.map((key) => formatNumber(metrics[key], 3) + (spread ? ` ± ${formatNumber(spread[key], 3)}` : '')),
  ]);
  print(columns([['ranker', ...PRINTED], ...cells]));
}

async function scoreWithSaved(args: Arguments, path: string): Promise<void> {
  const ranker = await readRanker(await fileSource(path));
  const data = await datasetFrom(args, args.has('test') ? 'train' : 'test');
  const { metrics, scores, warning } = await applyRanker(ranker, data);
  if (warning) warn(warning);
  if (args.has('json')) printJson({ metrics });
  else printTable([{ name: basename(path), metrics }]);
  await save(args.text('scores'), () => scoreLines(data, scores));
}

function refuseSimulationFlags(args: Arguments): void {
  const flag = SIMULATION_ONLY.map(kebabCase)
    .flatMap((name) => [name, `no-${name}`])
    .find(args.has);
  if (flag) throw new InputError(`--${flag} is for simulated clicks, and this log has real ones.`);
  if (['oracle', 'randomized'].includes(args.text('propensities') ?? '')) {
    throw new InputError(
      'A real log has no oracle and allows no experiment. Without --propensities, its own position bias is used.',
    );
  }
}

function jsonOf({ contender, metrics, spread, runs }: Summary, clearlyBeats: Rival[]): object {
  const seeds = runs.map(({ seed, metrics, curve, propensities, truePropensities }) => ({
    ...{ seed, metrics, propensities, truePropensities },
    curve: curve.map(({ step, ndcg }) => ({ step, [HEADLINE]: ndcg })),
  }));
  return { algorithm: contender, metrics, spread, clearlyBeats, runs: seeds };
}

export default {
  usage: 'FILE...',
  flags: {
    test: { value: 'FILE', repeatable: true, help: 'The test queries; without it, a fifth of FILE.' },
    valid: { value: 'FILE', repeatable: true, help: 'The validation queries; without it, a fifth of FILE.' },
    sample: { help: 'Use the simulated sample in place of files.' },
    algorithm: {
      value: 'IDS',
      help: `Either all, or some of ${ALGORITHMS.map(({ id }) => id).join(', ')}, with commas. Default: dla.`,
    },
    json: { help: 'Print JSON.' },
    save: { value: 'FILE', help: 'Write the ranker of the first algorithm and seed.' },
    scores: { value: 'FILE', help: 'Write that ranker’s scores of the test documents as CSV.' },
    load: { value: 'FILE', help: 'Train nothing, and score FILE with this saved ranker.' },
    'click-models': { value: 'FILE', help: 'A file of clicklab fit --save, for a fitted user or fitted propensities.' },
    'click-model': { value: 'ID', help: 'Which model of that file, if it holds several.' },
    ...flagsOf(COMMAND_FIELDS, COMMAND_DEFAULTS),
    ...READ_FLAGS,
  },
  async run(args) {
    await protectInputs(args, ['save', 'scores']);
    const settings = valuesFrom(args, COMMAND_FIELDS, COMMAND_DEFAULTS);
    const algorithms = parseAlgorithms(args.text('algorithm') ?? 'dla');
    if (!algorithms.length) throw new InputError('--algorithm names no algorithm.');
    if (args.has('load')) return scoreWithSaved(args, args.text('load')!);
    const data = await datasetFrom(args, 'train');
    if (data.logged) refuseSimulationFlags(args);
    const fitted = needsFitted(settings, data) ? await fittedUserFrom(args) : undefined;
    if (!fitted && args.has('click-models')) {
      throw new InputError('--click-models serves --user fitted or --propensities fitted. Give one of them.');
    }
    const jobs = jobsOf(data, algorithms, settings, fitted);
    const queries = Object.fromEntries(PARTS.map((part) => [part, usableQueries(data, part).length]));
    warn(`Queries: ${PARTS.map((part) => `${formatCount(queries[part])} ${part}`).join(', ')}`);

    const runs: Run[] = [];
    for (const job of jobs) {
      runs.push(await train(data, job));
      warn(`${labelOf(job.contender)}, seed ${job.seed}: ${formatSeconds(runs.at(-1)!.seconds)}`);
    }
    const summaries = summarise(runs);
    const first = summaries.find(({ contender }) => contender === algorithms[0])!;
    const test = testSetOf(data);
    const verdict = verdictOf(summaries, test);
    const notes = [testNote(test, settings.seeds), weightingNote(summaries, data, settings) ?? []].flat();
    if (args.has('json')) {
      const beats = leadTest(summaries, test);
      const rivals: Rival[] = [...summaries.map(({ contender }) => contender), 'random'];
      printJson({
        algorithm: first.contender,
        metrics: first.metrics,
        judgedBy: data.hasGrades ? 'grades' : 'clicks',
        ...{ queries, verdict, notes },
        weighting: weightingOf(data, settings),
        // Not among the results, where scripts count on the places and on runs.
        random: { metrics: test.random.metrics },
        results: summaries.map((summary) =>
          jsonOf(
            summary,
            rivals.filter((rival) => beats(summary.contender, rival)),
          ),
        ),
      });
    } else {
      print(`${verdict}\n`);
      const rows = summaries.map(({ contender, metrics, spread }) => ({
        ...{ name: labelOf(contender), metrics },
        spread: settings.seeds > 1 ? spread : undefined,
      }));
      const floor = { name: RANDOM_ORDER, metrics: test.random.metrics };
      printTable([...rows, floor].sort((a, b) => b.metrics[HEADLINE] - a.metrics[HEADLINE]));
      print(`\n${notes.join('\n')}`);
    }
    await save(args.text('save'), () => [rankerToJson(first.runs[0].ranker!)]);
    await save(args.text('scores'), () => scoreLines(data, first.runs[0].scores));
  },
} satisfies Command;
