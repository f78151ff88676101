/** How each engine spells what the reduction needs. */
export interface Dialect {
  label: string;
  text: string;
  integer: string;
  real: string;
  /** The cast that gives null in place of an error. */
  tryCast: string;
  name(column: string): string;
  /** The first 32 bits of the MD5 of a text, so that every engine samples the same queries. */
  hash(text: string): string;
  /** The values of a session's results in the order of their ranks. */
  list(column: string): string;
  /** Asks for the rows of a search to be brought together once, for all the steps that need them so. */
  bySearch?: string;
}

const STANDARD = {
  text: 'VARCHAR',
  integer: 'BIGINT',
  real: 'DOUBLE',
  tryCast: 'TRY_CAST',
  name: (column: string) => `"${column.replaceAll('"', '""')}"`,
};

export const DIALECTS = {
  duckdb: {
    ...STANDARD,
    label: 'DuckDB',
    hash: (text) => `CAST('0x' || substr(md5(${text}), 1, 8) AS BIGINT)`,
    list: (column) => `list(${column} ORDER BY slot)`,
  },
  spark: {
    ...STANDARD,
    label: 'Spark SQL',
    text: 'STRING',
    name: (column) => `\`${column.replaceAll('`', '``')}\``,
    hash: (text) => `CAST(conv(substr(md5(${text}), 1, 8), 16, 10) AS BIGINT)`,
    list: (column) => `to_json(transform(array_sort(collect_list(struct(slot, doc, click))), r -> r.${column}))`,
    bySearch: '/*+ REPARTITION(search_id) */',
  },
  trino: {
    ...STANDARD,
    label: 'Trino (parsed, never run)',
    hash: (text) => `from_base(substr(to_hex(md5(to_utf8(${text}))), 1, 8), 16)`,
    list: (column) => `json_format(CAST(array_agg(${column} ORDER BY slot) AS JSON))`,
  },
  bigquery: {
    label: 'BigQuery (run on ZetaSQL only)',
    text: 'STRING',
    integer: 'INT64',
    real: 'FLOAT64',
    tryCast: 'SAFE_CAST',
    name: (column) => `\`${column.replace(/[`\\]/g, '\\$&')}\``,
    hash: (text) => `CAST(CONCAT('0x', SUBSTR(TO_HEX(MD5(${text})), 1, 8)) AS INT64)`,
    list: (column) => `TO_JSON_STRING(ARRAY_AGG(${column} ORDER BY slot))`,
  },
} satisfies Record<string, Dialect>;
