import fc from 'fast-check';
import { expect, test } from 'vitest';
import { positionBiasOf } from '../../src/evaluate/bias/bias.ts';
import { intervalOf, pairEstimator } from '../../src/evaluate/relevance.ts';
import { fitModel } from '../../src/fit/fit.ts';
import { buildLog } from '../../src/log/builder.ts';
import { parseModel } from '../../src/models/parse.ts';
import { range } from '../../src/util/math.ts';
import { whole } from '../logs.ts';

const result = fc.record({
  document: fc.constantFrom(...'abcde'),
  gap: fc.constantFrom(1, 1, 1, 2, 15),
  click: fc.boolean(),
});
const session = fc.record({
  query: fc.constantFrom('p', 'q', 'r'),
  results: fc.array(result, { minLength: 1, maxLength: 4 }),
  count: fc.constantFrom(1, 1, 7, 1000, 1e9),
  intent: fc.constantFrom(0, 0.5),
});
/** Tiny logs with huge counts, gaps, repeated documents, and perhaps every result clicked or none. */
const logs = fc
  .tuple(fc.array(session, { minLength: 1, maxLength: 8 }), fc.constantFrom(null, null, true, false))
  .map(([sessions, all]) =>
    whole(
      buildLog(
        sessions.map(({ results, ...rest }) => {
          let rank = -1;
          return {
            ...rest,
            documents: results.map(({ document }) => document),
            ranks: results.map(({ gap }) => (rank += gap)),
            clicks: results.map(({ click }) => Number(all ?? click)),
          };
        }),
      ),
    ),
  );
const RUNS = { seed: 1, numRuns: 100 };

test.each([
  'pbm',
  'ubm',
  'cm',
  'ccm',
  'dbn',
  'eb-ubm-ia',
  'sdbn-p',
  'pbm+dbn',
  'dbn:satisfaction=hashed',
  'pbm:examination=pair',
])('%s gives probabilities and intervals on any log', (id) =>
  fc.assert(
    fc.asyncProperty(logs, async (log) => {
      const { fitted } = await fitModel(parseModel(id, { pageSize: 2 }), log);
      expect(fitted.tables.flatMap(({ values }) => [...values]).filter((p) => !(p > 0 && p <= 1))).toEqual([]);
      const estimate = pairEstimator(fitted, log);
      for (const { relevance } of range(log.vocabulary.pairs).map(estimate)) {
        const { value, low, high } = intervalOf(relevance);
        expect(
          [low <= value && value <= high, relevance.ownShare >= 0 && relevance.ownShare <= 1],
          JSON.stringify(relevance),
        ).toEqual([true, true]);
      }
    }),
    RUNS,
  ),
);

test('position bias is positive and inside its interval, or not identified, or not reliable, on any log', () =>
  fc.assert(
    fc.property(logs, (log) => {
      const { examination, reliable } = positionBiasOf({ train: log, test: log });
      const isSound = ({ value, low, high }) =>
        value === null ||
        (reliable
          ? 0 < low && low <= value && value <= high && high < Infinity
          : value > 0 && low === null && high === null);
      expect(examination.filter((point) => !isSound(point))).toEqual([]);
    }),
    { ...RUNS, numRuns: 10 * RUNS.numRuns },
  ));
