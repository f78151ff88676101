/** How each engine spells what the reduction needs. */
interface Dialect {
  label: string;
  text: string;
  integer: string;
  quote: string;
  /** The first 32 bits of the MD5 of a text, so that every engine samples the same queries. */
  hash(text: string): string;
  /** The values of a session's results in the order of their ranks. */
  list(column: string): string;
}

export const DIALECTS = {
  duckdb: {
    label: 'DuckDB',
    text: 'VARCHAR',
    integer: 'INTEGER',
    quote: '"',
    hash: (text) => `CAST('0x' || substr(md5(${text}), 1, 8) AS BIGINT)`,
    list: (column) => `list(${column} ORDER BY slot)`,
  },
  spark: {
    label: 'Spark SQL (untested)',
    text: 'STRING',
    integer: 'INT',
    quote: '`',
    hash: (text) => `CAST(conv(substr(md5(${text}), 1, 8), 16, 10) AS BIGINT)`,
    list: (column) => `to_json(transform(array_sort(collect_list(struct(slot, doc, click))), r -> r.${column}))`,
  },
  trino: {
    label: 'Trino (untested)',
    text: 'VARCHAR',
    integer: 'INTEGER',
    quote: '"',
    hash: (text) => `from_base(substr(to_hex(md5(to_utf8(${text}))), 1, 8), 16)`,
    list: (column) => `json_format(CAST(array_agg(${column} ORDER BY slot) AS JSON))`,
  },
  bigquery: {
    label: 'BigQuery (untested)',
    text: 'STRING',
    integer: 'INT64',
    quote: '`',
    hash: (text) => `CAST(CONCAT('0x', SUBSTR(TO_HEX(MD5(${text})), 1, 8)) AS INT64)`,
    list: (column) => `TO_JSON_STRING(ARRAY_AGG(${column} ORDER BY slot))`,
  },
} satisfies Record<string, Dialect>;

export interface Reduction {
  dialect: keyof typeof DIALECTS;
  /** SQL, written into the statement as it is: a table, a view, or `read_parquet('logs/*.parquet')`. */
  from: string;
  sessionColumn: string;
  queryColumn: string;
  documentColumn: string;
  rankColumn: string;
  clickColumn: string;
  /** Empty for none. */
  regionColumn: string;
  queryShare: number;
  minQuerySessions: number;
}

export const REDUCTION_DEFAULTS: Reduction = {
  dialect: 'duckdb',
  from: 'search_results',
  sessionColumn: 'session_id',
  queryColumn: 'query',
  documentColumn: 'doc_id',
  rankColumn: 'position',
  clickColumn: 'clicked',
  regionColumn: '',
  queryShare: 1,
  minQuerySessions: 1,
};

/** A SELECT that turns a row per result into distinct sessions with a count. */
export function reductionSql(reduction: Reduction): string {
  const { label, text, integer, quote, hash, list }: Dialect = DIALECTS[reduction.dialect];
  const escapedQuote = reduction.dialect === 'bigquery' ? '\\`' : quote + quote;
  const column = (name: string): string => `source.${quote}${name.replaceAll(quote, escapedQuote)}${quote}`;
  const asText = (name: string): string => `COALESCE(CAST(${column(name)} AS ${text}), '')`;
  const query = reduction.regionColumn ? 'query, region' : 'query';
  const region = reduction.regionColumn ? `\n    ${asText(reduction.regionColumn)} AS region,` : '';
  return `-- ${label}: reduces a row per result to distinct sessions with a count, which Click Lab reads.
-- Edit the names in "renamed" and the two marked numbers, or let \`clicklab sql\` write them.
WITH renamed AS (
  SELECT
    ${column(reduction.sessionColumn)} AS search_id,
    ${asText(reduction.queryColumn)} AS query,${region}
    CAST(${column(reduction.documentColumn)} AS ${text}) AS doc,
    CAST(${column(reduction.rankColumn)} AS ${integer}) AS slot,
    CASE WHEN CAST(${column(reduction.clickColumn)} AS ${integer}) > 0 THEN 1 ELSE 0 END AS clicked
  FROM ${reduction.from} AS source
),
results AS (
  SELECT search_id, ${query}, slot, doc, MAX(clicked) AS click
  FROM renamed
  WHERE search_id IS NOT NULL AND doc IS NOT NULL AND slot IS NOT NULL
    AND ${hash('query')} / 4294967296e0
      < ${reduction.queryShare} -- the share of queries to keep
  GROUP BY search_id, ${query}, slot, doc
),
searches AS (
  SELECT
    ${query},
    ${list('doc')} AS documents,
    ${list('slot')} AS ranks,
    ${list('click')} AS clicks
  FROM results
  GROUP BY search_id, ${query}
),
merged AS (
  SELECT ${query}, documents, ranks, clicks, COUNT(*) AS sessions
  FROM searches
  GROUP BY ${query}, documents, ranks, clicks
),
totalled AS (
  SELECT *, SUM(sessions) OVER (PARTITION BY ${query}) AS query_sessions
  FROM merged
)
SELECT ${query}, documents, ranks, clicks, sessions AS ${quote}count${quote}
FROM totalled
WHERE query_sessions >= ${reduction.minQuerySessions} -- the fewest sessions that a query must have
`;
}
