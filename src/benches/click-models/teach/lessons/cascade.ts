import { scoreModel } from '../../../../evaluate/score.ts';
import { fitModel } from '../../../../fit/fit.ts';
import type { Sessions } from '../../../../log/click-log.ts';
import { statisticsOf } from '../../../../log/statistics.ts';
import { parseModel } from '../../../../models/parse.ts';
import { simulateLog } from '../../../../simulate/simulate.ts';
import { range, sum } from '../../../../util/math.ts';
import { formatNumber, formatPercent } from '../../../../util/text.ts';
import { classroom, type Lesson } from './lesson.ts';

function shares(sessions: Sessions): number[] {
  const { sessionsByClicks } = statisticsOf(sessions);
  return range(7).map((clicks) => (sessionsByClicks[clicks] ?? 0) / sessions.rows);
}

export const cascade: Lesson = {
  id: 'cascade',
  title: 'The cascade and its one click',
  steps: [
    {
      title: 'Read, click, leave',
      text: 'In the cascade model (CM) a user reads from the top and leaves with the first click. So a result is passed over either because it is poor, or because something above it was good. These users do just that, and CM fits them perfectly.',
    },
    {
      title: 'Some come back',
      text: 'Real users often return to the list after a click.',
      task: 'Raise the chance of coming back to 0.6. Compare the sessions with two or more clicks in the log and in CM’s own simulation.',
    },
    {
      title: 'One more coin',
      text: 'CM says that a second click is impossible, so each one costs it dearly in log-likelihood. The dependent click model (DCM) adds a single idea, the chance of coming back, and fits again.',
    },
  ],
  point: 'A model is punished hardest for what it calls impossible. CM suits only tasks that end with one click.',
  slider: { label: 'Chance of coming back after a click', min: 0, max: 0.9, step: 0.1, start: 0, goal: 0.6 },
  async run(comingBack, seed) {
    const { log } = classroom(
      'dcm',
      { attraction: [0.4, 0.3, 0.35, 0.2, 0.3, 0.25], continuation: [comingBack] },
      0.2,
      seed,
      10_000,
    );
    const fits = [await fitModel(parseModel('cm'), log), await fitModel(parseModel('dcm'), log)].map(
      ({ fitted }) => fitted,
    );
    const [cm, dcm] = fits.map((fitted) => scoreModel(fitted, log).logLikelihood);
    const [real, ofCm, ofDcm] = [log, ...fits.map((fitted) => simulateLog(fitted, log, { seed: seed + 1 }))].map(
      shares,
    );
    const points = (values: number[]): { x: number; y: number }[] => values.map((y, x) => ({ x, y }));
    return {
      says: `${formatPercent(sum(real.slice(2)), 0)} of the sessions have several clicks. The log-likelihood is ${formatNumber(cm, 3)} for CM and ${formatNumber(dcm, 3)} for DCM; closer to 0 is better.`,
      figures: { cm, dcm, severalInLog: sum(real.slice(2)), severalInCm: sum(ofCm.slice(2)) },
      chart: {
        title: 'Clicks per session',
        kind: 'bar',
        x: 'Clicks',
        y: 'Share of sessions',
        series: [
          { name: 'The log', style: 'truth', points: points(real) },
          { name: 'CM’s users', style: 'cm', points: points(ofCm) },
          { name: 'DCM’s users', style: 'dcm', points: points(ofDcm) },
        ],
      },
    };
  },
};
