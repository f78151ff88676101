import { LIMITS } from '../../log/limits.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { DAY } from '../../util/text.ts';
import { periodOf } from '../mapping/conditions.ts';
import { headerOf, MARK_COLUMN, markOf, type Reduced } from '../tables/reduced.ts';
import { DIALECTS, type Dialect } from './sql-dialects.ts';
import { shardOf, type Reduction } from './sql-options.ts';

/** A part of a clause, or a falsy value where it is not wanted. */
type Part = string | false | undefined;

/** A named SELECT, by its lines. The names start with `lab_`, so that they hide no table of the user's. */
type Step = [name: string, lines: Part[]];

const list = (...parts: Part[]): string => parts.filter(Boolean).join(', ');
const select = (...columns: Part[]): string => `SELECT\n  ${columns.filter(Boolean).join(',\n  ')}`;
const where = (...tests: Part[]): Part => tests.some(Boolean) && `WHERE ${tests.filter(Boolean).join('\n  AND ')}`;

const IS_RANK = `place BETWEEN 0 AND ${LIMITS.resultsPerList} AND place = FLOOR(place)`;

/** A SELECT that turns a row per result into distinct sessions with a count, or into totals. */
export function reductionSql(reduction: Reduction): string {
  return new Statement(reduction).text();
}

class Statement {
  private readonly dialect: Dialect;
  private readonly period?: [number, number];
  /** The columns that tell queries apart, and those that tell searches apart. */
  private readonly query: string;
  private readonly search: string;
  private readonly segment: Part;

  constructor(private readonly reduction: Reduction) {
    this.dialect = DIALECTS[reduction.dialect];
    this.period = periodOf(reduction);
    if (Boolean(this.period) !== Boolean(reduction.timeColumn))
      throw new InputError('A time range takes both its column (--time-column) and --since or --until.');
    this.query = list('query', reduction.regionColumn && 'region');
    this.search = `search_id, ${this.query}`;
    this.segment = reduction.segmentColumn && 'segment';
  }

  text(): string {
    const { to, regionColumn, segmentColumn, clicksFrom, minQuerySessions } = this.reduction;
    const reduced: Reduced = {
      shape: to,
      extras: [...(regionColumn ? (['region'] as const) : []), ...(segmentColumn ? (['segment'] as const) : [])],
    };
    const steps = [
      ...this.sources(),
      ...this.results(clicksFrom ? this.joined() : []),
      ...(to === 'totals' ? this.totals() : this.sessions()),
    ];
    const isFiltered = minQuerySessions > 1;
    const counted = `SELECT *, SUM(searches) OVER (PARTITION BY ${this.query}) AS query_searches`;
    if (isFiltered) steps.push(['lab_counted', [counted, 'FROM lab_reduced']]);
    const body = ([name, lines]: Step): string =>
      `${name} AS (\n${lines
        .filter((line): line is string => Boolean(line))
        // Only our own line breaks are indented: one in the user's SQL may lie inside a string.
        .map((line) => `  ${line.startsWith('FROM') ? line : line.replaceAll('\n', '\n  ')}`)
        .join('\n')}\n)`;
    const what = to === 'totals' ? 'totals by pair, rank and latest click' : 'distinct sessions with a count';
    return [
      `-- ${this.dialect.label}: reduces a row per result to ${what}, which Click Lab reads.`,
      '-- Edit the names in "lab_shown", or let `clicklab sql` write them.',
      this.period &&
        `-- The times are in UTC${this.dialect.isAlwaysUtc ? '' : ', which must also be the time zone of the session'}.`,
      `WITH ${steps.map(body).join(',\n')}`,
      `SELECT ${list(...headerOf(reduced).slice(0, -1).map(this.dialect.name))}, '${markOf(reduced)}' AS ${MARK_COLUMN}`,
      isFiltered ? `FROM lab_counted\nWHERE query_searches >= ${minQuerySessions}\n` : 'FROM lab_reduced\n',
    ]
      .filter(Boolean)
      .join('\n');
  }

  private column(name: string): string {
    if (!name || /[\r\n]/.test(name)) throw new InputError(`${quoted(name)} cannot be the name of a column.`);
    return `source.${this.dialect.name(name)}`;
  }

  private asText(name: string): string {
    return `CAST(${this.column(name)} AS ${this.dialect.text})`;
  }

  /** Null for what is no number. */
  private asNumber(name: string): string {
    return `${this.dialect.tryCast}(${this.column(name)} AS ${this.dialect.real})`;
  }

  /** Turns the texts 101.0 and 1.01E2 into 101, where `test` holds too. Others, such as 007, stay. */
  private whole(id: string, test?: string): string {
    const { tryCast, decimal, wholeDecimal, text } = this.dialect;
    return `CASE
    WHEN ${test ? `${test} AND ` : ''}${id} LIKE '%.%' AND MOD(${tryCast}(${id} AS ${decimal}), 1) = 0
    THEN CAST(CAST(${id} AS ${wholeDecimal}) AS ${text})
    ELSE ${id}
  END`;
  }

