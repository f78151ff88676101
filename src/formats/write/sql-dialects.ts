/** How each engine spells what the reduction needs. */
export interface Dialect {
  label: string;
  text: string;
  integer: string;
  real: string;
  decimal: string;
  /** A decimal whose text has no point if it is whole. */
  wholeDecimal: string;
  /** How `typeof` begins for a text. Absent if the engine writes a whole number without a point, whatever its type. */
  textType?: string;
  /** The cast that gives null in place of an error. */
  tryCast: string;
  name(column: string): string;
  /** A date, a timestamp or a text as a time that respects any offset in it. */
  time(value: string): string;
  /** Whether `time` gives UTC in a session of any time zone. */
  isAlwaysUtc?: boolean;
  /** The first 32 bits of the MD5 of a text, so that every engine samples the same queries. */
  hash(text: string): string;
  /** The values of a session's results in the order of their ranks. */
  list(column: string): string;
  /** Asks for the rows of a search to be brought together once, for all the steps that need them so. */
  bySearch?: string;
}

const asTimestamp = (value: string): string => `CAST(${value} AS TIMESTAMP)`;

const STANDARD = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  real: 'DOUBLE',
  decimal: 'DECIMAL(38, 9)',
  wholeDecimal: 'DECIMAL(38, 0)',
  tryCast: 'TRY_CAST',
  name: (column: string) => `"${column.replaceAll('"', '""')}"`,
};

export const DIALECTS = {
  duckdb: {
    ...STANDARD,
    label: 'DuckDB',
    textType: 'VARCHAR',
    // The type is known when the query is planned, so a plain timestamp still lets row groups be skipped.
    time: (value) => `CASE
    WHEN typeof(${value}) = 'TIMESTAMP WITH TIME ZONE' OR typeof(${value}) = 'VARCHAR'
      AND regexp_matches(CAST(${value} AS VARCHAR), ':[0-9.]+ *[-+A-Za-z]')
    THEN timezone('UTC', CAST(${value} AS TIMESTAMPTZ))
    ELSE ${asTimestamp(value)}
  END`,
    isAlwaysUtc: true,
    hash: (text) => `CAST('0x' || substr(md5(${text}), 1, 8) AS BIGINT)`,
    list: (column) => `list(${column} ORDER BY slot)`,
  },
  spark: {
    ...STANDARD,
    label: 'Spark SQL',
    text: 'STRING',
    textType: 'string',
    time: asTimestamp,
    name: (column) => `\`${column.replaceAll('`', '``')}\``,
    hash: (text) => `CAST(conv(substr(md5(${text}), 1, 8), 16, 10) AS BIGINT)`,
    list: (column) => `to_json(transform(array_sort(collect_list(struct(slot, doc, click))), r -> r.${column}))`,
    bySearch: '/*+ REPARTITION(search_id) */',
  },
  trino: {
    ...STANDARD,
    label: 'Trino',
    textType: 'varchar',
    // Its cast rejects the T of ISO 8601.
    time: (value) => `COALESCE(
    TRY_CAST(${value} AS TIMESTAMP(6) WITH TIME ZONE),
    from_iso8601_timestamp(replace(NULLIF(CAST(${value} AS VARCHAR), ''), ' ', 'T'))
  )`,
    hash: (text) => `from_base(substr(to_hex(md5(to_utf8(${text}))), 1, 8), 16)`,
    list: (column) => `json_format(CAST(array_agg(${column} ORDER BY slot) AS JSON))`,
  },
  bigquery: {
    label: 'BigQuery (run on ZetaSQL only)',
    text: 'STRING',
    integer: 'INT64',
    real: 'FLOAT64',
    decimal: 'NUMERIC',
    wholeDecimal: 'NUMERIC',
    time: asTimestamp,
    tryCast: 'SAFE_CAST',
    name: (column) => `\`${column.replace(/[`\\]/g, '\\$&')}\``,
    hash: (text) => `CAST(CONCAT('0x', SUBSTR(TO_HEX(MD5(${text})), 1, 8)) AS INT64)`,
    list: (column) => `TO_JSON_STRING(ARRAY_AGG(${column} ORDER BY slot))`,
  },
} satisfies Record<string, Dialect>;
