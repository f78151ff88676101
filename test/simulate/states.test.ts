import { expect, test } from 'vitest';
import { readLog } from '../../src/formats/read-log.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { logOf, sourceOf } from '../logs.ts';
import { byRank, prepared, rowsIn, simulated, textOf, THREE } from './lists.ts';

/** Four standard errors of a share of 10,000 sessions. */
const near = (values) => values.map((value) => ({ asymmetricMatch: (own) => Math.abs(own - value) < 0.02 }));
const ATTRACTION = [0.6, 0.4, 0.8];

// The chances of a look, by hand from each model's story and the stated defaults.
test.each([
  ['dctr', {}, [1, 1, 1]],
  ['pbm', {}, [1, 1 / 2, 1 / 3]],
  ['pbm', { positionBias: 2 }, [1, 1 / 4, 1 / 9]],
  ['pbm', { fixed: 'examination=0.9/0.2' }, [0.9, 0.2, 0.2]],
  // The latest click above rank 3 is at rank 2, at rank 1, or nowhere.
  ['ubm', {}, [1, 0.6 + 0.4 / 2, 0.8 * 0.4 + (0.6 * 0.6) / 2 + (0.4 * 0.8) / 3]],
  ['cm', {}, [1, 0.4, 0.4 * 0.6]],
  ['dcm', {}, [1, 0.4 + 0.6 * 0.6, 0.76 * (0.6 + 0.4 * 0.6)]],
  ['ccm', {}, [1, 0.4 * 0.9 + 0.6 * (0.4 * 0.6 + 0.6 * 0.2), 0.576 * (0.6 * 0.9 + 0.4 * (0.6 * 0.6 + 0.4 * 0.2))]],
  ['sdbn', {}, [1, 0.7, 0.7 * 0.9]],
  ['dbn', {}, [1, 0.9 * 0.7, 0.63 * 0.9 * 0.9]],
  ['dbn', { fixed: 'continuation=0.5' }, [1, 0.5 * 0.7, 0.35 * 0.5 * 0.9]],
  ['dctr+cm+sdbn', {}, [1, (1 + 0.4 + 0.7) / 3, (1 + 0.24 + 0.63) / 3]],
])('the states of %s with %j come as often as its story says', async (model, options, examination) => {
  const rows = await simulated(THREE, { model, sessions: 10_000, ...options });
  expect(byRank(rows, 'hidden_examined')).toEqual(near(examination));
  expect(byRank(rows, 'hidden_attracted')).toEqual(near(ATTRACTION));
  expect(byRank(rows, 'click')).toEqual(near(examination.map((look, k) => look * ATTRACTION[k])));
  expect(rows.filter((row) => Number(row.click) !== row.hidden_examined * row.hidden_attracted)).toEqual([]);
});

test('only a click satisfies, as often as its result does, and then nothing more is examined', async () => {
  const rows = await simulated(THREE, { model: 'sdbn', sessions: 20_000 });
  const [skipped, clicked] = ['0', '1'].map((own) => rows.filter(({ click }) => click === own));
  expect(byRank(skipped, 'hidden_satisfied')).toEqual([0, 0, 0]);
  const inOrder = clicked.toSorted((a, b) => a.rank - b.rank);
  expect(byRank(inOrder, 'hidden_satisfied')).toEqual(near([0.5, 0.25, 0.75]));
  expect(rows.some((row, i) => row.rank > 1 && +rows[i - 1].hidden_satisfied && +row.hidden_examined)).toBe(false);
});

test('a mixture names the user that was drawn, and only one who can be satisfied has that state', async () => {
  const rows = await simulated(THREE, { model: 'pbm+sdbn', fixed: 'mixture=0.7/0.3', sessions: 20_000 });
  const [glancing, reading] = ['PBM user', 'SDBN user'].map((name) => rows.filter((row) => row.hidden_user === name));
  expect([glancing.length / rows.length, reading.length / rows.length]).toEqual(near([0.7, 0.3]));
  expect(byRank(glancing, 'hidden_examined')).toEqual(near([1, 1 / 2, 1 / 3]));
  expect(byRank(reading, 'hidden_examined')).toEqual(near([1, 0.7, 0.63]));
  expect(new Set(glancing.map((row) => row.hidden_satisfied))).toEqual(new Set(['']));
  expect(textOf(await prepared(THREE, { model: 'pbm' }), 'states')).toMatch(
    /^session,query,document,rank,click,hidden_examined,hidden_attracted\n/,
  );
});

test.each([
  ['dbn-ia', {}],
  ['pbm+dbn', { features: true }],
  ['sdbn-p', { depth: 12 }],
])('a file with the states of %s reads back as the log without them', async (model, more) => {
  const { log, truth } = makeWorld({ model, sessions: 200, queries: 5, ...more });
  const [plain, states] = ['csv', 'states'].map((to) => textOf({ fitted: truth, lists: log, run: { seed: 3 } }, to));
  const [without, withStates] = await Promise.all([plain, states].map((text) => readLog({ files: [sourceOf(text)] })));
  expect(withStates.log).toEqual(without.log);
  expect(withStates.table.safe).toBe(true);
  expect(rowsIn(states).every((row) => Number(row.click) === row.hidden_examined * row.hidden_attracted)).toBe(true);
});

test('states stay with their results in lists of unequal length', async () => {
  const rows = await simulated('query,document,attraction\nq,a,1\nr,b,0\nr,c,1\nr,d,0\ns,e,0\ns,f,1\n', {
    model: 'cm',
  });
  const seen = new Set(rows.map((row) => row.document + row.hidden_examined + row.hidden_attracted));
  expect([...seen]).toEqual(['a11', 'b10', 'c11', 'd00', 'e10', 'f11']);
});

test('a log’s lists are simulated as often as it shows them', async () => {
  const lists = logOf(['ab', '00', { count: 30 }], ['ba', '00', { count: 10 }]);
  const { fitted } = await prepared(THREE);
  const tops = (sessions) =>
    rowsIn(textOf({ fitted, lists, run: { seed: 1, sessions } }, 'csv')).filter(
      ({ rank, document }) => rank === '1' && document === 'a',
    ).length;
  expect([tops(null), tops(80)]).toEqual([30, 60]);
});
