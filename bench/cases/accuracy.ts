import { existsSync } from 'node:fs';
import { fileSources } from '../../src/cli/files.ts';
import { labelAgreement, labelBaselines } from '../../src/evaluate/labels.ts';
import { parametersOf } from '../../src/evaluate/parameters.ts';
import { relevanceOf } from '../../src/evaluate/relevance.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { runModels, splitFor } from '../../src/benches/click-models/experiment.ts';
import { chooseJudgingModel } from '../../src/benches/click-models/judgment-model.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { verdictOn } from '../../src/benches/click-models/verdict.ts';
import { pairPlaces } from '../../src/log/places.ts';
import { pairCounts } from '../../src/log/statistics.ts';
import { parseModel } from '../../src/models/parse.ts';
import { GOOD_RANKER } from '../../src/simulate/samples.ts';
import { mean, range } from '../../src/util/math.ts';
import { clicklab } from '../measure.ts';
import * as truth from '../truth.ts';
import { tool } from '../workload.ts';

const GENERATOR = tool('make-world.mjs');
const SEEDS = [1, 2, 3];
/** A curve's errors go together, so its coverage takes more seeds. */
const COVERAGE_SEEDS = 20;
const SIX = ['pbm', 'ubm', 'dcm', 'ccm', 'dbn', 'sdbn'];
const SHARED_MEAN = { prior: 'shared' };

const fitted = async (id, train, options) => (await fitModel(parseModel(id), train, options)).fitted;
const meansOf = (rows) =>
  Object.fromEntries(Object.keys(rows[0]).map((key) => [key, Number(mean(rows.map((row) => row[key])).toFixed(4))]));

async function defaultJudgments(train) {
  const model = await chooseJudgingModel(train, DEFAULT_SETTINGS);
  const own = await fitted(model.id, train);
  return { id: model.id, own, ratings: relevanceOf(own, train) };
}

async function worldFigures(world) {
  const { train, model } = world;
  const { id, own, ratings } = await defaultJudgments(train);
  const flat = await fitted(model, train, SHARED_MEAN);
  const [flatRatings, { clicks, impressions }, { place }] = [
    relevanceOf(flat, train),
    pairCounts(train),
    pairPlaces(train),
  ];
  const [found, foundFlat] = [await fitted(model, train), flat].map(parametersOf);
  return {
    ...(model === 'pbm'
      ? {
          pbmError: truth.examinationError(world, found.examination),
          sharedError: truth.examinationError(world, foundFlat.examination),
        }
      : { continuation: found.continuation, sharedContinuation: foundFlat.continuation }),
    trueModel: Number(id === model),
    ndcg: truth.orderQuality(world, (pair) => ratings[pair]),
    sharedNdcg: truth.orderQuality(world, (pair) => flatRatings[pair]),
    clickRateNdcg: truth.orderQuality(world, (pair) => clicks[pair] / impressions[pair]),
    loggedNdcg: truth.orderQuality(world, (pair) => -place[pair]),
    coverage: truth.relevanceCoverage(world, own),
  };
}

async function worlds() {
  const [bias, judged] = [{}, {}];
  const all = { ...truth.WORLDS, dbn: '--model dbn', 'dbn, blind': '--model dbn --skill 0' };
  for (const [name, options] of Object.entries(all)) {
    const [curves, figures] = [[], []];
    for (const seed of name in truth.WORLDS ? range(COVERAGE_SEEDS).map((index) => index + 1) : SEEDS) {
      const world = await truth.generatedWorld(GENERATOR, `${options} --seed ${seed}`);
      if (world.examination) curves.push(truth.biasAccuracy(world));
      if (SEEDS.includes(seed)) figures.push(await worldFigures(world));
    }
    const few = curves.slice(0, SEEDS.length);
    if (few.length) bias[name] = { ...meansOf(few), manySeedsCoverage: meansOf(curves).coverage };
    judged[name] = meansOf(figures);
  }
  console.log('The measured position bias');
  console.table(bias);
  console.log('Models and default judgments');
  console.table(judged);
}

async function advised(log) {
  const split = splitFor(log, DEFAULT_SETTINGS);
  const results = [];
  for await (const { result } of runModels(split, DEFAULT_SETTINGS, { keeps: 'scores' })) results.push(result);
  return verdictOn(results, true, 1).recommended;
}

async function verdicts() {
  const table = {};
  const note = (row, sessions, id) => {
    table[row] ??= {};
    table[row][sessions] = [table[row][sessions] ?? [], id].flat().join(' ');
  };
  for (const [sessions, seeds] of [
    [40_000, SEEDS],
    [200_000, SEEDS],
    [1_000_000, [1]],
  ]) {
    for (const seed of seeds) {
      for (const model of ['pbm', 'dbn']) {
        const { log } = await truth.generatedWorld(GENERATOR, `--model ${model} --sessions ${sessions} --seed ${seed}`);
        note(model, sessions, await advised(log));
      }
      for (const model of sessions < 1e6 ? SIX : []) {
        const { log } = truth.ownWorld({ ...GOOD_RANKER, model, sessions, queries: Math.ceil(sessions / 15), seed });
        note(`${model}, own simulator`, sessions, await advised(log));
      }
    }
  }
  console.log('The advised model of ten, seed by seed');
  console.table(table);
}

async function realLogs() {
  const path = (name) => tool(`../data/clicks/${name}.tsv`);
  const labelled = {};
  for (const [name, labels] of [
    ['clara2.train', 'clara2.labels'],
    ['trec', 'trec.labels'],
  ]) {
    const { log } = await readLog({
      files: await fileSources([path(name)]),
      labelFiles: await fileSources([path(labels)]),
    });
    const { train } = splitFor(log, { ...DEFAULT_SETTINGS, testShare: 0 });
    const { id, ratings } = await defaultJudgments(train);
    const flat = relevanceOf(await fitted(id, train, SHARED_MEAN), train);
    const agreements = [
      ['default', labelAgreement((pair) => ratings[pair], train)],
      ['shared mean', labelAgreement((pair) => flat[pair], train)],
      ...labelBaselines(train).map((baseline) => [baseline.label, baseline.labels]),
    ];
    labelled[name] = { id, ...meansOf([Object.fromEntries(agreements.map(([key, own]) => [key, own['ndcg@10']]))]) };
  }
  console.log('nDCG@10 against editorial labels');
  console.table(labelled);

  const likelihoods = {};
  for (const name of ['clara2', 'yandex', 'intents']) {
    for (const prior of ['ranker', 'shared']) {
      const files = [path(`${name}.train`), '--test', path(`${name}.test`)];
      const { models } = clicklab('fit', ...files, '--prior', prior, '--models', ['rctr', 'cm', ...SIX].join());
      likelihoods[`${name}, ${prior}`] = meansOf([
        Object.fromEntries(models.map((own) => [own.model, own.logLikelihood])),
      ]);
    }
  }
  console.log('Held-out log-likelihood');
  console.table(likelihoods);
}

await worlds();
if (existsSync('../shared/data')) await realLogs();
else console.log('The real logs are skipped: ../shared/data is absent.');
await verdicts();
