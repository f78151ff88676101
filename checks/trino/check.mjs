// Runs Trino's statements on Trino itself, all in one start of Java. Its argument is the class path.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { compareWithDuckDb } from '../statements.mjs';

const RUNNER = fileURLToPath(new URL('Statements.java', import.meta.url));
// The run is too short for the optimising compiler to pay.
const JAVA = ['-XX:TieredStopAtLevel=1', '-XX:+UseSerialGC', '-cp', process.argv[2], RUNNER];

/** One text of JSON is planned much faster than thousands of VALUES. */
function definitionOf({ name, columns, rows }) {
  const type = `ARRAY(ROW(${columns.map(([key, own]) => `"${key}" ${own}`).join(', ')}))`;
  // So that times are tried both as text and as TIMESTAMP WITH TIME ZONE.
  const cell = ([key]) =>
    name === 'impressions' && key === 'timestamp'
      ? `from_iso8601_timestamp(replace("timestamp", ' ', 'T')) AS "timestamp"`
      : `"${key}"`;
  const json = JSON.stringify(rows).replaceAll("'", "''");
  return `${name} AS (SELECT ${columns.map(cell).join(', ')} FROM UNNEST(CAST(json_parse('${json}') AS ${type})))`;
}

await compareWithDuckDb('trino', (statements, tables) => {
  const withTables = (sql) => {
    const used = tables.filter(({ name }) => sql.includes(`FROM ${name} `));
    return `WITH ${used.map(definitionOf).join(', ')} SELECT * FROM (\n${sql})`;
  };
  const input = JSON.stringify(statements.map(withTables));
  const output = execFileSync('java', JAVA, { input, encoding: 'utf8', maxBuffer: Infinity, stdio: 'pipe' });
  // A library of Trino's prints warnings among them.
  return output.match(/^\[.*/gm).map((line) => JSON.parse(line));
});
