// The shops of make-live.mjs, and how the lab's answers compare with their truth. The benchmark and its small tests share this.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Impressions } from '../src/evaluate/bias/impressions.ts';
import { curveBy } from '../src/evaluate/checks/correction.ts';
import { evaluate, judgments, positionBias, readLog } from '../src/library/index.ts';
import { unwrapLog } from '../src/library/logs.ts';
import { documentText, queryText } from '../src/log/click-log.ts';
import { pairsOf } from '../src/log/dictionary.ts';
import { pairPlaces } from '../src/log/places.ts';
import { pairCounts } from '../src/log/statistics.ts';
import { mean, range } from '../src/util/math.ts';
import { examinationError, orderQuality } from './truth.ts';
import { tool } from './workload.ts';

const ALL = '--jitter 0.1 --stock 0.05 --feedback 0.5 --drift 0.5 --personal 0.2 --heavy 1 --bots 0.05';

/** The generator's options for each world: those that the checks must get right, and further ways to misbehave. */
export const MAIN_WORLDS = {
  plain: '',
  still: '--jitter 0 --stock 0.1',
  heavy: '--heavy 1',
  feedback: '--jitter 0.1 --feedback 1',
  mild: '--feedback 0.3',
  drift: '--jitter 0.1 --drift 0.7',
  personal: '--personal 0.3',
  robots: '--bots 0.1',
  viewport: '--viewport',
  'all, swapped': `${ALL} --swap 0.3`,
  all: ALL,
};

export const LIVE_WORLDS = {
  ...MAIN_WORLDS,
  filters: '--filters 0.4',
  satisfied: '--satisfy 0.6',
  'all, few swaps': `${ALL} --swap 0.05`,
  'late night': '--jitter 0.1 --feedback 1 --night 9',
  'mild, late': '--feedback 0.3 --night 9',
  'mild, fold': '--feedback 0.3 --fold 0.5',
  instant: '--feedback 0.5 --instant',
  fade: '--fade 0.5',
  groups: '--groups 0.3',
  taste: '--taste 0.4',
  markets: '--markets 0.5',
  clickers: '--clickers 0.1',
  ads: '--ads 0.5',
  batches: '--viewport --batch 4',
  trust: '--trust 0.08',
};

/** A world's log, as text and as read; its truth; and the candidate ranking. */
export async function liveWorld(options, reading = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'clicklab-live-'));
  try {
    const [truth, ranking] = ['truth.json', 'ranking.csv'].map((name) => join(folder, name));
    const args = [tool('make-live.mjs'), ...options.split(' ').filter(Boolean), '--truth', truth, '--ranking', ranking];
    const text = execFileSync(process.execPath, args, { maxBuffer: 2 ** 31 });
    return {
      text,
      log: await readLog(text, reading),
      truth: JSON.parse(readFileSync(truth, 'utf8')),
      ranking: readFileSync(ranking, 'utf8'),
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** nDCG@10 of the default judgments, of the raw click rate and of the logged order, with true attraction as the gain. */
export async function judgmentQuality({ log: wrapped, truth }) {
  const log = unwrapLog(wrapped);
  const rows = await judgments(wrapped, { minImpressions: 1 });
  const ratings = new Map(rows.map(({ query, document, rating }) => [`${query},${document}`, rating]));
  const keys = range(log.vocabulary.queries).flatMap((query) =>
    pairsOf(log, query).map((pair) => `${queryText(log, query)},${documentText(log, pair)}`),
  );
  // Ads have no true attraction, so every method puts them last.
  const world = { log, relevance: keys.map((key) => truth.attraction[key] ?? 0) };
  const qualityOf = (scoreOf) =>
    orderQuality(world, (pair) => (world.relevance[pair] ? scoreOf(pair) : -Number.MAX_VALUE));
  const [{ clicks, impressions }, { place }] = [pairCounts(log), pairPlaces(log)];
  return {
    judgments: qualityOf((pair) => ratings.get(keys[pair]) ?? -1),
    clickRate: qualityOf((pair) => clicks[pair] / impressions[pair]),
    loggedOrder: qualityOf((pair) => -place[pair]),
  };
}

/** An offline test beside the truth of the question that it answered, and by how much its interval misses that. */
export async function offlineTrial({ log, truth, ranking }, options = {}) {
  const evaluation = await evaluate(log, ranking, options);
  const { change, results } = evaluation;
  const real = results === 'reorder' ? truth.reordered : truth.change;
  return { ...evaluation, truth: real, miss: Math.max(0, change.low - real, real - change.high) };
}

/** One log's figures. The offline test and the judgments take most of the time, so a log that is not believed gets neither. */
export async function liveFigures(world) {
  const bias = positionBias(world.log);
  const values = bias.examination.map(({ value }) => value);
  const [error, clickRateError] = [values, bias.crossChecks.clickRate].map((own) => examinationError(world.truth, own));
  // What the same estimator says with no check at all.
  const { estimates } = curveBy(new Impressions([unwrapLog(world.log)], values.length), {}, 0).examination;
  const uncheckedError = examinationError(
    world.truth,
    estimates.map(({ value }) => value),
  );
  const figures = { reliable: bias.reliable, error, uncheckedError, clickRateError };
  if (!bias.reliable) return figures;
  const { direction, change, truth, results } = await offlineTrial(world);
  // Whichever question was answered, the user wants to know what the ranking would do.
  const miss = direction ? Math.max(0, change.low - world.truth.change, world.truth.change - change.high) : 0;
  return {
    ...figures,
    direction,
    results,
    miss,
    changeError: Math.abs(change.value - truth),
    ...(await judgmentQuality(world)),
  };
}

/** A row of the benchmark's table, from the figures of one world's seeds. Errors are in percent. */
export function liveRow(runs) {
  const believed = runs.filter(({ reliable }) => reliable);
  const meanOf = (some, name, scale, digits) =>
    some.length ? Number((scale * mean(some.map((run) => run[name]))).toFixed(digits)) : null;
  return {
    seeds: runs.length,
    reliable: believed.length,
    error: meanOf(believed, 'error', 100, 1),
    unchecked: meanOf(runs, 'uncheckedError', 100, 0),
    'click rate': meanOf(runs, 'clickRateError', 100, 0),
    'over 15%': believed.filter(({ error }) => error > 0.15).length,
    verdicts: believed.filter(({ direction }) => direction).length,
    clear: believed.filter(({ direction }) => direction && direction !== 'unclear').length,
    'change off by': meanOf(believed, 'changeError', 100, 1),
    'missed by 1.5': believed.filter(({ miss }) => miss > 0.015).length,
    ...Object.fromEntries(
      ['judgments', 'clickRate', 'loggedOrder'].map((name) => [`nDCG, ${name}`, meanOf(believed, name, 1, 3)]),
    ),
  };
}
