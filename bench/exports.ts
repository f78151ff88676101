import { existsSync, mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { SCRATCH } from './workload.ts';

/** Simulated searches of ten results: 20 sessions per query on average, skewed, and 20 documents per query. */
const rowsOf = (rows) => `
  select 's' || s as search_id, 'query ' || q as query, 'doc-' || q || '-' || (7 * r + 5 * (hash(s) % 3) + q) % 20 as doc_id,
    (r + 1)::int as position, (hash(10 * s + r) % 1000 < 400 / (r + 1))::int as clicked,
    'u' || hash(s, 1) % ${rows / 50} as user_id, 1740787200 + s as timestamp
  from (select i // 10 as s, i % 10 as r, floor(${rows / 200} * pow(hash(i // 10) % 1000000 / 1e6, 2))::int as q from range(${rows}) t(i))`;

const FLAGGED = 'select search_id, query, doc_id, position, clicked from rows';

/** The files of each shape. All hold the same sessions. */
const SHAPES = {
  CSV: { 'results.csv': FLAGGED },
  Parquet: { 'results.parquet': FLAGGED },
  'CSV in random order': { 'shuffled.csv': `${FLAGGED} order by hash(search_id, position)` },
  'two CSV tables': {
    'impressions.csv': 'select search_id, query, doc_id, position from rows',
    'clicks.csv': 'select search_id, doc_id from rows where clicked = 1',
  },
  'two Parquet tables, joined by user': {
    'by-user-impressions.parquet': 'select user_id, timestamp, query, doc_id, position from rows',
    'by-user-clicks.parquet': 'select user_id, timestamp, doc_id from rows where clicked = 1',
  },
};

export async function withDuckDb(task) {
  const instance = await DuckDBInstance.create();
  const duck = await instance.connect();
  try {
    return await task(duck);
  } finally {
    duck.closeSync();
    instance.closeSync();
  }
}

/** The paths of an export with this many rows of results. It is made once. */
export function exportOf(shape, rows) {
  mkdirSync(SCRATCH, { recursive: true });
  return withDuckDb(async (duck) => {
    const paths = [];
    for (const [name, select] of Object.entries(SHAPES[shape])) {
      const [path, part] = ['', 'part-'].map((prefix) => join(SCRATCH, `${prefix}${rows}-${name}`));
      paths.push(path);
      if (existsSync(path)) continue;
      await duck.run(`copy (with rows as (${rowsOf(rows)}) ${select}) to '${part}'`);
      renameSync(part, path);
    }
    return paths;
  });
}
