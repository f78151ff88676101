import type { Searches } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { indices } from '../../util/arrays.ts';
import { largest, mean, quantile, range, sum } from '../../util/math.ts';
import { DAY } from '../../util/text.ts';
import type { Impressions } from '../bias/impressions.ts';
import { TOP_RANKS } from './contrasts.ts';

// What the orders of a query's lists say of the ranker.

const LOG_PLACE = Float64Array.from({ length: TOP_RANKS + 1 }, (_, k) => Math.log(k + 1));

/** The mean squared move in ln place from the top of one list to that of another. A result that is gone stands just below. */
function distanceOf({ start, pair }: Searches, a: number, b: number): number {
  const length = Math.min(start[a + 1] - start[a], start[b + 1] - start[b], TOP_RANKS);
  let squares = 0;
  for (let k = 0; k < length; k++) {
    let place = 0;
    while (place < length && pair[start[b] + place] !== pair[start[a] + k]) place++;
    squares += (LOG_PLACE[place] - LOG_PLACE[k]) ** 2;
  }
  return squares / length;
}

const MOST_COMPARISONS = { ofQuery: 2000, all: 30_000 };
/** How many searches around an earlier one are tried as its control. */
const NEIGHBOURS = 20;

export interface Likeness {
  /** Searches that are closer in time are not compared: they may be one visit, which gets one list. */
  apart?: number;
  /** By row: the control must agree in this. */
  within?: Int32Array;
}

/**
 * Whether the searches of one group, such as a user's, get an order of their own. Each is compared with the group's
 * latest search for its query, and with another group's that was made next to that one, so that time plays no part.
 */
export function hasOwnOrder(impressions: Impressions, code: Int32Array, { apart, within }: Likeness = {}): boolean {
  const [log] = impressions.parts;
  const [{ start, members }] = impressions.rows;
  const latest = new Int32Array(largest(code) + 1).fill(-1);
  let [comparisons, ofOthers, gained, squares] = [0, 0, 0, 0];
  for (let query = 0; query < start.length - 1 && comparisons < MOST_COMPARISONS.all; query++) {
    const most = comparisons + MOST_COMPARISONS.ofQuery;
    for (let at = start[query]; at < start[query + 1] && comparisons < most; at++) {
      const row = members[at];
      if (code[row] < 0) continue;
      const before = latest[code[row]];
      latest[code[row]] = at;
      if (before < start[query]) continue;
      if (apart && !(log.context!.time![row] - log.context!.time![members[before]] > apart)) continue;
      for (let step = 1; step <= NEIGHBOURS; step++) {
        const near = before + (step % 2 ? (step + 1) / 2 : -step / 2);
        const other = members[near];
        if (near < start[query] || near >= start[query + 1] || code[other] === code[row]) continue;
        if (within && within[other] !== within[row]) continue;
        const control = distanceOf(log, row, other);
        const difference = control - distanceOf(log, row, members[before]);
        comparisons++;
        ofOthers += control;
        gained += difference;
        squares += difference ** 2;
        break;
      }
    }
  }
  // Comparisons share their lists, so it takes more standard errors than usual.
  return gained > 0.1 * ofOthers && gained > 4 * Math.sqrt(squares);
}

const STEP = 600_000;
const STEPS = DAY / STEP;
/** Twice the ln likelihood ratio within which a time of day may be the true one. */
const PLAUSIBLE = 6;

/** How far the results that were clicked in one list stand higher in another, in ln place. */
function riseOf({ start, pair, click }: Searches, a: number, b: number): number {
  const length = Math.min(start[a + 1] - start[a], start[b + 1] - start[b], TOP_RANKS);
  let rise = 0;
  for (let k = 0; k < length; k++) {
    if (!click[start[a] + k]) continue;
    const place = pair.subarray(start[b], start[b] + length).indexOf(pair[start[a] + k]);
    rise += LOG_PLACE[k] - LOG_PLACE[place < 0 ? length : place];
  }
  return rise;
}

/**
 * For each time of day, the squared z of a score test: whether the change from one search for a query to the next is
 * larger when that time lies between them.
 */
function evidenceByTime(
  { parts: [log], rows: [{ start, members }] }: Impressions,
  changeOf: (a: number, b: number) => number,
): Float64Array {
  const steps = log.context!.time!.map((time) => Math.floor(time / STEP));
  const [scores, information] = [new Float64Array(STEPS), new Float64Array(STEPS)];
  for (let query = 0; query < start.length - 1; query++) {
    const rows = members.subarray(start[query], start[query + 1]);
    const near = indices(rows.length).filter((at) => steps[rows[at + 1]] - steps[rows[at]] < STEPS);
    const changes = Float64Array.from(near, (at) => changeOf(rows[at], rows[at + 1]));
    const usual = mean(changes);
    near.forEach((at, place) => {
      for (let step = steps[rows[at]] + 1; step <= steps[rows[at + 1]]; step++) {
        scores[step % STEPS] += changes[place] - usual;
        information[step % STEPS] += (changes[place] - usual) ** 2;
      }
    });
  }
  return scores.map((score, step) => Math.max(0, score) ** 2 / information[step] || 0);
}

/**
 * When a ranker's nightly update comes: in the `margin` before `offset`, both in milliseconds and from midnight UTC. It
 * is the time at which lists change most, and clicked results rise.
 */
export function updateTimeOf(impressions: Impressions): Record<'offset' | 'margin', number> {
  const [log] = impressions.parts;
  const ofRises = evidenceByTime(impressions, (a, b) => riseOf(log, a, b));
  // The root, since a few large changes would decide.
  const ratios = evidenceByTime(impressions, (a, b) => Math.sqrt(distanceOf(log, a, b))).map(
    (own, step) => own + ofRises[step],
  );
  const best = ratios.indexOf(largest(ratios));
  const plausible = range(STEPS)
    .map((step) => step - STEPS / 2)
    .filter((step) => ratios[(best + step + STEPS) % STEPS] >= ratios[best] - PLAUSIBLE);
  const [first, last] = [plausible[0], plausible.at(-1)!];
  // If no time stands out, there may be no update at all.
  if (last - first > STEPS / 2) return { offset: 0, margin: 0 };
  return { offset: ((best + last + STEPS) % STEPS) * STEP, margin: (last - first) * STEP };
}

/** By row, over all parts: whether it is among this share of the searches whose results stand nearest their usual ranks. */
export function usualLists({ parts }: Impressions, share: number): Uint8Array {
  const places = parts.map(pairPlaces);
  const displacement = new Float64Array(sum(parts.map(({ rows }) => rows))).fill(Infinity);
  const usual = places[0].place.map(
    (_, pair) =>
      sum(places.map(({ impressions, place }) => impressions[pair] && impressions[pair] * place[pair])) /
      sum(places.map(({ impressions }) => impressions[pair])),
  );
  const logRank = Float64Array.from({ length: parts[0].vocabulary.depth }, (_, k) => Math.log(k + 1));
  let at = 0;
  for (const { rows, start, count, pair, rank } of parts) {
    for (let row = 0; row < rows; row++, at++) {
      if (!count[row]) continue;
      let squares = 0;
      for (let i = start[row]; i < start[row + 1]; i++) squares += (logRank[rank[i]] - usual[pair[i]]) ** 2;
      displacement[at] = squares;
    }
  }
  const limit = quantile(displacement.filter(Number.isFinite).sort(), share);
  return Uint8Array.from(displacement, (own) => Number(own <= limit));
}
