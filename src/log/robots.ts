import { groupBy } from '../util/arrays.ts';
import { sum } from '../util/math.ts';
import { mix } from '../util/random.ts';
import { counted } from '../util/text.ts';
import type { Searches } from './click-log.ts';
import { pairCounts } from './statistics.ts';
import { textAt } from './texts.ts';

/** A user whose searches, or some of them, are left out. */
export interface Robot {
  user: string;
  reason: string;
  searches: number;
  /** Of the log's searches. */
  share: number;
}

export interface Robots {
  /** The most searches first. */
  users: Robot[];
  /** People who would decide a result's rating alone. Their searches for that query count once. */
  repeaters: Robot[];
  /** Other searches in which every result was clicked, where that is far too common. */
  allClicked: number;
  /** Of all three kinds, among the log's searches. */
  share: number;
  /** Whether the log tells its users apart. */
  hasUsers: boolean;
}

/** Fewer searches say too little of a user. */
const FEWEST_SEARCHES = 20;
/** The ln likelihood ratio at which a habit is no person's: about 1 in 160,000. */
const SURPRISE = 12;
/** People differ, so a person may have this many times the crowd's odds of any pattern of clicks. */
const LENIENCE = 5;
const BURST = { searches: 60, milliseconds: 300_000 };
const TOO_FAST = `makes ${BURST.searches} searches within ${BURST.milliseconds / 60_000} minutes`;
/** Of a list in which it is odd to click everything. */
const LONG_LIST = 5;

interface Found {
  robots: Robots;
  /** By row; absent if none is. */
  isLeftOut?: Uint8Array;
}

/** By the log's clicks, which its segments share: a robot is judged on all that it did. */
const known = new WeakMap<Searches['click'], Found>();

export function robotsIn(log: Searches): Found {
  if (!known.has(log.click)) known.set(log.click, findRobots(log));
  return known.get(log.click)!;
}

function findRobots(log: Searches): Found {
  const { count, context, vocabulary } = log;
  const isLeftOut = new Uint8Array(log.rows);
  const total = sum(count);
  const searchesIn = (rows: ArrayLike<number>): number => sum(Float64Array.from(rows, (row) => count[row]));
  const leaveOut = (user: number, rows: ArrayLike<number>, reason: string): Robot => {
    for (let at = 0; at < rows.length; at++) isLeftOut[rows[at]] = 1;
    const searches = searchesIn(rows);
    return { user: textAt(context!.userNames!, user), reason, searches, share: searches / total };
  };
  const busy = vocabulary.isTotals ? undefined : busyUsers(log);
  const crowd = busy && crowdOf(log);
  const fast = new Set([...(busy?.values() ?? [])].filter((rows) => isFast(log, rows)));
  // If that is most of the log, its times are made up, or one id stands for all who have none.
  if (2 * sum([...fast].map(searchesIn)) > total) fast.clear();
  const users = [...(busy ?? [])].flatMap(([user, rows]) => {
    const reason = rows.length >= FEWEST_SEARCHES && (fast.has(rows) ? TOO_FAST : habitOf(log, rows, crowd!));
    return reason ? leaveOut(user, rows, reason) : [];
  });
  const clickingAll = vocabulary.isTotals ? [] : rowsClickingAll(log, isLeftOut);
  for (const row of clickingAll) isLeftOut[row] = 1;
  const repeaters = busy ? [...repeatsIn(log, busy, isLeftOut)].map((found) => leaveOut(...found)) : [];
  const allClicked = searchesIn(clickingAll);
  const share = sum([...users, ...repeaters].map((robot) => robot.share)) + allClicked / total;
  for (const some of [users, repeaters]) some.sort((a, b) => b.searches - a.searches);
  const robots = { users, repeaters, allClicked, share, hasUsers: Boolean(busy) };
  return { robots, isLeftOut: share ? isLeftOut : undefined };
}

/**
 * The rows of each user who has more than three. Each user is held against the others, so there is none where the log has
 * too few: such a column names an app or a placeholder.
 */
