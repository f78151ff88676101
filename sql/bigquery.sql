-- BigQuery (run on ZetaSQL only): reduces a row per result to distinct sessions with a count, which Click Lab reads.
-- Edit the names in "lab_shown", or let `clicklab sql` write them.
WITH lab_shown AS (
  SELECT
    CAST(source.`session_id` AS STRING) AS search_id,
    COALESCE(CAST(source.`query` AS STRING), '') AS query,
    CAST(source.`doc_id` AS STRING) AS doc,
    SAFE_CAST(source.`position` AS FLOAT64) AS place,
    LOWER(TRIM(CAST(source.`clicked` AS STRING))) AS mark
  FROM search_results AS source
),
lab_kept AS (
  SELECT
    search_id, query,
    doc,
    CAST(place AS INT64) AS slot,
    CASE
      WHEN mark IS NULL OR mark IN ('0', 'false', 'f', 'no', 'n', '') THEN 0
      WHEN mark IN ('1', 'true', 't', 'yes', 'y') THEN 1
      WHEN CAST(mark AS FLOAT64) BETWEEN 1 AND 1e18 THEN 1
      ELSE 0
    END AS clicked
  FROM lab_shown
  WHERE search_id <> '' AND doc <> '' AND place BETWEEN 0 AND 1000 AND place = FLOOR(place)
),
lab_results AS (
  SELECT search_id, query, slot, doc, MAX(clicked) AS click
  FROM lab_kept
  GROUP BY search_id, query, slot, doc
),
lab_lists AS (
  -- Several documents at one rank are dealt into several lists.
  SELECT
    search_id, query, slot, doc, click,
    ROW_NUMBER() OVER (PARTITION BY search_id, query, slot ORDER BY doc) AS list_number
  FROM lab_results
),
lab_sessions AS (
  SELECT
    query,
    TO_JSON_STRING(ARRAY_AGG(doc ORDER BY slot)) AS documents,
    TO_JSON_STRING(ARRAY_AGG(slot ORDER BY slot)) AS ranks,
    TO_JSON_STRING(ARRAY_AGG(click ORDER BY slot)) AS clicks
  FROM lab_lists
  GROUP BY search_id, query, list_number
),
lab_reduced AS (
  SELECT
    query, documents, ranks, clicks,
    COUNT(*) AS `count`
  FROM lab_sessions
  GROUP BY query, documents, ranks, clicks
)
SELECT `query`, `documents`, `ranks`, `clicks`, `count`, 'clicklab "sessions"' AS written_by
FROM lab_reduced
