import { LIMITS } from '../log/limits.ts';
import { ImportReport } from '../log/report.ts';
import { partition } from '../util/arrays.ts';
import { InputError, quoted } from '../util/errors.ts';
import { counted, formatCount, listed } from '../util/text.ts';
import { textBlocks } from './bytes/text.ts';
import { VISIT_GAP } from './log/time.ts';
import type { Mapping } from './mapping/mapping.ts';
import { parameterIn, PARAMETERS } from './mapping/vendors.ts';
import { WHAT_TO_LOG } from './reading.ts';
import { cellText, isMissing, numberOf } from './tables/cells.ts';
import { timeOf } from './tables/dates.ts';
import type { TextFile } from './tables/records.ts';
import { forEachRow } from './tables/table.ts';

// Logs that tell what was clicked, and not what was shown. They are refused, with the counts that they do allow.

/** So that the answer comes at once. */
const MOST_ROWS = 300_000;
const [RANKS_GIVEN, QUERIES_GIVEN] = [10, 3];

class Counts {
  rows = 0;
  private clicks = 0;
  private readonly ranks: number[] = [];
  private readonly queries: string[] = [];
  private readonly latest = new Map<string, number>();

  /** A user's rows for one query are one search, unless a pause parts them. */
  add(user: string, query: string, time: number, click?: { rank: number }): void {
    const key = `${user}\0${query}`;
    if (!this.latest.has(key) || Math.abs(time - this.latest.get(key)!) > VISIT_GAP) this.queries.push(query);
    this.latest.set(key, time);
    if (click) this.clicks++;
    if (Number.isInteger(click?.rank) && click!.rank >= 0 && click!.rank <= LIMITS.resultsPerList)
      this.ranks.push(click!.rank);
  }

  refusal(what: string, knowsSearches: boolean): InputError {
    const { ranks, queries } = this;
    const top = ranks.includes(0) ? 0 : 1;
    const byRank = Array.from({ length: RANKS_GIVEN }, (_, k) => ranks.filter((rank) => rank === top + k).length);
    byRank.length = byRank.findLastIndex(Boolean) + 1;
    const commonest = [...partition(queries.filter(Boolean), (query) => query)]
      .sort((a, b) => b[1].length - a[1].length)
      .slice(0, QUERIES_GIVEN);
    const sentences = [
      `${what} holds clicks alone, and not the results that were shown. A log of clicks alone cannot be fitted.`,
      `${this.rows < MOST_ROWS ? 'It has' : `Its first ${formatCount(this.rows)} lines have`} ${knowsSearches ? `${counted(queries.length, 'search', 'searches')} and ` : ''}${counted(this.clicks, 'click')}.`,
      byRank.length > 0 && `The clicks by rank, from the top, are ${listed(byRank.map(formatCount))}.`,
      knowsSearches &&
        commonest.length > 0 &&
        `Most searched: ${listed(commonest.map(([query, same]) => `${quoted(query)} (${formatCount(same.length)})`))}.`,
      WHAT_TO_LOG,
      'If those results are in another table, give both.',
    ];
    return new InputError(sentences.filter(Boolean).join(' '));
  }
}

/** For a table with a row per click. A row with neither a document nor a rank is a search without one. */
export async function clicksAloneIn({ table, columns }: Mapping): Promise<InputError> {
  const counts = new Counts();
  const owner = columns.session >= 0 ? columns.session : columns.user;
  const roles = [owner, columns.query, columns.time, columns.document, columns.rank];
  const wanted = [...new Set(roles)].filter((column) => column >= 0);
  await forEachRow(table, wanted, new ImportReport(), (cells) => {
    const [user, query, time, document, rank] = roles.map((column) => cells[wanted.indexOf(column)]);
    const isClick = !isMissing(document) || !isMissing(rank);
    counts.add(cellText(user), cellText(query), timeOf(time), isClick ? { rank: numberOf(rank) } : undefined);
    return ++counts.rows < MOST_ROWS;
  });
  return counts.refusal(`${table.file}: It`, owner >= 0);
}

/** The Common Log Format of Apache and nginx, with the referrer where it has one. */
const REQUEST = /^(\S+) \S+ (?:\S+ )+?\[([^\]]+)\] "[A-Z]+ (\S+)[^"]*" \d{3} \S+(?: "([^"]*)")?/;
const ASSET = /\.(css|js|png|jpe?g|gif|svg|webp|avif|ico|woff2?|json|map)$/i;

export function isAccessLog({ lines }: TextFile): boolean {
  const filled = lines.filter((line) => line.trim());
  return filled.filter((line) => REQUEST.test(line.slice(0, 4000))).length > filled.length / 2;
}

/** A request with a query is a search. One with a rank, or for another page from a search's, is a click. */
export async function clicksAloneInRequests({ source }: TextFile): Promise<InputError> {
  const counts = new Counts();
  for await (const block of textBlocks(source)) {
    for (const line of block.split('\n')) {
      const [, user, time, address, referrer = ''] = REQUEST.exec(line.slice(0, 4000)) ?? [];
      if (!user) continue;
      counts.rows++;
      const [query, from] = [address, referrer].map((one) => parameterIn(one, PARAMETERS.query));
      const rank = parameterIn(address, PARAMETERS.rank);
      const isClick = rank !== undefined || (!query && !ASSET.test(address.split('?')[0]));
      if (query || (from && isClick))
        counts.add(user, (query || from)!, timeOf(time), isClick ? { rank: numberOf(rank) } : undefined);
    }
    if (counts.rows >= MOST_ROWS) break;
  }
  return counts.refusal('It is a web server’s log, which', true);
}
