import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cpuBackend } from '../../src/engine/cpu/backend.ts';
import { predictor } from '../../src/engine/predictor.ts';
import { problemOf } from '../../src/engine/problem.ts';
import { scoreModel } from '../../src/evaluate/score.ts';
import { buildLog } from '../../src/log/builder.ts';
import { simulator } from '../../src/simulate/users.ts';
import { logit, range, sigmoid, sum } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { check, fittedWith, lists, MODEL_IDS, passOver, randomCase, sessionOf } from './cases.ts';
import { enumerate } from './oracle.ts';

const near = (found, expected, tolerance = 1e-9) => {
  if (!(Math.abs(found - expected) <= tolerance)) throw new Error(`expected ${expected}, found ${found}`);
};

function randomLog(list, sessions = 12) {
  const random = seeded(list.seed, 1);
  return buildLog(range(sessions).map(() => sessionOf(list, list.results.map(() => Number(random() < 0.3)).join(''))));
}

describe.each(MODEL_IDS)('%s', (id) => {
  test('likelihoods, posteriors, counts and predictions equal those of enumeration', () => {
    check(
      fc.property(lists(), (list) => {
        const { fitted, values, results } = randomCase(id, list);
        const patterns = enumerate(fitted.model, values, results, list.intent);
        const chanceOf = (keep) => sum([...patterns].map(([clicks, { chance }]) => (keep(clicks) ? chance : 0)));
        let total = 0;
        for (const [clicks, expected] of patterns) {
          const log = buildLog([sessionOf(list, clicks)]);
          const { logLikelihood, counts, layout } = passOver(fitted, log);
          near(logLikelihood, Math.log(expected.chance));
          total += Math.exp(logLikelihood);
          layout.segments.forEach(({ offset, size }, table) => {
            for (const entry of range(size)) {
              const [trials, successes] = expected.counts.get(`${table} ${entry}`) ?? [0, 0];
              near(counts[2 * (offset + entry)], trials);
              near(counts[2 * (offset + entry) + 1], successes);
            }
          });
          const { conditional, unconditional, posterior } = predictor(fitted, log)(0);
          results.forEach((_, k) => {
            const above = clicks.slice(0, k);
            near(posterior[k], expected.examined[k]);
            near(
              unconditional[k],
              chanceOf((other) => other[k] === '1'),
            );
            near(
              conditional[k],
              chanceOf((other) => other.startsWith(`${above}1`)) / chanceOf((other) => other.startsWith(above)),
            );
          });
        }
        expect(total).toBeCloseTo(1, 9);
      }),
    );
  });

  test('successes - trials × p is the gradient that finite differences give', () => {
    check(
      fc.property(lists(), (list) => {
        const log = randomLog(list);
        const random = seeded(list.seed);
        const { layout, vector, counts, pass } = passOver(fittedWith(id, log, () => 0.05 + 0.9 * random()).fitted, log);
        for (let slot = layout.constants.length; slot < layout.size; slot++) {
          const at = (step) => pass(vector.with(slot, sigmoid(logit(vector[slot]) + step)), null);
          near(counts[2 * slot + 1] - counts[2 * slot] * vector[slot], (at(1e-5) - at(-1e-5)) / 2e-5, 1e-6);
        }
      }),
      4,
    );
  });

  test('with a fixed prior, an EM step never lowers likelihood plus log prior', () => {
    check(
      fc.property(lists(), (list) => {
        const log = randomLog(list);
        const random = seeded(list.seed);
        const { layout, vector, pass } = passOver(fittedWith(id, log, () => 0.05 + 0.9 * random()).fitted, log);
        const objective = (p) =>
          pass(p, null) +
          sum(p.slice(layout.constants.length).map((value) => 5 * (0.2 * Math.log(value) + 0.8 * Math.log(1 - value))));
        const stepper = cpuBackend.stepper(problemOf(layout, log));
        range(8).reduce((before) => {
          const after = stepper.step(
            before,
            layout.segments.map(() => ({ mean: 0.2, strength: 5 })),
          );
          expect(objective(after)).toBeGreaterThanOrEqual(objective(before) - 1e-10);
          return after;
        }, vector);
      }),
      4,
    );
  });

  test('simulated clicks and examinations come as often as enumeration says', () => {
    check(
      fc.property(lists(4), (list) => {
        const { fitted, values, results, log } = randomCase(id, list);
        const [simulate, random, draws] = [simulator(fitted, log), seeded(list.seed), 10_000];
        const seen = new Map();
        const examined = results.map(() => 0);
        for (let draw = 0; draw < draws; draw++) {
          const visit = simulate(0, random);
          const clicks = visit.clicked.subarray(0, results.length).join('');
          seen.set(clicks, (seen.get(clicks) ?? 0) + 1);
          results.forEach((_, k) => (examined[k] += visit.examined[k]));
        }
        const patterns = enumerate(fitted.model, values, results, list.intent);
        // Four standard errors at the most.
        for (const [clicks, { chance }] of patterns) near((seen.get(clicks) ?? 0) / draws, chance, 0.02);
        results.forEach((_, k) =>
          near(
            examined[k] / draws,
            sum([...patterns.values()].map((pattern) => pattern.chance * pattern.examined[k])),
            0.02,
          ),
        );
        expect([...seen.keys()].filter((clicks) => !patterns.has(clicks))).toEqual([]);
      }),
      3,
    );
  });

  test('a session with count 3 equals three copies', () => {
    check(
      fc.property(lists(), (list) => {
        const { fitted } = randomCase(id, list);
        const [weighted, copied] = [[sessionOf(list, '010100', 3)], range(3).map(() => sessionOf(list, '010100'))].map(
          buildLog,
        );
        const [a, b] = [weighted, copied].map((log) => passOver(fitted, log));
        near(a.logLikelihood, b.logLikelihood);
        // A network has an entry per result, so there only the totals compare.
        if (id === 'two-tower') near(sum(a.counts), sum(b.counts));
        else a.counts.forEach((count, i) => near(count, b.counts[i]));
        expect(scoreModel(fitted, weighted).perplexity).toBeCloseTo(scoreModel(fitted, copied).perplexity, 9);
      }),
      4,
    );
  });

  test('results stay finite for logits of ±30 and lists of 100', () => {
    for (const [seed, high, clickRate] of [
      [1, 1, 0],
      [2, 0, 1],
      [3, 0.5, 0.3],
      [4, 0.5, 0.02],
      [5, 1, 0.5],
      [6, 0, 0],
    ]) {
      const random = seeded(seed);
      const list = { results: range(100).map((k) => ({ document: k, gap: 0, vertical: k % 7 === 0 })), intent: 0.5 };
      const log = buildLog([
        sessionOf(
          list,
          range(100)
            .map(() => Number(random() < clickRate))
            .join(''),
        ),
      ]);
      const { fitted } = fittedWith(id, log, () => sigmoid(random() < high ? 30 : -30));
      const { logLikelihood, counts } = passOver(fitted, log);
      const score = scoreModel(fitted, log);
      const figures = [
        logLikelihood,
        ...counts,
        score.logLikelihood,
        score.perplexity,
        ...predictor(fitted, log)(0).posterior,
      ];
      expect(figures.filter((figure) => !Number.isFinite(figure))).toEqual([]);
    }
  });
});

test('a likelihood far below the smallest double is still right', () => {
  const documents = range(100).map(String);
  const log = buildLog([{ query: 'q', documents, clicks: [] }]);
  for (const id of ['sdbn', 'dctr']) {
    expect(passOver(fittedWith(id, log, () => 1 - 2 ** -40).fitted, log).logLikelihood).toBeCloseTo(
      -4000 * Math.LN2,
      6,
    );
  }
});

test('no prediction of a mixture depends on a click at its own rank or below', () => {
  check(
    fc.property(lists(), fc.nat(5), fc.nat(63), fc.nat(63), (list, cut, first, second) => {
      const { fitted } = randomCase('pbm+dbn', list);
      const [a, b] = [first, second].map((bits) => bits.toString(2).padStart(6, '0'));
      const upToCut = (clicks) => [
        ...predictor(fitted, buildLog([sessionOf(list, clicks)]))(0).conditional.subarray(0, cut + 1),
      ];
      expect(upToCut(a.slice(0, cut) + b.slice(cut))).toEqual(upToCut(a));
    }),
    100,
  );
});
