// Compares the rows of a dialect's statements with those of DuckDB's, which the tests hold against the raw log.
// It needs a built lab. The log is simulated.
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';

const SHOWN = {
  search_id: 'VARCHAR',
  query: 'VARCHAR',
  device: 'VARCHAR',
  timestamp: 'VARCHAR',
  doc_id: 'VARCHAR',
  position: 'BIGINT',
};
const TABLES = {
  results: { ...SHOWN, clicked: 'BIGINT' },
  impressions: SHOWN,
  clicks: { search_id: 'VARCHAR', doc_id: 'VARCHAR', click_position: 'BIGINT' },
  numbered_impressions: { ...SHOWN, search_id: 'BIGINT', doc_id: 'DOUBLE' },
  numbered_clicks: { search_id: 'DOUBLE', doc_id: 'BIGINT' },
};
const JOINED = '--from impressions --clicks-from clicks --click-table rank=click_position';
const PERIOD = '--time-column timestamp --since 2025-03-02 --until 2025-03-04';
const CASES = [
  '--from results',
  `--from results ${PERIOD} --region-column device --query-share 0.6 --min-query-sessions 3`,
  `${JOINED} ${PERIOD} --segment-column device --shard 2/3`,
  `${JOINED} --click-table document=none`,
]
  .flatMap((flags) => [`--to sessions ${flags}`, `--to totals ${flags}`])
  .concat('--from numbered_impressions --clicks-from numbered_clicks');

const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: fileURLToPath(new URL('..', import.meta.url)), encoding: 'utf8' });
const statement = (dialect, flags) =>
  node('dist/node/cli.js', 'sql', '--dialect', dialect, '--session-column', 'search_id', ...flags.split(' '));

/** As sorted texts. DuckDB's lists are lists, and those of the others are JSON. */
function comparable(rows, names) {
  const plain = (cell, at) =>
    ['documents', 'ranks', 'clicks'].includes(names[at]) && names.includes('documents')
      ? (Array.isArray(cell) ? cell : JSON.parse(cell)).map(String)
      : String(cell);
  return rows.map((row) => JSON.stringify(row.map(plain))).sort();
}

async function loadTables(duck) {
  const folder = mkdtempSync(join(tmpdir(), 'clicklab-sql-'));
  try {
    node('scripts/messy-log.mjs', folder, '600');
    const tables = [];
    for (const [name, types] of Object.entries(TABLES)) {
      const path = join(folder, `${name}.jsonl`);
      await duck.run(`CREATE TABLE ${name} AS FROM read_json($1, columns = ${JSON.stringify(types)})`, [path]);
      const records = readFileSync(path, 'utf8').trim().split('\n');
      const rows = records.map((line) => JSON.parse(line)).map((row) => Object.keys(types).map((key) => row[key]));
      tables.push({ name, columns: Object.entries(types), rows });
    }
    return tables;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** `run` takes the statements and the tables, each with a name, columns of a name and a type, and rows. It gives each statement's rows. */
export async function compareWithDuckDb(dialect, run) {
  const duck = await (await DuckDBInstance.create()).connect();
  const results = await run(
    CASES.map((flags) => statement(dialect, flags)),
    await loadTables(duck),
  );
  for (const [at, flags] of CASES.entries()) {
    const expected = await duck.runAndReadAll(statement('duckdb', flags));
    const names = expected.columnNames();
    ok(results[at].length > 20, `Too few rows for ${flags}`);
    deepStrictEqual(comparable(results[at], names), comparable(expected.getRowsJS(), names));
    console.log(`${results[at].length} equal rows: ${flags}`);
  }
}
