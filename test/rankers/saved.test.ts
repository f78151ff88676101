import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { sampleDataset } from '../../src/benches/rankers/data/sample.ts';
import { applyRanker, rankerToJson, readRanker, scoreLines } from '../../src/benches/rankers/saved-ranker.ts';
import { read, run, source } from './helpers.ts';

const VERSION_1 = readFileSync(new URL('../fixtures/ranker-v1.json', import.meta.url), 'utf8');
const sample = sampleDataset();

it('a version 1 file gives the scores worked out by hand, with formulas disarmed in the export', async () => {
  const data = await read({ train: '1 qid:1 1:1', test: '0 qid:q 1:4 # =1+1\n1 qid:q 1:2 2:2\n' });
  const { scores, metrics } = await applyRanker(await readRanker(source('r.json', VERSION_1)), data);
  // Scaled (1, -1) gives the hidden values (0, 6), and (0, 1) gives (3.5, 0).
  expect([...scoreLines(data, scores)].join('')).toBe(
    "query,document,grade,score,rank\nq,'=1+1,0,-5.75,2\nq,line 2,1,7.25,1\n",
  );
  expect(metrics['ndcg@10']).toBe(1);
});

it.each([{}, { ranker: 'deep', layerNorm: 'on', scaling: 'log', ignore: 'images' }])(
  'a ranker trained with %j gives the same scores after saving and opening',
  async (settings) => {
    const trained = await run(sample, 'dla', { steps: 10, ...settings });
    const opened = await readRanker(source('r.json', rankerToJson(trained.ranker)));
    expect(opened).toEqual(trained.ranker);
    expect((await applyRanker(opened, sample)).scores).toEqual(trained.scores);
  },
);

it.each([
  ['"version": 1', '"version": 2', 'has format version 2, and this release opens up to 1'],
  ['[2, -1]', '[2]', 'damaged: layers.1.weights: 1 values in place of 2'],
  ['[2, -1]', '[2, null]', 'damaged: layers.1.weights.1'],
  ['"max": 4', '"max": 0', 'damaged: features.0: max must be above min'],
  ['"layers"', '', '"r.json" is damaged: it is no valid JSON'],
])('a file with %s turned into %s is refused', async (from, to, message) => {
  await expect(readRanker(source('r.json', VERSION_1.replace(from, to)))).rejects.toThrow(message);
});

it('a ranker refuses data that lacks its features', async () => {
  await expect(applyRanker(await readRanker(source('r.json', VERSION_1)), sample)).rejects.toThrow('lacks 2 of');
});
