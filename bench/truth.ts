// Measures estimates against the truth of a simulated world. The accuracy benchmark and its small tests share this.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, openAsBlob, openSync, closeSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { positionBiasOf } from '../src/evaluate/bias/bias.ts';
import { ndcg } from '../src/evaluate/ranking.ts';
import { intervalOf, pairEstimator, relevanceOf } from '../src/evaluate/relevance.ts';
import { readLog } from '../src/formats/read-log.ts';
import { blobSource } from '../src/formats/bytes/source.ts';
import { DEFAULT_SETTINGS } from '../src/benches/click-models/settings.ts';
import { documentText, queryText } from '../src/log/click-log.ts';
import { pairsOf } from '../src/log/dictionary.ts';
import { splitLog } from '../src/log/split.ts';
import { makeWorld } from '../src/simulate/world.ts';
import { mean, range } from '../src/util/math.ts';

/** The options of the independent generator, make-world.mjs, for each kind of production log. */
export const WORLDS = {
  web: '',
  shop: '--catalogue 2000',
  sparse: '--queries 12000 --skill 0.85',
  steady: '--jitter 0.08',
  blind: '--skill 0',
};

const whole = (log) => splitLog(log, { ...DEFAULT_SETTINGS, testShare: 0 }).train;

/** A world from a generator script: its log, all its sessions merged, its browsing, each pair's true relevance,
 * and each query's documents. */
export async function generatedWorld(script, options) {
  const folder = mkdtempSync(join(tmpdir(), 'clicklab-world-'));
  try {
    const [logPath, truthPath] = ['log.tsv', 'truth.json'].map((name) => join(folder, name));
    const file = openSync(logPath, 'w');
    const args = [script, ...options.split(' ').filter(Boolean), '--truth', truthPath];
    execFileSync(process.execPath, args, { stdio: ['ignore', file, 'inherit'] });
    closeSync(file);
    const { log } = await readLog({ files: [blobSource(await openAsBlob(logPath), 'log.tsv')] });
    const { queries, ...browsing } = JSON.parse(readFileSync(truthPath, 'utf8'));
    const documents = new Map(queries.map(({ text, docs }) => [text, docs]));
    const relevance = range(log.vocabulary.queries).flatMap((query) =>
      pairsOf(log, query).map((pair) => {
        const name = documentText(log, pair);
        const { attraction, satisfaction } = documents.get(queryText(log, query)).find(({ id }) => id === name);
        return browsing.model === 'dbn' ? attraction * satisfaction : attraction;
      }),
    );
    return { ...browsing, log, train: whole(log), relevance, documents };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The same from the lab's own simulator. */
export function ownWorld(options) {
  const { log, truth } = makeWorld(options);
  const examination = range(log.vocabulary.depth).map((k) => (k + 1) ** -(options.positionBias ?? 0.8));
  return { log, train: whole(log), examination, relevance: relevanceOf(truth, log) };
}

/** The mean over the ranks below the first of |estimate / truth - 1|. */
export function examinationError({ examination }, found) {
  return mean(examination.slice(1).map((truth, k) => Math.abs(found[k + 1] / truth - 1)));
}

/** The measured curve's error, that of the raw click rate, and the share of the 95% intervals that hold the truth. */
export function biasAccuracy(world) {
  const { examination, crossChecks } = positionBiasOf({ train: world.train, test: world.train });
  const covers = ({ rank, low, high }) => low <= world.examination[rank - 1] && world.examination[rank - 1] <= high;
  return {
    error: examinationError(
      world,
      examination.map(({ value }) => value),
    ),
    clickRateError: examinationError(world, crossChecks.clickRate),
    coverage: mean(examination.slice(1).map(covers).map(Number)),
  };
}

/** nDCG@10 of each query's pairs in the order of some scores, with true relevance as the gain. */
export function orderQuality({ log, relevance }, scoreOf) {
  return mean(
    range(log.vocabulary.queries).map((query) => {
      const pairs = pairsOf(log, query);
      const grades = pairs.map((pair) => Math.log2(1 + relevance[pair]));
      return ndcg(pairs.map(scoreOf), grades, 10);
    }),
  );
}

/** The share of the pairs whose 90% interval holds their true relevance. */
export function relevanceCoverage({ train, relevance }, fitted) {
  const estimate = pairEstimator(fitted, train);
  const covers = (pair) => {
    const { low, high } = intervalOf(estimate(pair).relevance);
    return Number(low <= relevance[pair] && relevance[pair] <= high);
  };
  return mean(range(relevance.length).map(covers));
}
