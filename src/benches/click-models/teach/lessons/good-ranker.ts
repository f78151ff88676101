import { positionBiasOf } from '../../../../evaluate/bias/bias.ts';
import { GOOD_RANKER } from '../../../../simulate/samples.ts';
import { makeWorld } from '../../../../simulate/world.ts';
import { formatPercent } from '../../../../util/text.ts';
import { examinationChart } from './examination.ts';
import { falling, LETTERS, type Lesson } from './lesson.ts';

const POSITION_BIAS = 0.5;

export const goodRanker: Lesson = {
  id: 'good-ranker',
  title: 'A good ranker fakes position bias',
  steps: [
    {
      title: 'A blind ranker',
      text: 'This engine orders its results without any idea of which are good. So every rank holds equally good results on average, and the fall of the click rate is position bias and nothing else.',
    },
    {
      title: 'Hire better engineers',
      text: 'A good ranker puts the attractive results on top. The users stay exactly as they were, but the click rate now falls for two reasons.',
      task: 'Raise the ranker’s skill to 0.9, and watch the click rate leave the truth.',
    },
    {
      title: 'Follow the results that move',
      text: 'The ranker wavers a little, so one result stands now at rank 2 and now at rank 3. It is equally good in both places. Comparing each result only with itself leaves the ranker out, and that is how the Position bias view measures its curve.',
    },
  ],
  point:
    'The better the ranker, the more the click rate overstates position bias. Moves between ranks reveal the truth.',
  slider: { label: 'Skill of the ranker', min: 0, max: 1, step: 0.1, start: 0, goal: 0.9 },
  async run(skill, seed) {
    const depth = LETTERS.length;
    const world = { model: 'pbm', sessions: 40_000, queries: 4000, depth, positionBias: POSITION_BIAS };
    const { log } = makeWorld({ ...world, ...GOOD_RANKER, skill, seed });
    const { examination, crossChecks } = positionBiasOf({ train: log, test: log });
    const truth = falling(POSITION_BIAS);
    const byClickRate = crossChecks.clickRate.map((value) => value ?? NaN);
    const byMoves = examination.map(({ value }) => value ?? NaN);
    const figures = { truth: truth[depth - 1], byClickRate: byClickRate[depth - 1], byMoves: byMoves[depth - 1] };
    return {
      says: `Rank ${depth} gets ${formatPercent(figures.truth, 0)} of the looks of rank 1. The click rate says ${formatPercent(figures.byClickRate, 0)}, and the moves say ${formatPercent(figures.byMoves, 0)}.`,
      figures,
      chart: examinationChart(
        truth,
        { name: 'Raw click rate', style: 'rctr', values: byClickRate },
        { name: 'From moves between ranks', style: 'pbm', values: byMoves },
      ),
    };
  },
};
