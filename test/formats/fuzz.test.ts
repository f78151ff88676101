import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { FORMATS } from '../../src/formats/options.ts';
import { InputError } from '../../src/util/errors.ts';
import { fixture, FIXTURES, read } from './read.ts';

const RUNS = Number(process.env.FUZZ_RUNS ?? 120);
const TOKENS = [
  ...'\t\n\r,;"\'[]{}:\\ 0-é\0',
  'null',
  '1e999',
  '99999',
  '[]',
  '{}',
  '"__proto__"',
  'true',
  '\tQ\t',
  '""',
];

async function expectLogOrClearError(bytes, options?) {
  const outcome = await read(bytes, options).catch((error) => error);
  if (outcome instanceof InputError) return void expect(outcome.message).not.toMatch(/\[object |^$/);
  if (!outcome.log) throw outcome;
  const { rows, start, rank, pair, query, count, vocabulary, features } = outcome.log;
  let isSound = rows > 0 && features.length === pair.length * vocabulary.featureNames.length;
  for (let row = 0; row < rows; row++) {
    isSound &&= start[row] < start[row + 1] && count[row] >= 1;
    for (let i = start[row]; i < start[row + 1]; i++) {
      isSound &&= (i === start[row] || rank[i] > rank[i - 1]) && rank[i] < vocabulary.depth;
      isSound &&= pair[i] >= vocabulary.firstPair[query[row]] && pair[i] < vocabulary.firstPair[query[row] + 1];
    }
  }
  expect(isSound).toBe(true);
}

test('any bytes give a sound log or a clear error, in any format', async () => {
  const text = fc.array(fc.constantFrom(...TOKENS), { size: 'medium' }).map((parts) => parts.join(''));
  const format = fc.constantFrom(undefined, ...Object.keys(FORMATS));
  const property = fc.asyncProperty(fc.oneof(fc.uint8Array(), text), format, (bytes, id) =>
    expectLogOrClearError(bytes, { format: id }),
  );
  await fc.assert(property, { seed: 3, numRuns: 5 * RUNS });
});

test.each([...readdirSync(FIXTURES), 'gzip'])('a damaged %s gives a sound log or a clear error', async (name) => {
  const original = name === 'gzip' ? gzipSync(fixture('results.csv')) : fixture(name);
  const edit = fc.tuple(fc.noBias(fc.nat(original.length)), fc.nat(8), fc.constantFrom('', ...TOKENS), fc.boolean());
  const property = fc.asyncProperty(fc.array(edit, { minLength: 1, maxLength: 4 }), (edits) => {
    const damaged = edits.reduce((bytes, [at, cut, token, overwrites]) => {
      const added = Buffer.from(token);
      return Buffer.concat([bytes.subarray(0, at), added, bytes.subarray(at + (overwrites ? added.length : cut))]);
    }, original);
    return expectLogOrClearError(damaged);
  });
  await fc.assert(property, { seed: 4, numRuns: RUNS });
});
