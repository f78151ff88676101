import { describe, expect, test } from 'vitest';
import { timeOf } from '../../src/formats/tables/dates.ts';
import { DEFAULT_SETTINGS } from '../../src/benches/click-models/settings.ts';
import { splitLog } from '../../src/log/split.ts';
import { statisticsOf } from '../../src/log/statistics.ts';
import { fixture, lines, read } from './read.ts';

const MOMENT = Date.UTC(2025, 2, 14, 15, 9, 26);

test.each([
  '2025-03-14T15:09:26Z',
  '2025-03-14 15:09:26',
  '2025-03-14 15:09:26.000000 UTC',
  '2025-03-14 16:09:26+01',
  '2025-03-14T10:39:26-04:30',
  '2025-03-14 07:09:26.000 -0800',
  '2025-03-14 08:09:26 PDT',
  '2025/03/14 15:09:26',
  '20250314T150926Z',
  '20250314150926',
  '3/14/2025 3:09:26 PM',
  '14-Mar-25 15:09:26',
  'Fri, 14 Mar 2025 15:09:26 GMT',
  'March 14, 2025 at 3:09:26 p.m.',
  'Mar 14, 2025 @ 15:09:26.000',
  '14/Mar/2025:08:09:26 -0700',
  ...[1e-3, 1, 1e3].map((unit) => String(MOMENT * unit)),
  `${MOMENT}000000`,
])('%s is read as a time', (text) => expect(timeOf(text)).toBe(MOMENT));

test.each(['2025-02-30', '14/14/2025', '2025-03-14 25:00', 'yesterday', '', '10:30'])('%j is no time', (text) => {
  expect(timeOf(text)).toBeNaN();
});

const table = (...times) =>
  lines(
    'time,device,version,query,results,clicks',
    ...times.map((time, k) => `${time},${['Phone', 'desk', 'tablet'][k % 3]},${k % 2}.0,q${k},a|b,0|1`),
  );
const queriesOf = async (content, options?) =>
  (await read(content, options)).sessions.map((session) => session.split(':')[0]).join(' ');

describe('a filter', () => {
  const LOG = table('2025-03-01 23:59', '2025-03-02 00:00', '2025-03-03 23:59:59', '2025-03-04 00:00');

  test.each([
    [{ since: '2025-03-02' }, 'q1 q2 q3'],
    [{ until: '2025-03-03' }, 'q0 q1 q2'],
    [{ until: '2025-03-02T00:00' }, 'q0 q1'],
    [{ where: ['DEVICE=phone'] }, 'q0 q3'],
    [{ where: ['device=desk', 'device=tablet'] }, 'q1 q2'],
    [{ where: ['device!=desk', 'version=1'] }, 'q3'],
    [{ where: ['query=q2'] }, 'q2'],
  ])('%j keeps %s', async (options, expected) => expect(await queriesOf(LOG, options)).toBe(expected));

  test('leaves each session its own time and columns', async () => {
    const { context } = (await read(LOG, { where: ['device!=phone'] })).log;
    const [{ values, code }] = context.columns;
    expect([...context.time]).toEqual([Date.UTC(2025, 2, 2), Date.UTC(2025, 2, 3, 23, 59, 59)]);
    expect([...code].map((at) => values[at])).toEqual(['desk', 'tablet']);
  });

  test.each([
    [LOG, { where: ['device=tv'] }, 'The column has "Phone", "desk", "tablet"'],
    [LOG, { where: ['colour=red'] }, 'no column "colour"'],
    [LOG, { where: ['version>1'] }, 'COLUMN=VALUE'],
    [LOG, { since: '2026-01-01' }, 'runs from 2025-03-01 23:59 until 2025-03-04 00:00'],
    [LOG, { since: '3/4/2025' }, 'day first or month first'],
    [LOG, { since: 'March' }, 'is no date'],
    [fixture('clickmodels.tsv'), { since: '2025-01-01' }, 'no times'],
    [fixture('clickmodels.tsv'), { where: ['device=tv'] }, 'no column "device"'],
  ])('that cannot be met is refused: %#', async (content, options, message) => {
    await expect(read(content, options)).rejects.toThrow(message);
  });
});

describe('day and month', () => {
  const UNCLEAR = table('01/03/2025', '02/01/2025');
  const splitting = async (options?) =>
    splitLog((await read(UNCLEAR, options)).log, { ...DEFAULT_SETTINGS, split: 'order' });

  test('are settled by one date, however far down', async () => {
    const content = table(...Array(1500).fill('01/03/2025'), '13/03/2025');
    expect((await read(content)).log.context.time[0]).toBe(Date.UTC(2025, 2, 1));
  });

  test('are asked for where they matter', async () => {
    expect((await read(UNCLEAR)).table).toMatchObject({ safe: false, asksDateOrder: true });
    await expect(read(UNCLEAR, { since: '2025-02-01' })).rejects.toThrow('--date-order');
    await expect(splitting()).rejects.toThrow('day first or month first');
    expect(await queriesOf(UNCLEAR, { since: '2025-02-01', dateOrder: 'dmy' })).toBe('q0');
    expect(await queriesOf(UNCLEAR, { since: '2025-02-01', dateOrder: 'mdy' })).toBe('q1');
    expect([...(await splitting({ dateOrder: 'dmy' })).test.query]).toEqual([0]);
  });
});

test('totals are held out by whole days', async () => {
  const rows = [1, 2, 3].flatMap((day) => [`2025-03-0${day},q,a,1,100,${10 * day}`, `2025-03-0${day},q,b,2,100,5`]);
  const { log } = await read(lines('date,query,doc,rank,impressions,clicks', ...rows));
  expect(statisticsOf(splitLog(log, { ...DEFAULT_SETTINGS, split: 'time' }).test)).toMatchObject({
    results: 200,
    clicks: 35,
  });
});

test('folding merges case, spacing and Unicode forms, in labels too', async () => {
  const spellings = ['Café  Noir', 'cafe\u0301\u00a0noir', 'ＣＡＦÉ noir\u200b', 'cafe noir'];
  const log = lines('query,results,clicks', ...spellings.map((query) => `${query},a|b,0|1`));
  expect((await read(log)).foldable).toBe(2);
  const folded = await read(log, { foldQueries: true, labels: lines('query,doc,grade', 'CAFÉ NOIR,a,2') });
  expect([new Set(folded.sessions), folded.labels.matched]).toEqual([
    new Set(['café noir: a b*', 'cafe noir: a b*']),
    1,
  ]);
});