function busyUsers({ context }: Searches): Map<number, Int32Array> | undefined {
  const users = context?.userNames?.start.length ?? 0;
  if (!context?.user || users < FEWEST_SEARCHES) return undefined;
  const { start, members } = groupBy(context.user, users);
  const busy = new Map<number, Int32Array>();
  for (let user = 0; user < users; user++)
    if (start[user + 1] - start[user] > 3) busy.set(user, members.subarray(start[user], start[user + 1]));
  return busy;
}

const EVERYTHING = -1;

/** 0 for no click, or else a hash of the clicked ranks. */
function patternOf({ start, rank, click }: Searches, row: number): number {
  let [hash, clicks] = [0, 0];
  for (let i = start[row], end = start[row + 1]; i < end; i++) {
    if (!click[i]) continue;
    hash = mix(hash, rank[i]);
    clicks++;
  }
  return clicks > 2 && clicks === start[row + 1] - start[row] ? EVERYTHING : hash;
}

/** The results and the clicks in the upper halves of some lists, and then in the lower. */
function addHalves({ start, click }: Searches, row: number, into: Float64Array): void {
  const [from, to] = [start[row], start[row + 1]];
  for (let i = from; i < to; i++) {
    const half = 2 * i < from + to ? 0 : 2;
    into[half]++;
    into[half + 1] += click[i];
  }
}

/** What people do, from one search of each user, so that robots have little say in it. */
interface Crowd {
  users: number;
  patterns: Map<number, number>;
  halves: Float64Array;
}

function crowdOf(log: Searches): Crowd {
  const { user, userNames } = log.context!;
  const isSeen = new Uint8Array(userNames!.start.length);
  const crowd: Crowd = { users: 0, patterns: new Map(), halves: new Float64Array(4) };
  for (let row = 0; row < log.rows; row++) {
    if (user![row] < 0 || isSeen[user![row]]) continue;
    isSeen[user![row]] = 1;
    crowd.users++;
    const pattern = patternOf(log, row);
    crowd.patterns.set(pattern, (crowd.patterns.get(pattern) ?? 0) + 1);
    addHalves(log, row, crowd.halves);
  }
  return crowd;
}

/** The ln likelihood ratio of `some` successes in `all` trials, against a person who has `odds` × the lenience. */
function surpriseOf(some: number, all: number, odds: number): number {
  const chance = 1 / (1 + 1 / (LENIENCE * odds));
  const term = (seen: number, expected: number): number => seen && seen * Math.log(seen / expected);
  return some > all * chance ? term(some, all * chance) + term(all - some, all * (1 - chance)) : 0;
}

function habitOf(log: Searches, rows: Int32Array, crowd: Crowd): string | undefined {
  const patterns = new Map<number, { row: number; times: number }>();
  const halves = new Float64Array(4);
  for (const row of rows) {
    const pattern = patternOf(log, row);
    patterns.set(pattern, { row, times: 1 + (patterns.get(pattern)?.times ?? 0) });
    addHalves(log, row, halves);
  }
  const [pattern, { row, times }] = [...patterns].reduce((a, b) => (b[1].times > a[1].times ? b : a));
  // Some people click very seldom, so only next to no click at all counts.
  const others = crowd.patterns.get(pattern) ?? 0;
  if (
    times >= (pattern ? 0.9 : 0.995) * rows.length &&
    surpriseOf(times, rows.length, (others + 1) / (crowd.users - others + 1)) > SURPRISE
  ) {
    if (!pattern) return times === rows.length ? 'never clicks' : 'hardly ever clicks';
    const ranks = log.rank.subarray(log.start[row], log.start[row + 1]).filter((_, k) => log.click[log.start[row] + k]);
    return pattern === EVERYTHING
      ? 'clicks everything'
      : `always clicks rank ${Array.from(ranks, (k) => k + 1).join(' and ')}`;
  }
  // A patient person clicks low more than the crowd does, but not as much as high.
  const [upper, upperClicks, lower, lowerClicks] = halves;
  const fall = (crowd.halves[3] + 1) / crowd.halves[2] / ((crowd.halves[1] + 1) / crowd.halves[0]);
  const isFlat = lowerClicks / lower > (0.7 * upperClicks) / upper;
  const odds = (Math.sqrt(fall) * lower) / upper / LENIENCE;
  return fall < 0.5 && isFlat && surpriseOf(lowerClicks, upperClicks + lowerClicks, odds) > SURPRISE
    ? 'clicks the bottom of a list as much as the top'
    : undefined;
}

