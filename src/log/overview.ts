import { range, sum } from '../util/math.ts';
import { documentText, queryText, type ClickLog, type KeptColumn } from './click-log.ts';
import { documentName, type DocumentName } from './names.ts';

export interface ColumnOverview {
  name: string;
  /** The commonest, each with its sessions: none, if a filter left it out. */
  values: { value: string; sessions: number }[];
}

/** A session as it was read. */
export interface ReadSearch {
  query: string;
  count: number;
  time?: number;
  /** Its kept columns, each with its value. */
  about: string[];
  results: (DocumentName & { rank: number; clicked: boolean })[];
}

/** A glance at a log, in plain data. */
export interface Overview {
  /** The first and the last time, in milliseconds since 1970. */
  period?: [number, number];
  columns: ColumnOverview[];
  searchesWithoutResults: number;
  searches: ReadSearch[];
}

const MOST_VALUES = 60;
const SEARCHES = 4;
const RESULTS = 12;

export function overviewOf(log: ClickLog): Overview {
  const { time, columns = [] } = log.context ?? {};
  const period: [number, number] = [Infinity, -Infinity];
  for (const value of time ?? []) {
    if (value < period[0]) period[0] = value;
    if (value > period[1]) period[1] = value;
  }
  return {
    period: period[0] <= period[1] ? period : undefined,
    columns: columns.map((column) => ({
      name: column.name,
      values: columnOverview(log, column).slice(0, MOST_VALUES),
    })),
    searchesWithoutResults: sum(log.withoutResults?.count ?? []),
    searches: firstRows(log).map((row) => searchAt(log, row)),
  };
}

export function columnOverview(log: ClickLog, { values, code }: KeptColumn): ColumnOverview['values'] {
  const counts = values.map((value) => ({ value, sessions: 0 }));
  code.forEach((value, row) => (counts[value].sessions += log.count[row]));
  return counts.filter(({ value, sessions }) => value || sessions).sort((a, b) => b.sessions - a.sessions);
}

/** With the first that has a click among them, so that the user sees how clicks are read. */
function firstRows({ rows, start, click }: ClickLog): number[] {
  const first = range(Math.min(rows, SEARCHES));
  const result = click.indexOf(1);
  return result < start[first.length] ? first : first.with(-1, start.findIndex((from) => from > result) - 1);
}

function searchAt(log: ClickLog, row: number): ReadSearch {
  const { start, rank, pair, click, context } = log;
  const all = Array.from({ length: start[row + 1] - start[row] }, (_, k) => start[row] + k);
  const time = context?.time?.[row];
  return {
    query: queryText(log, log.query[row]).slice(0, 200),
    count: log.count[row],
    time: Number.isFinite(time) ? time : undefined,
    about: (context?.columns ?? []).flatMap(({ name, values, code }) =>
      code[row] ? `${name}: ${values[code[row]].slice(0, 60)}` : [],
    ),
    results: all
      .filter((i, k) => k < RESULTS || click[i])
      .map((i) => ({
        ...documentName(log, pair[i]),
        rank: rank[i] + 1,
        document: documentText(log, pair[i]).slice(0, 200),
        clicked: click[i] === 1,
      })),
  };
}
