import { scoreModel } from '../../../../evaluate/score.ts';
import { fitModel } from '../../../../fit/fit.ts';
import { DEFAULT_SETTINGS } from '../../settings.ts';
import { splitLog } from '../../../../log/split.ts';
import { parseModel } from '../../../../models/parse.ts';
import { makeWorld } from '../../../../simulate/world.ts';
import { formatNumber } from '../../../../util/text.ts';
import { attractionPoints, meanError } from '../truth.ts';
import type { Lesson } from './lesson.ts';

export const priors: Lesson = {
  id: 'priors',
  title: 'Priors on sparse data',
  steps: [
    {
      title: 'One click in one showing',
      text: 'Most documents in this log were shown only a few times. With hardly any prior, a document clicked once in one showing gets an estimate near 1, and one never clicked an estimate near 0. See the points at the top and the bottom.',
    },
    {
      title: 'Add imaginary showings',
      text: 'A prior of strength 3 acts as three more showings at the average click rate. It hardly moves a frequent document, and pulls a rare one toward the crowd.',
      task: 'Set the strength to 3, and watch the held-out log-likelihood. Then try 50.',
    },
    {
      title: 'Neither too little nor too much',
      text: 'A very strong prior flattens real differences. The lab’s default method learns the strength from the log. In models with position bias, it also gives each document a crowd of its own: those that the ranker put at the same rank.',
    },
  ],
  point: 'With little data, a cautious estimate predicts better than a faithful one.',
  slider: { label: 'Strength of the prior', min: 0.1, max: 50, step: 0.1, start: 0.1, goal: 3 },
  async run(priorStrength, seed) {
    const { log, truth } = makeWorld({ model: 'dctr', sessions: 500, queries: 100, depth: 5, shuffle: 1, seed });
    const { train, test } = splitLog(log, { ...DEFAULT_SETTINGS, testShare: 0.5, seed });
    const { fitted } = await fitModel(parseModel('dctr'), train, { priorStrength });
    const points = attractionPoints(fitted, truth, train);
    const figures = { error: meanError(points), logLikelihood: scoreModel(fitted, test).logLikelihood };
    return {
      says: `The estimates are off by ${formatNumber(figures.error, 3)} on average. The held-out log-likelihood is ${formatNumber(figures.logLikelihood, 3)}; closer to 0 is better.`,
      figures,
      chart: {
        title: 'Estimated and true attraction',
        kind: 'scatter',
        x: 'True attraction',
        y: 'Estimate',
        series: [{ name: 'Documents', style: 'dctr', points: points.filter((_, index) => index % 2 === 0) }],
      },
    };
  },
};
