import type { PositionBias } from '../../../evaluate/bias/bias.ts';
import { failureText } from '../../../evaluate/checks/check.ts';
import { Z_95 } from '../../../evaluate/gain.ts';
import { provenOrders, type BetterOrders, type CrossCheck } from '../../../evaluate/offline/better-order.ts';
import { forEachQueryRange, ranksIn } from '../../../evaluate/offline/proposals.ts';
import { documentText, type ClickLog } from '../../../log/click-log.ts';
import { pairsOf } from '../../../log/dictionary.ts';
import { documentName, queryLabel, queryName, type DocumentName, type QueryName } from '../../../log/names.ts';
import { searchCounts, statisticsOf } from '../../../log/statistics.ts';
import type { Fields } from '../../../util/fields.ts';
import { clamp, range, sum } from '../../../util/math.ts';
import { counted, formatChange, formatCount, formatPercent } from '../../../util/text.ts';
import { backtestCaveat } from './evaluation-words.ts';
import type { Study } from './study.ts';

/** A result with its usual rank and its better one. */
export interface Move extends DocumentName {
  from: number;
  to: number;
}

export interface Fix extends QueryName {
  sessions: number;
  clicks: number;
  /** The clicks that the better order would have added over the log's period. */
  gain: number;
  /** The moves that matter most. */
  tooLow: Move[];
  tooHigh: Move[];
  /** The query's regular documents in their usual order, and in the better one. */
  usualOrder: string[];
  order: string[];
}

export interface Unattractive extends QueryName {
  sessions: number;
  clicks: number;
  /** What the log's average results would have got in these places. */
  expectedClicks: number;
}

/** What to fix as scripts see it, in `clicklab fixes --json` and in the library. Fields are only ever added. */
export interface Fixes extends Pick<PositionBias, 'reliable' | 'checks'> {
  summary: string;
  /** Of all queries' better orders, as a share of the log's clicks; null if the log cannot tell. */
  gain: number | null;
  /** The largest gain first. */
  queries: Fix[];
  /** Where hardly anything is clicked, so that no order helps; the most missing clicks first. */
  unattractive: Unattractive[];
  check: (CrossCheck & { summary: string }) | null;
  warnings: string[];
}

export const FIXES_DEFAULTS = { limit: 20 };

export const FIXES_FIELDS: Fields<typeof FIXES_DEFAULTS> = {
  limit: { kind: 'number', min: 1, max: 100_000, integer: true, label: 'Queries in each list' },
};

const MOVES = 3;
/** A query attracts nothing if it surely gets less than this share of the average clicks. */
const FEEBLE = 1 / 4;
const TOP_RANKS = 3;
const FIRST = 10;

function fixOf(
  log: ClickLog,
  query: number,
  ranks: number[],
  orders: BetterOrders,
): Pick<Fix, 'tooLow' | 'tooHigh' | 'usualOrder' | 'order'> {
  const { looks, replacement, attraction, isRegular } = orders;
  const rankAt = (place: number): number => 1 + (ranks[place] ?? ranks.at(-1));
  const usual = pairsOf(log, query)
    .filter((pair) => isRegular[pair])
    .sort((a, b) => looks[b] - looks[a]);
  const moves = usual.map((old, place) => {
    const pair = replacement[old];
    const weight = Math.abs((looks[old] - looks[pair]) * (attraction[pair] - attraction[replacement[pair]]));
    return { pair, from: rankAt(usual.indexOf(pair)), to: rankAt(place), weight };
  });
  const moving = (sign: 1 | -1): Move[] =>
    moves
      .filter(({ from, to }) => sign * (from - to) > 0)
      .sort((a, b) => b.weight - a.weight)
      .filter(({ weight }, place, [first]) => place < MOVES && weight >= first.weight / 5)
      .map(({ pair, from, to }) => ({ ...documentName(log, pair), from, to }));
  return {
    tooLow: moving(1),
    tooHigh: moving(-1),
    usualOrder: usual.map((pair) => documentText(log, pair)),
    order: moves.map(({ pair }) => documentText(log, pair)),
  };
}

function changingResults({ clicks, isRegular }: BetterOrders): string | false {
  const share = sum(clicks.filter((_, pair) => isRegular[pair])) / sum(clicks);
  return (
    share < 0.7 &&
    `Only results that most of a query’s searches show are reordered, and they have ${formatPercent(share, 0)} of the clicks. If results change over time, read a shorter period (--since).`
  );
}

