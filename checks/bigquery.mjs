// Runs BigQuery's statements on ZetaSQL's reference engine. It needs `npm ci --prefix checks`.
import { ok } from 'node:assert';
import { once } from 'node:events';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import zetasql from '@fivetrandevelopers/zetasql';
import { compareWithDuckDb } from './statements.mjs';

const { runServer, terminateServer, TypeKind, ZetaSQLClient } = zetasql;

const TYPES = {
  VARCHAR: { typeKind: TypeKind.TYPE_STRING, field: 'stringValue' },
  BIGINT: { typeKind: TypeKind.TYPE_INT64, field: 'int64Value' },
  DOUBLE: { typeKind: TypeKind.TYPE_DOUBLE, field: 'doubleValue' },
};
// Only what the statements need beyond the core of the language, and BigQuery has.
const FEATURES = ['ANALYTIC_FUNCTIONS', 'NUMERIC_TYPE', 'V_1_1_ORDER_BY_IN_AGGREGATE'].map((name) => `FEATURE_${name}`);

async function freePort() {
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  return port;
}

/** The part of a request that declares the tables and fills them. */
function requestWith(tables) {
  const contentOf = ({ columns, rows }) => {
    const cellOf = (value, at) => (value === null ? {} : { [TYPES[columns[at][1]].field]: value });
    return { tableData: { row: rows.map((row) => ({ cell: row.map(cellOf) })) } };
  };
  const languageOptions = { productMode: 'PRODUCT_EXTERNAL', enabledLanguageFeatures: FEATURES };
  return {
    options: { languageOptions, defaultTimezone: 'UTC' },
    simpleCatalog: {
      builtinFunctionOptions: { languageOptions },
      table: tables.map(({ name, columns }) => ({
        name,
        column: columns.map(([key, type]) => ({ name: key, type: { typeKind: TYPES[type].typeKind } })),
      })),
    },
    tableContent: Object.fromEntries(tables.map((table) => [table.name, contentOf(table)])),
  };
}

const port = await freePort();
runServer(port);
try {
  await compareWithDuckDb('bigquery', async (statements, tables) => {
    ZetaSQLClient.init(port);
    ok(await ZetaSQLClient.getInstance().testConnection(), "ZetaSQL's server did not start.");
    // The package's client has no method for this call of its server.
    const evaluate = promisify(ZetaSQLClient.API.evaluateQuery).bind(ZetaSQLClient.API);
    const request = requestWith(tables);
    const results = [];
    for (const sql of statements) {
      const { content } = await evaluate({ sql, ...request });
      results.push(content.tableData.row.map(({ cell }) => cell.map((own) => own[own.value])));
    }
    return results;
  });
} finally {
  terminateServer();
}
