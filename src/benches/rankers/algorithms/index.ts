import { examinationForIpw } from '../propensities.ts';
import type { Contender } from '../contenders.ts';
import { capOf } from '../log-propensities.ts';
import type { Settings } from '../settings.ts';
import { bandit } from './bandits.ts';
import { dla } from './dla.ts';
import { ipw, naive } from './ipw.ts';
import { descend, type Learner, type Training } from './objective.ts';
import { pairDebias } from './pair-debias.ts';
import { pdgd } from './pdgd.ts';
import { regressionEm } from './regression-em.ts';

const byRank = ({ traffic }: Training, value: number): Float64Array => new Float64Array(traffic.depth).fill(value);
const capped = ({ settings, traffic }: Training): Settings => ({
  ...settings,
  maxWeight: capOf(traffic.data, settings),
});

export const LEARNERS: Record<Exclude<Contender, 'logging'>, (training: Training) => Learner> = {
  naive: (t) => descend(t, naive(t.settings)),
  ipw: (t) => descend(t, ipw(capped(t), examinationForIpw(t.traffic))),
  dla: (t) => descend(t, dla(capped(t), byRank(t, 0))),
  'regression-em': (t) => descend(t, regressionEm(t.settings.emStep, byRank(t, 0.9))),
  'pair-debias': (t) => descend(t, pairDebias(t.settings, byRank(t, 1), byRank(t, 1)), { learningRate: 0.005 }),
  dbgd: (t) => bandit(t, 1),
  mgd: (t) => bandit(t, t.settings.candidates),
  nsgd: (t) => bandit(t, t.settings.candidates, true),
  pdgd: (t) => descend(t, pdgd(t.settings.tau, t.traffic.data.start, t.traffic.depth), { clip: 1, l2: 0.005 }),
  // Its traffic carries grades in place of clicks. They are free of noise, so a linear ranker can take longer steps.
  ceiling: (t) => descend(t, naive({ loss: 'softmax' }), t.settings.ranker === 'linear' ? { learningRate: 0.2 } : {}),
};
