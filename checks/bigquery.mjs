// Runs BigQuery's statements on ZetaSQL's reference engine, and compares their rows with those of DuckDB's statements,
// which the tests hold against the raw log. It needs a built lab and `npm ci --prefix checks`. The log is simulated.
import { deepStrictEqual, ok } from 'node:assert';
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { DuckDBInstance } from '@duckdb/node-api';
import zetasql from '@fivetrandevelopers/zetasql';

const { runServer, terminateServer, TypeKind, ZetaSQLClient } = zetasql;

const SHOWN = {
  search_id: 'STRING',
  query: 'STRING',
  device: 'STRING',
  timestamp: 'STRING',
  doc_id: 'STRING',
  position: 'INT64',
};
const TABLES = {
  results: { ...SHOWN, clicked: 'INT64' },
  impressions: SHOWN,
  clicks: { search_id: 'STRING', doc_id: 'STRING', click_position: 'INT64' },
};
const JOINED = '--from impressions --clicks-from clicks --click-table rank=click_position';
const CASES = [
  '--from results',
  '--from results --region-column device --query-share 0.6 --min-query-sessions 3',
  `${JOINED} --time-column timestamp --since 2025-03-02 --until 2025-03-04 --segment-column device --shard 2/3`,
  `${JOINED} --click-table document=none`,
];
// Only what the statements need beyond the core of the language, and BigQuery has.
const FEATURES = ['ANALYTIC_FUNCTIONS', 'V_1_1_ORDER_BY_IN_AGGREGATE'].map((name) => `FEATURE_${name}`);

const node = (...args) =>
  execFileSync(process.execPath, args, { cwd: fileURLToPath(new URL('..', import.meta.url)), encoding: 'utf8' });
const statement = (dialect, flags) =>
  node('dist/node/cli.js', 'sql', '--dialect', dialect, '--session-column', 'search_id', ...flags.split(' '));

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** The part of a request that declares the tables and fills them. */
function tablesIn(folder) {
  const tables = Object.entries(TABLES).map(([name, columns]) => ({ name, columns: Object.entries(columns) }));
  const cellOf = (value, type) => (value === null ? {} : { [type === 'STRING' ? 'stringValue' : 'int64Value']: value });
  const contentOf = ({ name, columns }) => {
    const rows = readFileSync(join(folder, `${name}.jsonl`), 'utf8')
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    return { tableData: { row: rows.map((row) => ({ cell: columns.map(([key, type]) => cellOf(row[key], type)) })) } };
  };
  const languageOptions = { productMode: 'PRODUCT_EXTERNAL', enabledLanguageFeatures: FEATURES };
  return {
    options: { languageOptions, defaultTimezone: 'UTC' },
    simpleCatalog: {
      builtinFunctionOptions: { languageOptions },
      table: tables.map(({ name, columns }) => ({
        name,
        column: columns.map(([key, type]) => ({ name: key, type: { typeKind: TypeKind[`TYPE_${type}`] } })),
      })),
    },
    tableContent: Object.fromEntries(tables.map((table) => [table.name, contentOf(table)])),
  };
}

/** As sorted texts. BigQuery's lists are JSON, and DuckDB's are lists. */
function comparable(rows, names) {
  const plain = (cell, at) =>
    ['documents', 'ranks', 'clicks'].includes(names[at]) && names.includes('documents')
      ? (Array.isArray(cell) ? cell : JSON.parse(cell)).map(String)
      : String(cell);
  return rows.map((row) => JSON.stringify(row.map(plain))).sort();
}

const folder = mkdtempSync(join(tmpdir(), 'clicklab-bigquery-'));
const port = await freePort();
runServer(port);
try {
  node('scripts/messy-log.mjs', folder, '600');
  const duck = await (await DuckDBInstance.create()).connect();
  for (const name of Object.keys(TABLES))
    await duck.run(`CREATE TABLE ${name} AS FROM read_json($1)`, [join(folder, `${name}.jsonl`)]);
  ZetaSQLClient.init(port);
  ok(await ZetaSQLClient.getInstance().testConnection(), "ZetaSQL's server did not start.");
  // The package's client has no method for this call of its server.
  const evaluate = promisify(ZetaSQLClient.API.evaluateQuery).bind(ZetaSQLClient.API);
  const tables = tablesIn(folder);

  for (const flags of ['sessions', 'totals'].flatMap((shape) => CASES.map((own) => `--to ${shape} ${own}`))) {
    const expected = await duck.runAndReadAll(statement('duckdb', flags));
    const { content } = await evaluate({ sql: statement('bigquery', flags), ...tables });
    const rows = content.tableData.row.map(({ cell }) => cell.map((own) => own[own.value]));
    const names = expected.columnNames();
    ok(rows.length > 20, `Too few rows for ${flags}`);
    deepStrictEqual(comparable(rows, names), comparable(expected.getRowsJS(), names));
    console.log(`${rows.length} equal rows: ${flags}`);
  }
} finally {
  terminateServer();
  rmSync(folder, { recursive: true });
}
