import { expect, test } from 'vitest';
import { fitModel } from '../../src/fit/fit.ts';
import { parseModel } from '../../src/models/parse.ts';
import { makeWorld } from '../../src/simulate/world.ts';
import { whole } from '../logs.ts';

test.each(['ranker', 'shared'])(
  'with the %s prior, fits that overlap or follow leave each other alone',
  async (prior) => {
    const train = whole(makeWorld({ sessions: 1500, queries: 60 }).log);
    const fit = async (id) => (await fitModel(parseModel(id), train, { prior })).fitted.tables;
    const ids = ['dbn', 'ubm', 'ccm'];
    const [alone, copies] = [[], []];
    for (const id of ids) {
      alone.push(await fit(id));
      copies.push(alone.at(-1).map(({ values }) => [...values]));
    }
    expect(await Promise.all(ids.map(fit))).toEqual(alone);
    expect(alone.map((tables) => tables.map(({ values }) => [...values]))).toEqual(copies);
  },
);
