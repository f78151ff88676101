import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { parametersOf } from '../../src/evaluate/parameters.ts';
import { intervalOf, pairEstimator } from '../../src/evaluate/relevance.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { readLog } from '../../src/formats/read-log.ts';
import { resultOf } from '../../src/benches/click-models/result.ts';
import { documentText } from '../../src/log/click-log.ts';
import { pairCounts } from '../../src/log/statistics.ts';
import { parseModel } from '../../src/models/parse.ts';
import { mean, range } from '../../src/util/math.ts';
import { generate, realSplit, scratchFolder, sourceOf, split, whole } from '../logs.ts';
import { hasShared, NO_SHARED, shared } from '../shared.ts';

const folder = scratchFolder();
const expected = () => JSON.parse(readFileSync(shared('data/expected.json'), 'utf8'));
const logOf = async (...texts) => (await readLog({ files: texts.map((text) => sourceOf(text)) })).log;

describe.skipIf(!hasShared)(hasShared ? 'on real logs' : NO_SHARED, () => {
  test.each(['clara2', 'yandex'])("the classic method gives PyClick's figures on %s", async (name) => {
    const { train, test } = await realSplit(name);
    const models = Object.entries(expected()[name].classic);
    expect(models).toHaveLength(8);
    for (const [id, figures] of models) {
      const score = scoreModel((await fitModel(parseModel(id), train, { method: 'classic' })).fitted, test);
      for (const [metric, value] of Object.entries(figures))
        expect(Math.abs(score[metric] - value), `${id} ${metric}`).toBeLessThan(1e-6);
    }
  });

  test.each(['clara2', 'yandex', 'intents'])(
    'the default method converges and reaches each bar on %s',
    async (name) => {
      const { train, test } = await realSplit(name);
      const models = Object.entries(expected()[name].atLeast);
      expect(models.length).toBeGreaterThanOrEqual(6);
      for (const [id, bar] of models) {
        const { fitted, training } = await fitModel(parseModel(id), train);
        expect(scoreModel(fitted, test).logLikelihood, id).toBeGreaterThanOrEqual(bar);
        expect(training.converged, id).toBe(true);
      }
    },
  );

  test('editorial labels beside a real log give nDCG and a positive correlation', async () => {
    const data = await realSplit('clara2', ['labels']);
    const { labels } = resultOf(await fitModel(parseModel('dbn'), data.train), data, 1);
    expect(labels.pairs).toBeGreaterThan(30_000);
    expect(labels['ndcg@10']).toBeGreaterThan(0.3);
    expect(labels.pearson).toBeGreaterThan(0.05);
  });

  test("on Expedia's features, the two-tower model beats a click rate that ignores the rank", async () => {
    const { train, test } = split(await logOf(readFileSync(shared('data/formats/expedia.csv'))));
    const scoreOf = async (id) => scoreModel((await fitModel(parseModel(id), train)).fitted, test).logLikelihood;
    expect(await scoreOf('two-tower')).toBeGreaterThan(await scoreOf('gctr'));
  });
});

describe('on independently generated logs', () => {
  test("PBM's examination comes within 0.02 of the truth", async () => {
    const { text, truth } = generate(folder, 'pbm', 100_000, 200);
    const { examination } = parametersOf((await fitModel(parseModel('pbm'), split(await logOf(text)).train)).fitted);
    expect(examination).toHaveLength(10);
    truth.examination.forEach((value, k) => expect(Math.abs(examination[k] - value)).toBeLessThan(0.02));
  });

  test("DBN's continuation comes within 0.01 of the truth, and 90% intervals cover it 85 to 95% of the time", async () => {
    const { text, truth } = generate(folder, 'dbn', 100_000, 200);
    const log = await logOf(text);
    const { train } = split(log);
    const { fitted } = await fitModel(parseModel('dbn'), train);
    expect(Math.abs(parametersOf(fitted).continuation - truth.continuation)).toBeLessThan(0.01);

    const documents = new Map(truth.queries.flatMap(({ docs }) => docs.map((doc) => [doc.id, doc])));
    const [estimate, { impressions }] = [pairEstimator(fitted, train), pairCounts(train)];
    const pairs = range(impressions.length).filter((pair) => impressions[pair] >= 20);
    for (const [name, trueValue] of Object.entries({
      attraction: (doc) => doc.attraction,
      relevance: (doc) => doc.attraction * doc.satisfaction,
    })) {
      const covers = (pair) => {
        const [{ low, high }, value] = [
          intervalOf(estimate(pair)[name]),
          trueValue(documents.get(documentText(log, pair))),
        ];
        return Number(low <= value && value <= high);
      };
      expect(mean(pairs.map(covers)), name).toBeGreaterThan(0.85);
      expect(mean(pairs.map(covers)), name).toBeLessThan(0.95);
    }
  });

  test('a mixture finds 70% DBN and 30% PBM users', async () => {
    const log = await logOf(generate(folder, 'dbn', 42_000, 50).text, generate(folder, 'pbm', 18_000, 50).text);
    const [pbm] = parametersOf((await fitModel(parseModel('pbm+dbn'), whole(log))).fitted).mixture;
    expect(Math.abs(pbm - 0.3)).toBeLessThan(0.05);
  });
});