  /** The tests that a time lies in the period, made wider at both ends by so many milliseconds. */
  private within(time: string, margin: number): Part[] {
    const [first, last] = this.period ?? [-Infinity, Infinity];
    const literal = (at: number): string => `TIMESTAMP '${new Date(at).toISOString().replace('T', ' ').slice(0, -1)}'`;
    return [
      first > -Infinity && `${time} >= ${literal(first - margin)}`,
      last < Infinity && `${time} < ${literal(Math.floor(last) + 1 + margin)}`,
    ];
  }

  /** The user's tables, under our names. */
  private sources(): Step[] {
    const { reduction: given } = this;
    const time = given.timeColumn && this.dialect.time(this.column(given.timeColumn));
    const shown = select(
      `${this.asText(given.sessionColumn)} AS search_id`,
      `COALESCE(${this.asText(given.queryColumn)}, '') AS query`,
      given.regionColumn && `COALESCE(${this.asText(given.regionColumn)}, '') AS region`,
      given.segmentColumn && `NULLIF(${this.asText(given.segmentColumn)}, '') AS segment`,
      time && `${time} AS shown_at`,
      `${this.asText(given.documentColumn)} AS doc`,
      this.dialect.textType && `typeof(${this.column(given.documentColumn)}) AS doc_type`,
      `${this.asNumber(given.rankColumn)} AS place`,
      !given.clicksFrom && `LOWER(TRIM(${this.asText(given.clickColumn)})) AS mark`,
    );
    // The margin keeps a search whole that runs over an end of the period, and still lets the engine skip partitions.
    const steps: Step[] = [['lab_shown', [shown, `FROM ${given.from} AS source`, where(...this.within(time, DAY))]]];
    if (!given.clicksFrom) return steps;
    const { session = given.sessionColumn, document = given.documentColumn, rank } = given.clickColumns;
    if (!session) throw new InputError('The table of clicks needs a search id (--click-table session=NAME).');
    if (!document && !rank)
      throw new InputError('The table of clicks needs a document or a rank (--click-table rank=NAME).');
    // pandas turns the ids of a table with gaps into floats, so 101.0 must find 101.
    const clicks = select(
      `${this.whole(this.asText(session))} AS search_id`,
      document ? `${this.asText(document)} AS doc` : false,
      document ? `${this.whole(this.asText(document))} AS doc_key` : false,
      rank ? `${this.asNumber(rank)} AS place` : false,
    ).replace('SELECT', 'SELECT DISTINCT');
    return [...steps, ['lab_clicks', [clicks, `FROM ${given.clicksFrom} AS source`]]];
  }

  /** Marks the results that the table of clicks names. */
  private joined(): Step[] {
    const { document, rank } = this.reduction.clickColumns;
    const { tryCast, integer } = this.dialect;
    const firstRank = (table: string): string => `(SELECT LEAST(MIN(place), 1) FROM ${table} WHERE place >= 0)`;
    const isByRank = document === null;
    // Each table counts from 0 if it has a 0, and otherwise from 1.
    const rebased = `SELECT search_id, place - ${firstRank('lab_clicks')}\n  + ${firstRank('lab_shown')} AS place`;
    // A document that is listed twice gets the click once: at the click's rank, or else at the upper one.
    // If both 101 and 101.0 were shown, the click's own spelling wins.
    // BigQuery partitions by no floating-point number.
    const order = list(
      !isByRank && 'CASE WHEN r.doc = c.doc THEN 0 ELSE 1 END',
      rank ? 'CASE WHEN r.slot = c.place THEN 0 ELSE 1 END' : false,
      'r.slot, r.query, r.doc',
    );
    const turn = `ROW_NUMBER() OVER (
    PARTITION BY ${list('r.search_id', isByRank ? 'r.slot' : 'c.doc', rank ? `${tryCast}(c.place AS ${integer})` : false)}
    ORDER BY ${order}
  )`;
    const join: Step = [
      'lab_joined',
      [
        select('r.*', `CASE WHEN c.search_id IS NOT NULL AND ${turn} = 1 THEN 1 ELSE 0 END AS clicked`),
        `FROM lab_kept AS r LEFT JOIN ${isByRank ? 'lab_ranks' : 'lab_clicks'} AS c`,
        `  ON c.search_id = r.search_key AND ${isByRank ? 'c.place = r.slot' : 'c.doc_key = r.doc_key'}`,
      ],
    ];
    return isByRank ? [['lab_ranks', [rebased, 'FROM lab_clicks']], join] : [join];
  }