/** Searches with the very same time count once, since a log may have dates alone. */
function isFast({ context }: Searches, rows: Int32Array): boolean {
  if (!context!.time || rows.length < BURST.searches) return false;
  const times = Float64Array.from(new Set(Array.from(rows, (row) => context!.time![row]))).sort();
  return times.some((time, at) => times[at + BURST.searches - 1] - time <= BURST.milliseconds);
}

/** Among people, a click on every result of a long list is rarer than a click on all but one. This needs no user ids. */
function rowsClickingAll({ rows, start, count, click }: Searches, isLeftOut: Uint8Array): number[] {
  const found: number[] = [];
  let [all, allButOne, clicked] = [0, 0, 0];
  for (let row = 0; row < rows; row++) {
    const length = start[row + 1] - start[row];
    if (isLeftOut[row] || length < LONG_LIST) continue;
    let skips = 0;
    for (let i = start[row], end = start[row + 1]; i < end; i++) skips += 1 - click[i];
    if (skips === 1) allButOne += count[row];
    else if (skips) clicked += skips < length ? count[row] : 0;
    else all += count[found[found.push(row) - 1]];
  }
  // Where most clicked lists are clicked throughout, it is how the log was read, and no robot.
  return all > 3 * allButOne + 10 && all < clicked ? found : [];
}

/** Those who make a fifth of a pair's clicks, and click it over twice as much as others do: with the rows to leave out. */
function* repeatsIn(
  log: Searches,
  busy: Map<number, Int32Array>,
  isLeftOut: Uint8Array,
): Generator<[user: number, rows: number[], reason: string]> {
  const { start, query, count, pair, click, vocabulary } = log;
  const all = pairCounts({ ...log, count: count.map((own, row) => (isLeftOut[row] ? 0 : own)) });
  const searches = new Int32Array(vocabulary.queries);
  const [shown, clicks] = [new Float64Array(vocabulary.pairs), new Float64Array(vocabulary.pairs)];
  for (const [user, own] of busy) {
    for (let at = 0; at < own.length; at++) searches[query[own[at]]]++;
    const rows = own.filter((row) => searches[query[row]] > 3 && !isLeftOut[row]);
    for (let at = 0; at < own.length; at++) searches[query[own[at]]] = 0;
    const forEachResult = (visit: (result: number, row: number) => void): void =>
      rows.forEach((row) => {
        for (let i = start[row]; i < start[row + 1]; i++) visit(i, row);
      });
    forEachResult((i, row) => {
      shown[pair[i]] += count[row];
      clicks[pair[i]] += count[row] * click[i];
    });
    const carried = new Set<number>();
    let most = 0;
    forEachResult((i, row) => {
      const at = pair[i];
      const usual = (all.clicks[at] - clicks[at]) / (all.impressions[at] - shown[at] || 1);
      if (clicks[at] > all.clicks[at] / 5 && clicks[at] > 2 * usual * shown[at] + 5) {
        carried.add(query[row]);
        most = Math.max(most, clicks[at]);
      }
      shown[at] = clicks[at] = 0;
    });
    const repeats = [...carried].flatMap((one) => [...rows.filter((row) => query[row] === one).subarray(1)]);
    if (repeats.length)
      yield [user, repeats, `clicks one result in ${counted(most, 'search', 'searches')} for the same query`];
  }
}
