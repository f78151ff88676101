import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ownWorld } from '../../bench/truth.ts';
import { metricsOf } from '../../src/evaluate/blocks.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { fit, readLog } from '../../src/library/index.ts';
import { wrapLog } from '../../src/library/logs.ts';
import { verdictOn } from '../../src/benches/click-models/verdict.ts';
import { parseModel } from '../../src/models/parse.ts';
import { withParameters } from '../../src/models/tables.ts';
import { GOOD_RANKER } from '../../src/simulate/samples.ts';
import { logOf } from '../logs.ts';

/** Models that predict the given click rates, where the true one is 0.3. */
function verdictFor(sessions, rates, isHeldOut = true) {
  const log = logOf(['a', '1', { count: 0.3 * sessions }], ['a', '0', { count: 0.7 * sessions }]);
  const contestants = Object.entries(rates).map(([id, rate]) => ({
    model: parseModel(id),
    score: scoreModel(
      withParameters(parseModel('gctr'), log.vocabulary, () => rate),
      log,
    ),
  }));
  return verdictOn(contestants, isHeldOut, 1);
}

test.each([
  [100, { pbm: 0.3, ubm: 0.35 }, 'pbm', 'PBM predicts held-out clicks best, but its lead over UBM is not significant'],
  [1e5, { pbm: 0.3, ubm: 0.35 }, 'pbm', 'PBM predicts held-out clicks best, and its lead over UBM is significant'],
  [1e5, { pbm: 0.35, ubm: 0.3 }, 'ubm', 'UBM predicts held-out clicks best, and its lead over PBM is significant'],
  [100, { pbm: 0.35, ubm: 0.3 }, 'pbm', 'its lead over the simpler PBM is not significant'],
  [1e7, { pbm: 0.31, ubm: 0.3 }, 'pbm', 'its lead over the simpler PBM is too small to matter'],
  [1e7, { gctr: 0.9, dbn: 0.31, ccm: 0.305, ubm: 0.3 }, 'dbn', 'Use DBN. UBM predicts'],
])('on %d sessions, of %j the verdict advises %s', (sessions, rates, recommended, words) => {
  expect(verdictFor(sessions, rates)).toEqual({ recommended, verdict: expect.stringContaining(words) });
});

test('scores on the training data advise nothing', () => {
  expect(verdictFor(1000, { pbm: 0.35, ubm: 0.3 }, false).recommended).toBeNull();
});

test.each(['pbm', 'dbn'])('of ten models, the true one is advised in a sparse %s world', async (model) => {
  const { log } = ownWorld({ ...GOOD_RANKER, model, sessions: 15_000, queries: 1000 });
  expect((await fit(wrapLog(log, 'simulated'))).recommended).toBe(model);
});

test('a rank that few sessions reach is left out of the perplexity, but not of the likelihood', () => {
  const logs = Float64Array.of(-1000 * Math.log(1.5), -50 * Math.log(1.1), -49 * Math.log(9));
  const metrics = metricsOf({ results: Float64Array.of(1000, 50, 49), conditional: logs, unconditional: logs });
  expect(metrics.perplexity).toBeCloseTo(1.3, 12);
  expect(metrics.perplexityByRank[2]).toBeCloseTo(9, 12);
  expect(metrics.logLikelihood).toBeCloseTo((logs[0] + logs[1] + logs[2]) / 1099, 12);
});

test('one deep list cannot swing the perplexity', async () => {
  const [train, held] = ['train', 'test'].map((part) =>
    readFileSync(new URL(`../fixtures/field/one-deep-list.${part}.csv`, import.meta.url)),
  );
  const { reports } = await fit(await readLog(train, { test: held }));
  for (const { model, perplexity, conditionalPerplexity } of reports)
    expect(Math.max(perplexity, conditionalPerplexity), model).toBeLessThan(2);
  expect(Math.max(...reports.flatMap(({ perplexityByRank }) => perplexityByRank))).toBeGreaterThan(1000);
});