  /** A row for each result of each list, as the lab would read the raw rows. */
  private results(join: Step[]): Step[] {
    const { search, segment, period } = this;
    const { integer, real, hash, bySearch, textType } = this.dialect;
    const { to, queryShare, shard } = this.reduction;
    const isListed = to === 'sessions';
    const time = period && 'shown_at';
    // Any other text is an error, where reading it as no click would lower every rate unseen.
    const clicked = `CASE
    WHEN mark IS NULL OR mark IN ('0', 'false', 'f', 'no', 'n', '') THEN 0
    WHEN mark IN ('1', 'true', 't', 'yes', 'y') THEN 1
    WHEN CAST(mark AS ${real}) BETWEEN 1 AND 1e18 THEN 1
    ELSE 0
  END AS clicked`;
    const kept = select(
      list(search, segment, time),
      textType ? `${this.whole('doc', `doc_type NOT LIKE '${textType}%'`)} AS doc` : 'doc',
      `CAST(place AS ${integer}) AS slot`,
      ...(join.length ? [`${this.whole('search_id')} AS search_key`, `${this.whole('doc')} AS doc_key`] : [clicked]),
    );
    const [number, shards] = shard ? shardOf(shard) : [];
    return [
      [
        'lab_kept',
        [
          bySearch && !join.length ? kept.replace('SELECT', `SELECT ${bySearch}`) : kept,
          'FROM lab_shown',
          where(
            `search_id <> '' AND doc <> '' AND ${IS_RANK}`,
            queryShare < 1 && `${hash('query')} / 4294967296e0 < ${queryShare}`,
            shard && `MOD(${hash('query')}, ${shards}) = ${number! - 1}`,
          ),
        ],
      ],
      ...join,
      [
        'lab_results',
        [
          `SELECT ${list(search, 'slot, doc, MAX(clicked) AS click', ...[segment, time].map((own) => own && `MIN(${own}) AS least_${own}`))}`,
          `FROM ${join.length ? 'lab_joined' : 'lab_kept'}`,
          `GROUP BY ${search}, slot, doc`,
        ],
      ],
      [
        'lab_lists',
        [
          isListed && '-- Several documents at one rank are dealt into several lists.',
          select(
            `${search}, slot, doc, click`,
            segment && `COALESCE(MIN(least_segment) OVER (PARTITION BY ${search}), '') AS segment`,
            time && `MIN(least_shown_at) OVER (PARTITION BY ${search}) AS began`,
            isListed && `ROW_NUMBER() OVER (PARTITION BY ${search}, slot ORDER BY doc) AS list_number`,
          ),
          'FROM lab_results',
        ],
      ],
    ];
  }

  private sessions(): Step[] {
    const { query, search, segment, dialect } = this;
    const keys = list(query, segment);
    const lists = select(
      keys,
      `${dialect.list('doc')} AS documents`,
      `${dialect.list('slot')} AS ranks`,
      `${dialect.list('click')} AS clicks`,
    );
    return [
      [
        'lab_sessions',
        [lists, 'FROM lab_lists', where(...this.within('began', 0)), `GROUP BY ${list(search, segment)}, list_number`],
      ],
      [
        'lab_reduced',
        [
          select(
            `${keys}, documents, ranks, clicks`,
            `COUNT(*) AS ${dialect.name('count')}`,
            this.searches('COUNT(*)'),
          ),
          'FROM lab_sessions',
          `GROUP BY ${keys}, documents, ranks, clicks`,
        ],
      ],
    ];
  }

  private totals(): Step[] {
    const { query, search, segment, dialect } = this;
    const keys = list(query, segment);
    const above = `OVER (
    PARTITION BY ${search} ORDER BY slot RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
  )`;
    const cells = select(
      `${keys}, doc, slot, click`,
      `COALESCE(slot - MAX(CASE WHEN click = 1 THEN slot END) ${above}, 0) AS click_distance`,
      this.searches(`CASE WHEN MAX(slot) ${above} IS NULL THEN 1 ELSE 0 END`, 'is_top'),
    );
    const sums = select(
      `${keys}, doc AS document, slot AS ${dialect.name('position')}, click_distance`,
      'COUNT(*) AS impressions',
      `CAST(SUM(click) AS ${dialect.integer}) AS clicks`,
      this.searches('SUM(is_top)'),
    );
    return [
      ['lab_cells', [cells, 'FROM lab_lists', where(...this.within('began', 0))]],
      ['lab_reduced', [sums, 'FROM lab_cells', `GROUP BY ${keys}, doc, slot, click_distance`]],
    ];
  }

  /** A column that only counting each query's searches needs. */
  private searches(value: string, name = 'searches'): Part {
    return this.reduction.minQuerySessions > 1 && `${value} AS ${name}`;
  }
}
