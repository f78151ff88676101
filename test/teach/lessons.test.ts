import { describe, expect, test } from 'vitest';
import { LESSONS } from '../../src/benches/click-models/teach/lessons/index.ts';

/** What each lesson says will be seen, before and after its task. Documents A to F are 0 to 5. */
const EFFECTS = {
  'click-rate'(before, after) {
    expect(before).toEqual({ byClickRate: 4, byModel: 4 });
    expect(after).toEqual({ byClickRate: 0, byModel: 4 });
  },
  cascade(before, after) {
    expect(before.severalInLog).toBe(0);
    expect(before.cm).toBeCloseTo(before.dcm, 2);
    expect(after.severalInLog).toBeGreaterThan(0.25);
    expect(after.severalInCm).toBe(0);
    expect(after.cm).toBeLessThan(after.dcm - 1);
  },
  'frozen-ranking'(before, after) {
    expect([before.unlinked, after.unlinked]).toEqual([5, 0]);
    expect(before.error).toBeGreaterThan(0.25);
    expect(after.error).toBeLessThan(0.08);
  },
  'good-ranker'(before, after) {
    expect(after.truth).toBeCloseTo(6 ** -0.5, 12);
    expect(Math.abs(before.byClickRate / before.truth - 1)).toBeLessThan(0.15);
    expect(after.byClickRate).toBeLessThan(0.4 * after.truth);
    expect(Math.abs(after.byMoves / after.truth - 1)).toBeLessThan(0.1);
  },
  feedback(before, after) {
    expect(after.truth).toBeCloseTo(6 ** -0.8, 12);
    expect(Math.abs(before.byAll / before.truth - 1)).toBeLessThan(0.15);
    expect(after.byAll).toBeGreaterThan(3 * after.truth);
    expect(Math.abs(after.byDay / after.truth - 1)).toBeLessThan(0.3);
  },
  satisfaction(before, after) {
    expect(before).toEqual({ mostAttractive: 0, mostRelevant: 0 });
    expect(after).toEqual({ mostAttractive: 0, mostRelevant: 1 });
  },
  em(before, after) {
    expect(after.logLikelihood).toBeGreaterThan(before.logLikelihood);
    expect(before.error).toBeGreaterThan(0.2);
    expect(after.error).toBeLessThan(0.04);
    // By Bayes' rule with the true parameters: (1/6 × 1/2) / (1 - 1/12).
    expect(Math.abs(after.guess - 1 / 11)).toBeLessThan(0.03);
  },
  async priors(before, after, run) {
    expect(after.error).toBeLessThan(before.error);
    expect(after.logLikelihood).toBeGreaterThan(before.logLikelihood + 0.05);
    expect(after.logLikelihood).toBeGreaterThan((await run(50)).logLikelihood);
  },
  async perplexity(before, after, run) {
    expect(before.perplexity).toBeCloseTo(2, 9);
    expect(after.perplexity).toBe(after.lowest);
    expect(after.perplexity).toBeCloseTo(1 / (0.2 ** 0.2 * 0.8 ** 0.8), 1);
    expect((await run(0.02)).perplexity).toBeGreaterThan(2);
  },
};

describe.each([1, 2])('with seed %d', (seed) => {
  test.each(LESSONS)('the effect of “$title” appears', async ({ id, run, slider }) => {
    const figuresAt = async (value) => (await run(value, seed)).figures;
    await EFFECTS[id](await figuresAt(slider.start), await figuresAt(slider.goal), figuresAt);
  });
});
