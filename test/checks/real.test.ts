import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { positionBias, readLog } from '../../src/library/index.ts';
import { hasShared, NO_SHARED, shared } from '../shared.ts';
import { found } from './statuses.ts';

// The values at rank 10 are those of the plain estimator before there were checks.
test.skipIf(!hasShared).each([
  ['clara2', 0.09527],
  ['yandex', 0.24066],
])(hasShared ? '%s keeps its curve' : NO_SHARED, async (name, last) => {
  const bias = positionBias(await readLog(readFileSync(shared(`data/clicks/${name}.train.tsv`))));
  expect([bias.reliable, found(bias), bias.examination[9].value]).toEqual([true, {}, expect.closeTo(last, 4)]);
});