/** `limit` is the length of each list. */
export async function fixesOf(study: Study, limit = FIXES_DEFAULTS.limit): Promise<Fixes> {
  const { log, sessions, users, backtest, bias, warnings } = study;
  const { reliable, checks } = bias;
  const orders = await provenOrders(study);
  // The halves share the model's assumptions. Only the backtest puts those to the test.
  const supported = clamp(backtest.cameTrue?.high ?? 1, 0, 1);
  const gains = orders.gain.map((gain) => supported * gain);
  const { firstPair, queries } = sessions.vocabulary;
  const traffic = searchCounts(sessions);
  const ofQuery = (values: Float64Array, query: number): number =>
    sum(values.subarray(firstPair[query], firstPair[query + 1]));
  const about = (query: number): QueryName & Record<'sessions' | 'clicks', number> => ({
    ...queryName(log, query),
    sessions: traffic[query],
    clicks: ofQuery(orders.clicks, query),
  });
  const largest = (valueOf: (query: number) => number): number[] => {
    const values = range(queries).map(valueOf);
    return range(queries)
      .filter((query) => values[query] >= 1)
      .sort((a, b) => values[b] - values[a])
      .slice(0, limit);
  };

  const clicks = sum(orders.clicks);
  const rate = clicks / sum(orders.looks);
  const expectedOf = (query: number): number => rate * ofQuery(orders.looks, query);
  const unattractive = largest((query) => {
    const own = ofQuery(orders.clicks, query);
    const atMost = (Math.sqrt(own + 1) + Z_95 / 2) ** 2;
    return atMost < FEEBLE * expectedOf(query) ? expectedOf(query) - own : 0;
  }).map((query) => ({ ...about(query), expectedClicks: expectedOf(query) }));

  const shown = statisticsOf(sessions).impressionsByRank.flatMap((own, k) => (own ? k : []));
  const isMeasured = reliable && shown.length > 1 && shown.slice(0, TOP_RANKS).every((k) => users.isKnown[k]);
  const listed = largest((query) => (isMeasured ? gains[query] : 0));
  const ranks = new Map(listed.map((query): [number, number[]] => [query, []]));
  forEachQueryRange(sessions, (query, from, to) => ranks.get(query)?.push(...ranksIn(sessions, from, to)));
  const { promised, delivered } = orders.check;
  const checkSummary = `Orders that were chosen on half of the sessions promised ${formatChange(promised)}, and gave ${formatChange(delivered.value)} on the other half (95% interval ${formatChange(delivered.low)} to ${formatChange(delivered.high)}). The gains listed are cut to what held there.`;
  const caveat = listed.length > 0 && backtestCaveat(backtest);
  const fixes = {
    gain: isMeasured ? sum(gains) / clicks : null,
    queries: listed.map((query) => ({
      ...about(query),
      gain: gains[query],
      ...fixOf(log, query, ranks.get(query)!, orders),
    })),
    unattractive,
  };
  return {
    summary: summaryOf({ ...fixes, reliable, checks }, clicks, Boolean(caveat)),
    ...{ ...fixes, reliable, checks },
    check: isMeasured ? { ...orders.check, summary: checkSummary } : null,
    warnings: [...warnings, isMeasured && changingResults(orders), caveat].filter(
      (warning) => typeof warning === 'string',
    ),
  };
}

function summaryOf(
  { gain, queries, unattractive, reliable, checks }: Omit<Fixes, 'summary' | 'check' | 'warnings'>,
  clicks: number,
  isUnconfirmed: boolean,
): string {
  const named = (query: QueryName): string => `“${queryLabel(query).slice(0, 80)}”`;
  const feeble = unattractive.length
    ? ` Hardly anything is clicked for ${named(unattractive[0])}${unattractive.length > 1 ? ' and others' : ''}.`
    : '';
  if (gain === null)
    return `The log cannot tell which results stand too low, because ${reliable ? 'too few clicked results ever changed rank' : failureText(checks).replace('the log', 'it')}.${feeble}`;
  if (!queries.length) return `No new order of a query’s results gains clicks that hold on other sessions.${feeble}`;
  const first = queries.slice(0, FIRST);
  const ofFirst = sum(first.map((fix) => fix.gain)) / clicks;
  const leading =
    first.length > 1
      ? ` The first ${counted(first.length, 'query', 'queries')} would add ${formatPercent(ofFirst)} to the log’s clicks, and all queries ${formatPercent(gain)}.`
      : '';
  return `Reorder ${named(queries[0])} first: it got ${counted(queries[0].clicks, 'click')}, and could get about ${formatCount(queries[0].gain)} more.${leading}${isUnconfirmed ? ' The true gains may be smaller.' : ''}${feeble}`;
}
