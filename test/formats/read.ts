import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { readLog } from '../../src/formats/read-log.ts';
import { blobSource } from '../../src/formats/bytes/source.ts';
import { documentText, queryText } from '../../src/log/click-log.ts';

export const FIXTURES = fileURLToPath(new URL('../fixtures/formats/', import.meta.url));
export const FIELD = fileURLToPath(new URL('../fixtures/field/', import.meta.url));
export const field = (name) => readFileSync(FIELD + name);
export const fixture = (name) => readFileSync(FIXTURES + name);

/** The made-up log that every fixture holds, as `sessionsOf` writes it. */
export const SESSIONS = [
  'café au lait: d1* d2 007',
  'red shoes: d3 d1* 12345678901234567890*',
  'café au lait: d2 d1 007',
  'red shoes: d1 d3*',
];

export const sourcesOf = (contents, chunkSize?) =>
  [contents].flat().map((content, index) => blobSource(new Blob([content]), `file${index + 1}`, chunkSize));

/** Reads one content or several, as files whose names say nothing. */
export async function read(
  contents,
  { test = [], labels = [], chunkSize = undefined, threads = undefined, ...options } = {},
) {
  const [files, testFiles, labelFiles] = [contents, test, labels].map((part) => sourcesOf(part, chunkSize));
  const imported = await readLog({ files, testFiles, labelFiles, options, threads });
  const report = Object.fromEntries(imported.oddities.map(({ kind, count }) => [kind, count]));
  return { ...imported, sessions: sessionsOf(imported.log), report, alarms: imported.log.vocabulary.alarms ?? [] };
}

/** "query: a* _ c x2" is two sessions that show a, nothing and c, with a click on a. */
export function sessionsOf(log) {
  return Array.from({ length: log.rows }, (_, row) => {
    const shown = [];
    for (let i = log.start[row]; i < log.start[row + 1]; i++) {
      shown[log.rank[i]] = documentText(log, log.pair[i]) + (log.click[i] ? '*' : '');
    }
    const results = Array.from(shown, (text) => text ?? '_').join(' ');
    return `${queryText(log, log.query[row])}: ${results}${log.count[row] === 1 ? '' : ` x${log.count[row]}`}`;
  });
}

export const lines = (...rows) =>
  rows.map((row) => `${typeof row === 'string' ? row : JSON.stringify(row)}\n`).join('');

export const tsv = (query, documents, clicks, region = '0') =>
  ['id', query, region, 0, ...[documents, documents.map(() => false), clicks].map((list) => JSON.stringify(list))].join(
    '\t',
  );
