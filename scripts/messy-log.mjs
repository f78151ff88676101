#!/usr/bin/env node
// Writes a simulated log with the faults of real tables, for the checks of `clicklab sql`: nulls, repeated rows and
// clicks, clicks without impressions, ranks from 0 and with gaps, a document listed twice, awkward texts, and times
// in several zones.
//
//   messy-log.mjs FOLDER [SEARCHES]
//
// results.jsonl has a click column. impressions.jsonl and clicks.jsonl hold the same log in two tables, and so
// do numbered_impressions.jsonl and numbered_clicks.jsonl, whose ids are numbers.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const [folder, searches = 3000] = process.argv.slice(2);
const QUERIES = [
  'a, b',
  '27" screen',
  'c:\\temp\\',
  'two\nlines',
  'x\\\\y, z',
  'x\\\\y',
  '"',
  '\\"',
  "it's",
  '#1',
  'é 日本 🙂',
  null,
];
const DOCUMENTS = ['007', 'a,b', 'say "hi"', 'back\\slash', "o'clock", '[x]', '12345678901234567890', 'null'];
const START = Date.UTC(2025, 2, 1);
/** What stands before the time of day, what stands behind it, and the hours ahead of UTC. */
const ZONES = [
  [' ', '', 0],
  ['T', 'Z', 0],
  ['T', '-05:00', -5],
  [' ', '+09:00', 9],
];

let state = 1;
const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
const tables = { results: [], impressions: [], clicks: [] };

for (let number = 0; number < Number(searches); number++) {
  const q = Math.floor(random() ** 3 * 60);
  const search = {
    search_id: `s${number}`,
    query: q < QUERIES.length ? QUERIES[q] : `query ${q}`,
    device: random() < 0.03 ? null : random() < 0.5 ? 'phone, small' : 'desk',
  };
  // On the hour less two seconds, so that some searches run over midnight.
  const began = START + Math.floor(random() * 120) * 3600e3 - 2000;
  const order = DOCUMENTS.map((_, d) => [((d + q) % DOCUMENTS.length) + 3 * random(), d]).sort(([a], [b]) => a - b);
  const shown = order.slice(0, 5).map(([, d]) => d);
  if (random() < 0.03) shown[4] = shown[1];
  let lastClick = -1;
  shown.forEach((d, position) => {
    if (position && random() < 0.04) return;
    const isClicked = random() < (0.7 - 0.07 * ((d + q) % DOCUMENTS.length)) / (position - lastClick) ** 0.8;
    if (isClicked) lastClick = position;
    const [before, zone, hours] = ZONES[number % ZONES.length];
    const local = new Date(began + 1000 * position + hours * 3600e3);
    const timestamp = local.toISOString().slice(0, 19).replace('T', before) + zone;
    const row = { ...search, timestamp, doc_id: DOCUMENTS[d], position };
    const fault = position && !isClicked ? random() : 1;
    if (fault < 0.01) row.doc_id = null;
    else if (fault < 0.02) row.position = null;
    else if (fault < 0.03) row.position = -1;
    else if (fault < 0.04) row.search_id = null;
    const clicks = isClicked ? 1 + Number(random() < 0.1) : 0;
    for (let copies = 1 + Number(position === 2 && random() < 0.1); copies; copies--) {
      tables.results.push({ ...row, clicked: clicks || (random() < 0.05 ? null : 0) });
      tables.impressions.push(row);
    }
    // The clicks count their ranks from 1.
    const click = { search_id: search.search_id, doc_id: DOCUMENTS[d], click_position: position + 1 };
    tables.clicks.push(...Array(clicks).fill(click));
  });
  if (random() < 0.02) tables.clicks.push({ search_id: search.search_id, doc_id: 'never shown', click_position: 9 });
  if (random() < 0.02) tables.clicks.push({ search_id: `lost${number}`, doc_id: '007', click_position: 1 });
}

// Engines write a float of eight digits or more with an exponent.
const numbered = (row) => ({
  ...row,
  search_id: row.search_id && Number(row.search_id.replace('lost', '90000').replace('s', '10000')),
  doc_id: row.doc_id && 101 + 20 ** (DOCUMENTS.indexOf(row.doc_id) + 2),
});
tables.numbered_impressions = tables.impressions.map(numbered);
tables.numbered_clicks = tables.clicks.map(numbered);

mkdirSync(folder, { recursive: true });
for (const [name, rows] of Object.entries(tables))
  writeFileSync(join(folder, `${name}.jsonl`), rows.map((row) => `${JSON.stringify(row)}\n`).join(''));
