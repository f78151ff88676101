// Single sessions are checked against enumeration. A log goes through the kernels in blocks, windows and twin rows.
import { expect, test } from 'vitest';
import { buildLog } from '../../src/log/builder.ts';
import { range } from '../../src/util/math.ts';
import { mix, seeded } from '../../src/util/random.ts';
import { fittedWith, passOver } from './cases.ts';

const DEPTH = 19;
const random = seeded(5);
const sessions = range(900).flatMap((query) =>
  range(1 + (query % 3)).map((turn) => ({
    query: `q${query}`,
    documents: range(DEPTH).map((k) => `d${(k + 7 * turn) % DEPTH}`),
    clicks: range(DEPTH).map((k) => [0, 2, 17].includes(k) && random() < 0.4),
    vertical: range(DEPTH).map((k) => k === query % 5),
    count: 1 + Number(random() < 0.3),
    intent: 0.25,
  })),
);

/** The counts by table and entry, where a pair is known by its hash. */
function passed(id, some) {
  const log = buildLog(some);
  const keyOf = ({ by }, entry) => (by === 'pair' ? log.vocabulary.pairHash[entry] : entry);
  const { fitted } = fittedWith(id, log, (table, entry) => {
    const share = (mix(table.name.length, keyOf(table, entry)) >>> 0) / 2 ** 32;
    // Whoever is surely satisfied rules out later clicks, in one twin and not in the other.
    return id === 'sdbn' && table.name === 'satisfaction' && share < 0.3 ? 1 : 0.05 + 0.9 * share;
  });
  const { layout, counts, logLikelihood } = passOver(fitted, log);
  const sums = layout.segments.flatMap(({ table, offset, size }) =>
    range(2 * size).map((at) => [`${table.name} ${keyOf(table, at >> 1)} ${at % 2}`, counts[2 * offset + at]]),
  );
  return [['log-likelihood', logLikelihood], ...sums.filter(([, sum]) => sum)];
}

test.each(['ubm', 'eb-ubm', 'sdbn', 'ccm', 'chain:afterSkip=rank', 'pbm+dbn'])(
  'a pass of %s over a log is the sum of those over its sessions',
  (id) => {
    const [differences, expected] = [new Map(), new Map()];
    for (const [key, sum] of sessions.flatMap((session) => passed(id, [session])))
      expected.set(key, (expected.get(key) ?? 0) + sum);
    expected.forEach((sum, key) => differences.set(key, sum));
    for (const [key, sum] of passed(id, sessions)) differences.set(key, (differences.get(key) ?? 0) - sum);
    expect(expected.size).toBeGreaterThan(2000);
    expect([...differences].filter(([, difference]) => !(Math.abs(difference) < 1e-7)).slice(0, 3)).toEqual([]);
  },
);
