import { describe, expect, it } from 'vitest';
import { ipw } from '../../src/benches/rankers/algorithms/ipw.ts';
import { hasClick } from '../../src/benches/rankers/impression.ts';
import { rankTop } from '../../src/benches/rankers/ordering.ts';
import { randomizedExamination, trueExamination } from '../../src/benches/rankers/propensities.ts';
import { attractionOf, USERS } from '../../src/benches/rankers/users.ts';
import { mean, range, sum } from '../../src/util/math.ts';
import { seeded } from '../../src/util/random.ts';
import { ALPHA, datasetOf, expectClose, gradientOf, THETA, trafficOf, worldOf } from './helpers.ts';

const GRADES = [0, 4, 2, 1, 3, 0, 4, 2, 3, 4, 1, 2];
const data = datasetOf([GRADES]);
const alpha = GRADES.map((grade) => ALPHA[grade]);
const DRAWS = 100_000;

function clicksOf(settings, user = undefined) {
  const traffic = trafficOf(data, settings, 'offline', user);
  return range(DRAWS).map(() => [...traffic.impression().clicks]);
}
const ratesOf = (lists) => lists[0].map((_, k) => mean(lists.map((clicks) => clicks[k])));

function oracleWeights(list) {
  gradientOf(ipw({ loss: 'softmax', maxWeight: null }).loss, [list], GRADES);
  return [...list.weights];
}

describe('simulated users', () => {
  it('click the five grades with the chances 0.10, 0.16, 0.28, 0.52 and 1', () => {
    expectClose(attractionOf(Float32Array.of(0, 1, 2, 3, 4), 4, 0.1, 1), ALPHA);
  });

  it('click at theta * alpha under PBM, with the last theta past rank 10', () => {
    const expected = alpha.map((own, k) => own * THETA[Math.min(k, 9)]);
    expectClose(ratesOf(clicksOf({ depth: 12 })), expected, 0.005);
  });

  it.each(['pbm', 'ubm'])('have no position bias under %s when eta is 0', (user) => {
    expectClose(ratesOf(clicksOf({ user, bias: 0 })), alpha.slice(0, 10), 0.005);
  });

  it('never click twice under the cascade model, and stop at the first attractive result', () => {
    const lists = clicksOf({ user: 'cascade', depth: 3, bias: 3 });
    expect(lists.every((clicks) => sum(clicks) <= 1)).toBe(true);
    expectClose(ratesOf(lists), [0.1, 0.9, 0], 0.005);
  });

  it('look by the distance to the latest click under UBM', () => {
    const lists = clicksOf({ user: 'ubm' });
    const fourth = (above) => mean(lists.filter((c) => c.slice(1, 3).join() === above).map((c) => c[3])) / 0.16;
    expectClose([fourth('1,1'), fourth('1,0')], [1, 0.77], 0.04);
  });

  it('grow more biased every 1,000 steps with drift', () => {
    const traffic = trafficOf(data, { drift: 0.5, batch: 1 });
    const afterSteps = (steps) => {
      for (let step = 0; step < steps; step++) traffic.drawQueries();
      return traffic.impression().examination[1];
    };
    expectClose([afterSteps(1000), afterSteps(1), afterSteps(1000)], [0.61, 0.61 ** 1.5, 0.61 ** 2]);
  });

  it('give way to the gains of the grades in oracle mode', () => {
    expectClose(trafficOf(data, { onGrades: true, depth: 3 }).impression().clicks, [0, 1, 0.2]);
  });
});

describe('the lists that are shown', () => {
  const scores = Float64Array.from(GRADES, (_, doc) => doc);
  const batchOf = async (regime, keepsClickless = false) => {
    const traffic = trafficOf(data, { depth: 3, bias: 3 }, regime);
    await traffic.next(scores, async () => {}, keepsClickless);
    return traffic.batch;
  };
  const orders = (batch) => [...new Set(batch.map(({ documents }) => documents.join()))];

  it('are the logged top offline, the ranker’s top when sorted, and vary when sampled', async () => {
    expect(orders(await batchOf('offline'))).toEqual(['0,1,2']);
    expect(orders(await batchOf('deterministic'))).toEqual(['11,10,9']);
    expect(orders(await batchOf('stochastic')).length).toBeGreaterThan(10);
  });

  it.each(['offline', 'deterministic'])('all have a click %s, unless clickless ones are wanted', async (regime) => {
    expect((await batchOf(regime)).every(hasClick)).toBe(true);
    expect((await batchOf(regime, true)).every(hasClick)).toBe(false);
  });

  it('follow Plackett-Luce when sampled', () => {
    const [top, sample] = [new Int32Array(2), { random: seeded(1), tau: 2 }];
    const halfLogs = [3, 2, 1].map((weight) => Math.log(weight) / 2);
    const drawn = range(DRAWS).map(() => rankTop(halfLogs, 0, 3, top, sample) && top.join());
    const share = (order) => drawn.filter((one) => one === order).length / DRAWS;
    expectClose(['0,1', '1,2', '2,0'].map(share), [(3 / 6) * (2 / 3), (2 / 6) * (1 / 4), (1 / 6) * (3 / 5)], 0.005);
  });
});

describe('propensities', () => {
  it('of the oracle are theta_1 / theta_k for PBM, and 1 for the cascade', () => {
    const expected = [1, 1.115, 1.417, 2, 2.429, 3.4, 6.182, 6.8, 8.5, 11.333];
    expectClose(oracleWeights(trafficOf(data).impression()), expected, 5e-4);
    expectClose(oracleWeights(trafficOf(data, { user: 'cascade' }).impression()), Array(10).fill(1));
  });

  it('of the oracle depend on the earlier clicks for UBM', () => {
    const list = trafficOf(datasetOf([[4, 0, 0, 0]]), { user: 'ubm', noise: 0, depth: 4 }).impression();
    expectClose(oracleWeights(list), [1, 1 / 0.98, 1 / 0.62, 1 / 0.42]);
  });

  it('from a randomisation experiment are within three standard errors of the oracle’s, with short lists too', () => {
    const impressions = 600_000;
    const estimate = randomizedExamination(worldOf(datasetOf([GRADES, [4, 4, 4]])), impressions, seeded(1));
    const clicksAt = (k) => (impressions / 2) * mean(alpha) * THETA[k];
    THETA.forEach((theta, k) => {
      const error = Math.abs(estimate[k] / (theta / THETA[0]) - 1);
      expect(error).toBeLessThan(3 * Math.sqrt(1 / clicksAt(0) + 1 / clicksAt(k)));
    });
  });

  it('of a cascade are truly the chance that nothing above attracts', () => {
    const truth = trueExamination(worldOf(datasetOf([[0, 2, 3, 1]])), USERS.cascade, seeded(1));
    expectClose(truth, [1, 0.9, 0.9 * 0.72, 0.9 * 0.72 * 0.48], 0.01);
  });
});
