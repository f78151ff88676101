import { expect, test } from 'vitest';
import { runCommand } from '../../src/cli/command.ts';
import { READ_FLAGS, readOptionsFrom } from '../../src/cli/read-flags.ts';
import { withMapping, writeMapping } from '../../src/formats/mapping/saved-mapping.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { field, lines, read, sourcesOf } from './read.ts';
import { readFileSync } from 'node:fs';

const text = (name) => String(field(name));
const renamed = (name, header) => text(name).replace(/.*/, header);

async function optionsOf(flags) {
  let options;
  const args = flags.match(/'[^']*'|\S+/g).map((arg) => arg.replace(/^'|'$/g, ''));
  await runCommand(
    'inspect',
    '',
    { usage: 'FILE', flags: READ_FLAGS, run: async (given) => void (options = await readOptionsFrom(given)) },
    args,
  );
  return options;
}

/** A hint that is whole is followed as it stands. Where it leaves a name to the user, the last entry fills that in. */
const REFUSED = [
  [
    'actions of unknown names',
    text('events-own-names.csv')
      .replaceAll('Product Viewed', 'Anzeige')
      .replaceAll('Product Clicked', 'Aufruf des Artikels'),
  ],
  ['a click of unknown name', text('events-own-names.csv').replaceAll('Product Clicked', 'open')],
  [
    'impressions beside a flag',
    renamed('totals.csv', 'query,doc_id,position,views,clicked').replace(
      /,(\d+),(\d+)$/gm,
      (_, a, b) => `,${a},${Math.min(1, b)}`,
    ),
    '',
    { results: 1500 },
  ],
  ['a click column named like an outcome', renamed('baseline.csv', 'search_id,query,doc_id,position,was viewed')],
  [
    'two columns that could be the document',
    text('baseline.csv').replace(
      /^(\w+,[^,]+,)(\w+)/gm,
      (_, before, id) => before + (id === 'doc_id' ? 'a,b' : `${id},x${id}`),
    ),
  ],
  [
    'totals without a known rank',
    renamed('totals.csv', 'query,doc_id,where,impressions,clicks'),
    '--rank-column where',
  ],
  [
    'totals without known clicks',
    renamed('totals.csv', 'query,doc_id,position,impressions,taps'),
    '--click-column taps',
  ],
  [
    'clicks with two columns that could be the rank',
    [
      text('two-tables.impressions.csv'),
      lines(
        'search_id,a,b',
        ...Array.from({ length: 30 }, (_, k) => `s${k + 1},${1 + ((k * k) % 3)},${1 + ((k * k) % 5)}`),
      ),
    ],
    '',
    { clicks: 30 },
  ],
];

test.each(REFUSED)(
  'the hint for %s leads to the log',
  async (_, contents, filledIn = '', counts = { results: 1500, clicks: 322 }) => {
    const { message } = await read(contents).then(
      () => expect.unreachable('It was not refused.'),
      (error) => error,
    );
    for (const flag of filledIn.match(/--[a-z-]+/g) ?? []) expect(message).toContain(flag);
    const { log } = await read(contents, await optionsOf(filledIn || /\((--[^)]*)\)/.exec(message)[1]));
    expect(statisticsOf(log)).toMatchObject(counts);
    expect(message).not.toContain('clicks alone');
  },
);

test.each([
  ['a click column of unknown name', renamed('baseline.csv', 'search_id,query,doc_id,position,was hit')],
  ['no known names', renamed('baseline.csv', 'a,b,c,d,e')],
  ['an id for each row', text('baseline.csv').replace(/^s\d+/gm, (_, at) => `r${at}`)],
  [
    'clicks without known names',
    [text('two-tables.impressions.csv'), renamed('two-tables.clicks.csv', 'ref,thing,at')],
  ],
])('a table with %s needs no hint, and its guess is marked', async (_, contents) => {
  const { log, report } = await read(contents);
  expect(statisticsOf(log)).toMatchObject({ sessions: 300, queries: 3, pairs: 15, clicks: 322 });
  expect(report).toHaveProperty(['guesses about the columns, to be checked']);
});

test("the hint for Lucene's numbers gives the clicks by rank", async () => {
  const [alarm] = (await read(field('ubi-internal-ids.jsonl'))).alarms;
  const { log, alarms } = await read(field('ubi-internal-ids.jsonl'), await optionsOf(/\((--[^)]*)\)/.exec(alarm)[1]));
  expect([statisticsOf(log).clicks, alarms]).toEqual([32, []]);
});

test('two tables that look alike are told apart by name', async () => {
  const contents = [
    lines('search_id,query,doc,rank', '1,q,a,1', '1,q,b,2'),
    lines('search_id,query,doc,rank', '1,q,a,1', '1,q,b,2').replace('1,q,a,1', '1,q,b,2'),
  ];
  await expect(read([contents[0], contents[0]])).rejects.toThrow('--click-files');
  expect((await read(contents, { clickFiles: ['2'] })).sessions).toEqual(['q: a b*']);
});

test('"a log of clicks alone" is said of clicks, and not of impressions', async () => {
  await expect(read(field('two-tables.clicks.csv'))).rejects.toThrow('A log of clicks alone');
  for (const name of ['impressions', 'searches'])
    await expect(read(field(`two-tables.${name}.csv`))).rejects.toThrow(/^(?!.*clicks alone).*Add the table of clicks/);
});

test.each([
  [
    renamed('baseline.csv', 'a,b,c,d,e'),
    { columns: { session: 'a', query: 'b', document: 'c', rank: 'd', click: 'e' }, foldQueries: true },
  ],
  [
    [text('two-tables.impressions.csv'), renamed('two-tables.clicks.csv', 'ref,thing,clicked_at')],
    { clickColumns: { session: 'ref', document: 'thing' } },
  ],
  [
    [
      text('two-tables.impressions.csv').replace(/^([^,]*),[^,]*/gm, '$1'),
      text('two-tables.searches.csv').replace(/,("|results).*/g, ''),
      text('two-tables.clicks.csv'),
    ],
    {},
  ],
  [text('newest-first-segments.csv'), { where: ['device=mobile'] }],
  ...[
    'events-own-names.csv',
    'totals-as-counts.csv',
    'totals.csv',
    'grid.csv',
    'paging.csv',
    'row-per-click.csv',
    'ga4-nested.jsonl',
    'mind-like.tsv',
  ].map((name) => [text(name), {}]),
])('a saved mapping reads the files as they were read: %#', async (contents, options) => {
  const first = await read(contents, options);
  const again = await read(
    contents,
    await withMapping(sourcesOf(writeMapping(options, first.table, first.actions))[0]),
  );
  expect([again.sessions, again.format, again.table.safe]).toEqual([first.sessions, first.format, true]);
});

test('a mapping of version 1 opens, a flag overrules it, and a newer or damaged one is refused', async () => {
  const saved = readFileSync(new URL('../fixtures/saved/mapping-1.json', import.meta.url), 'utf8');
  const readWith = async (mapping, given?) =>
    statisticsOf((await read(field('newest-first-segments.csv'), await withMapping(sourcesOf(mapping)[0], given))).log);
  expect(await readWith(saved)).toMatchObject({ sessions: 300, clicks: 322 });
  expect(await readWith(saved, { where: [] })).toMatchObject({ sessions: 330 });
  await expect(readWith(saved.replace('"version": 1', '"version": 2'))).rejects.toThrow('Update Click Lab');
  await expect(readWith(saved.slice(0, -20))).rejects.toThrow('damaged');
  await expect(readWith(saved.replace('"where"', '"were"'))).rejects.toThrow('"were" is no reading option');
});
