import { curveBy } from '../../../../evaluate/checks/correction.ts';
import { Impressions } from '../../../../evaluate/bias/impressions.ts';
import { makeFeedbackLog } from '../../../../simulate/feedback.ts';
import { DAY, formatPercent } from '../../../../util/text.ts';
import { examinationChart } from './examination.ts';
import { falling, LETTERS, type Lesson } from './lesson.ts';

const POSITION_BIAS = 0.8;

export const feedback: Lesson = {
  id: 'feedback',
  title: 'A ranker that learns from its own clicks',
  steps: [
    {
      title: 'Innocent moves',
      text: 'This ranker wavers a little, for no reason that has to do with the results. So comparing each result with itself at other ranks finds the true position bias.',
    },
    {
      title: 'Boost what was clicked',
      text: 'Now the ranker lifts each result every night by its click rate. A result stays low until it has a lucky day, and rises only after those clicks. Up there its luck is average again. So it seems to be clicked more at the low rank than at the high one.',
      task: 'Raise the boost to 1, and watch the curve of all moves leave the truth.',
    },
    {
      title: 'Compare within a day',
      text: 'Between two nights the boost stands still, and only the wavering moves a result. Those moves give the truth again, from fewer clicks. The click-model bench checks every log for this, and corrects it if the log has times.',
    },
  ],
  point: 'Moves measure position bias only if the clicks did not cause them.',
  slider: { label: 'Weight of the nightly boost', min: 0, max: 1.5, step: 0.25, start: 0, goal: 1 },
  async run(boost, seed) {
    const depth = LETTERS.length;
    const log = makeFeedbackLog({ sessions: 50_000, queries: 1500, depth, positionBias: POSITION_BIAS, boost, seed });
    const impressions = new Impressions([log], depth);
    const [byAll, byDay] = [{}, { window: { length: DAY, offset: 0, margin: 0 } }].map((design) =>
      curveBy(impressions, design, 0).examination.estimates.map((estimate) => estimate?.value ?? NaN),
    );
    const truth = falling(POSITION_BIAS);
    const figures = { truth: truth[depth - 1], byAll: byAll[depth - 1], byDay: byDay[depth - 1] };
    return {
      says: `Rank ${depth} gets ${formatPercent(figures.truth, 0)} of the looks of rank 1. All moves say ${formatPercent(figures.byAll, 0)}, and the moves within a day say ${formatPercent(figures.byDay, 0)}.`,
      figures,
      chart: examinationChart(
        truth,
        { name: 'From all moves', style: 'rctr', values: byAll },
        { name: 'From moves within a day', style: 'pbm', values: byDay },
      ),
    };
  },
};
