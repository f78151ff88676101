import { expect, test } from 'vitest';
import { loadTensorFlow } from '../../src/engine/tensorflow.ts';
import { FIT_DEFAULTS } from '../../src/fit/options.ts';
import { workloadOf as clickWorkload } from '../../src/fit/placed.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { splitLog } from '../../src/log/split.ts';
import { parseModel } from '../../src/models/parse.ts';
import { CLOZE } from '../../src/benches/recommenders/cloze/settings.ts';
import { workloadOf as clozeWorkload } from '../../src/benches/recommenders/cloze/workload.ts';
import { buildLog } from '../../src/log/builder.ts';
import { range } from '../../src/util/math.ts';

async function expectTimed(trial) {
  expect(await trial.time('cpu')).toBeGreaterThan(0);
  expect((await loadTensorFlow('wasm')).memory().numTensors).toBe(0);
}

test('a network is timed on a sample that keeps its features', async () => {
  const log = buildLog(range(20_000).map((n) => ({ query: `${n}`, documents: ['a'], clicks: [n % 2] })));
  const { train } = splitLog(log, { ...DEFAULT_SETTINGS, testShare: 0 });
  train.vocabulary.featureNames = ['price'];
  train.features = Float32Array.from(train.click);
  const options = { ...FIT_DEFAULTS, hiddenLayers: '2', documentFeatures: 'price' };
  const trial = clickWorkload(parseModel('two-tower'), train, options).trial();
  expect(trial.scale).toBe(2);
  await expectTimed(trial);
});

test('the transformer is timed on made-up batches', () => expectTimed(clozeWorkload(CLOZE.defaults, 5, 30).trial()));
