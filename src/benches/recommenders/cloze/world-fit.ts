import type { Groups } from '../../../util/arrays.ts';
import { InputError } from '../../../util/errors.ts';
import { largest, logit, mean, range } from '../../../util/math.ts';
import { randomInteger, seeded, shuffle, type Random } from '../../../util/random.ts';
import { formatNumber } from '../../../util/text.ts';
import type { Interactions } from '../data/interactions.ts';
import { rowsInTime } from '../data/prepare.ts';
import { STREAM } from '../draws.ts';
import { listOf, tally } from '../lists.ts';
import type { WorldFit } from '../runs.ts';
import { combinationAt, combinationsIn, describeCombination, parseSpace } from '../space.ts';
import { CROSS_ENTROPY, factorise, qualityOf, SQUARED_ERROR } from './factorisation.ts';
import type { Cell, Factorisation, Objective, Training } from './factorisation.ts';
import { FACTORISATION_FIELDS, type ClozeSettings } from './settings.ts';

const MAX_TRIES = 100;
const MIN_CELLS = 50;

/** Each user's latest rows as cells, aligned to the last step. Only ratings on a scale up to 5 serve as they are. */
function cellsOf(data: Interactions, rows: Groups, steps: number): Cell[] {
  const highest = largest(data.rating ?? []);
  const valueAt = (row: number): number => {
    const rating = data.rating?.[row] ?? 1;
    return highest > 5 ? 1 + (4 * Math.log1p(Math.max(0, rating))) / Math.log1p(highest) : rating;
  };
  return data.userIds.flatMap((_, user) =>
    [...listOf(rows, user).subarray(-steps)].map((row, place, { length }) => ({
      user,
      item: data.item[row],
      step: steps - length + place,
      value: valueAt(row),
    })),
  );
}

/** The observed cells as 1, and three times as many random empty ones as 0. */
function exposureCells(observed: Cell[], [users, items, steps]: number[], random: Random): Cell[] {
  const itemAt = new Int32Array(users * steps).fill(-1);
  for (const { user, item, step } of observed) itemAt[user * steps + step] = item;
  const cells = observed.map((cell) => ({ ...cell, value: 1 }));
  while (cells.length < 4 * observed.length) {
    const [user, item, step] = [users, items, steps].map((size) => randomInteger(random, size));
    if (itemAt[user * steps + step] !== item) cells.push({ user, item, step, value: 0 });
  }
  return cells;
}

type Parts = Record<'training' | 'validation' | 'test', Cell[]>;

function partsOf(cells: Cell[], random: Random): Parts {
  const [first, second] = [0.8, 0.9].map((share) => Math.ceil(share * cells.length));
  shuffle(cells, random);
  return { training: cells.slice(0, first), validation: cells.slice(first, second), test: cells.slice(second) };
}

/** Fits relevance to the ratings' values and exposure to their presence, each with the settings that validate best. */
export function fitWorld(
  source: Interactions,
  settings: ClozeSettings,
  onProgress?: (share: number) => void,
): { relevance: Factorisation; exposure: Factorisation; fit: WorldFit } {
  const { window: steps, worldFactors: factors, worldEpochs: epochs, seed } = settings;
  const sizes = [source.userIds.length, source.itemIds.length, steps];
  const observed = cellsOf(source, rowsInTime(source), steps);
  if (sizes[1] < 2 || observed.length < MIN_CELLS) {
    throw new InputError(`A semi-synthetic world needs at least two items and ${MIN_CELLS} interactions.`);
  }
  const space = parseSpace(settings.worldSpace, FACTORISATION_FIELDS);
  const tries = combinationsIn(space);
  if (tries > MAX_TRIES)
    throw new InputError(`The tuning of the world has ${tries} combinations, and the limit is ${MAX_TRIES}.`);
  const random = seeded(seed, STREAM.world);
  const ratings = partsOf(observed, random);
  const presence = partsOf(exposureCells(observed, sizes, random), random);
  let done = 0;
  const best = (
    parts: Parts,
    objective: Objective,
    levels: number[],
    share: number,
  ): { fit: Factorisation; quality: number; chosen: string } => {
    let kept: (ReturnType<typeof factorise> & { chosen: string }) | undefined;
    for (const own of range(tries).map((cell) => combinationAt(space, cell))) {
      for (const level of levels) {
        const training = { factors, epochs, level, learningRate: 0.001, l2: 0, batch: 256, ...own } as Training;
        const tried = factorise(parts, sizes, objective, training, seeded(seed, STREAM.factors));
        if (!kept || tried.quality > kept.quality) kept = { ...tried, chosen: describeCombination(own) };
      }
      onProgress?.((done += share / tries));
    }
    const { fit, chosen } = kept!;
    return {
      fit,
      chosen,
      quality: qualityOf(({ user, item, step }) => fit.at(user, item, step), parts.test, objective),
    };
  };
  const [meanRating, sharePresent] = [ratings, presence].map(({ training }) =>
    mean(training.map(({ value }) => value)),
  );
  // From the mean, rare items stay near it. From 0, all factors grow at once, which finds strong tastes sooner.
  const relevance = best(ratings, SQUARED_ERROR, [meanRating, 0], 0.4);
  const exposure = best(presence, CROSS_ENTROPY, [logit(sharePresent)], 0.6);
  const popularity = tally(
    presence.training.flatMap(({ item, value }) => (value ? item : [])),
    sizes[1],
  );
  return {
    relevance: relevance.fit,
    exposure: exposure.fit,
    fit: {
      mse: -relevance.quality,
      mseOfMean: -qualityOf(() => meanRating, ratings.test, SQUARED_ERROR),
      auc: exposure.quality,
      aucOfPopularity: qualityOf(({ item }) => popularity[item], presence.test, CROSS_ENTROPY),
      ...(tries > 1 && { tuned: { relevance: relevance.chosen, exposure: exposure.chosen } }),
    },
  };
}

export function describeFit({ mse, mseOfMean, auc, aucOfPopularity, tuned }: WorldFit): string {
  const [error, ofMean, area, ofPopularity] = [mse, mseOfMean, auc, aucOfPopularity].map((value) =>
    formatNumber(value, 2),
  );
  return (
    `On held-out ratings the world has a mean squared error of ${error}, against ${ofMean} for guessing the mean. ` +
    `It tells which items were rated with an AUC of ${area}, against ${ofPopularity} for popularity.` +
    (tuned ? ` Tuning chose ${tuned.relevance} for relevance and ${tuned.exposure} for exposure.` : '')
  );
}

/** Why the world may not be that of the data. */
export function doubtsAbout({ mse, mseOfMean, auc, aucOfPopularity }: WorldFit): string[] {
  const tune = 'Use more data or a longer window, or tune the world (--world-space).';
  const remedy = mseOfMean ? tune : 'It needs ratings that differ, and these are all equal or absent.';
  return [
    mse >= 0.99 * mseOfMean &&
      `The world predicts ratings hardly or no better than their mean does, so its tastes are not those of your users. ${remedy}`,
    auc < aucOfPopularity - 0.03 &&
      `The world predicts which items were rated worse than popularity does, so its exposure is partly noise. ${tune}`,
  ].filter((doubt) => doubt !== false);
}
