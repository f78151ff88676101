import { expect, test } from 'vitest';
import { positionBias, readLog, segments } from '../../src/library/index.ts';
import { example } from './shop.ts';

test('each device of the simulated shop has its own true curve within its interval', async () => {
  const report = await segments(await readLog(example('searches.csv.gz')), 'device');
  expect(report.segments.map(({ name, recommended }) => [name, recommended])).toEqual([
    ['mobile', 'pbm'],
    ['desktop', 'pbm'],
  ]);
  report.segments.forEach(({ examination: [, , , , { low, high }] }, at) => {
    const [own, other] = [5 ** -1.2, 5 ** -0.8].toSorted((a, b) => (at ? b - a : a - b));
    expect([low < own && own < high, low < other && other < high]).toEqual([true, false]);
  });
});

test('a segment’s click rate counts a session with two clicks once', async () => {
  const rows = ['11', '10', '00', '00'].flatMap((clicks, at) =>
    [...clicks].map((click, k) => `${at},q,d${k},${k + 1},${click},mobile\n`),
  );
  const log = await readLog(`search_id,query,doc_id,position,clicked,device\n${rows.join('')}`, { keep: ['device'] });
  const [{ clickRate, clicksPerSession }] = (await segments(log, 'device')).segments;
  expect([clickRate.value, clicksPerSession.value]).toEqual([2 / 4, 3 / 4]);
});

test('days and weeks are those of UTC, and weeks begin on Monday', async () => {
  // 9 March 2025 was a Sunday. The last of these is on Monday in its own zone only.
  const times = [
    ['2025-03-09T12:00Z', 1, 10],
    ['2025-03-09T13:00Z', 0, 90],
    ['2025-03-10T00:00Z', 1, 5],
    ['2025-03-16T23:59Z', 0, 5],
    ['2025-03-17T00:30+01:00', 0, 10],
    ['', 1, 7],
  ];
  const log = await readLog(
    `search_id,query,doc_id,position,time,clicked,count\n${times.map((cells, at) => `${at},q,a,1,${cells}\n`).join('')}`,
  );
  const weeks = await segments(log, 'week');
  expect(weeks.segments.map(({ name, sessions, clicks }) => [name, sessions, clicks])).toEqual([
    ['2025-03-03', 100, 10],
    ['2025-03-10', 20, 5],
  ]);
  // Wilson's interval for 10 of 100, from tables.
  expect(weeks.segments[0].clickRate).toEqual({
    value: 0.1,
    low: expect.closeTo(0.0552, 2),
    high: expect.closeTo(0.1744, 2),
  });
  expect(weeks.warnings).toEqual(['7 sessions without a time belong to no week.']);
  expect(positionBias(log, { by: 'day' }).segments.map(({ name }) => name)).toEqual([
    '2025-03-09',
    '2025-03-10',
    '2025-03-16',
  ]);
  await expect(segments(await readLog('query,doc_id,position,clicked\nq,a,1,1\nq,b,2,0\n'), 'day')).rejects.toThrow(
    'no times',
  );
});

test('a grid’s examination comes by row and column, for each width apart', async () => {
  // Every document stands once in every cell, and has an attraction of 1, so the clicks in 8 showings are 8 × its look.
  const grids = {
    2: [
      [8, 6],
      [4, 1],
    ],
    3: [[8, 4, 2]],
  };
  const rows = Object.entries(grids).flatMap(([width, looks]) => {
    const cells = looks.flatMap((line, row) => line.map((look, column) => ({ look, row, column })));
    return cells.flatMap((_, shift) =>
      [0, 1, 2, 3, 4, 5, 6, 7].flatMap((showing) =>
        cells.map(
          ({ look, row, column }, at) =>
            `${width}-${shift}-${showing},q${width},d${(at + shift) % cells.length},${row + 1},${column + 1},${+(showing < look)}\n`,
        ),
      ),
    );
  });
  const log = await readLog(`search_id,query,doc_id,row,column,clicked\n${rows.join('')}`);
  const eighths = ({ grids: found }) =>
    Object.fromEntries(
      found.map(({ columns, examination }) => [
        columns,
        examination.map((line) => line.map(({ value }) => Math.round(8 * value))),
      ]),
    );
  expect(eighths(positionBias(log))).toEqual(grids);
  expect(positionBias(log, { gridColumns: 4 }).grids.map(({ columns, sessions }) => [columns, sessions])).toEqual([
    [4, 56],
  ]);
});
