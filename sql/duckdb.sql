-- DuckDB: reduces a row per result to distinct sessions with a count, which Click Lab reads.
-- Edit the names in "renamed" and the two marked numbers, or let `clicklab sql` write them.
WITH renamed AS (
  SELECT
    source."session_id" AS search_id,
    COALESCE(CAST(source."query" AS VARCHAR), '') AS query,
    CAST(source."doc_id" AS VARCHAR) AS doc,
    CAST(source."position" AS INTEGER) AS slot,
    CASE WHEN CAST(source."clicked" AS INTEGER) > 0 THEN 1 ELSE 0 END AS clicked
  FROM search_results AS source
),
results AS (
  SELECT search_id, query, slot, doc, MAX(clicked) AS click
  FROM renamed
  WHERE search_id IS NOT NULL AND doc IS NOT NULL AND slot IS NOT NULL
    AND CAST('0x' || substr(md5(query), 1, 8) AS BIGINT) / 4294967296e0
      < 1 -- the share of queries to keep
  GROUP BY search_id, query, slot, doc
),
searches AS (
  SELECT
    query,
    list(doc ORDER BY slot) AS documents,
    list(slot ORDER BY slot) AS ranks,
    list(click ORDER BY slot) AS clicks
  FROM results
  GROUP BY search_id, query
),
merged AS (
  SELECT query, documents, ranks, clicks, COUNT(*) AS sessions
  FROM searches
  GROUP BY query, documents, ranks, clicks
),
totalled AS (
  SELECT *, SUM(sessions) OVER (PARTITION BY query) AS query_sessions
  FROM merged
)
SELECT query, documents, ranks, clicks, sessions AS "count"
FROM totalled
WHERE query_sessions >= 1 -- the fewest sessions that a query must have
