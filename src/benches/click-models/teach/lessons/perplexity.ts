import { scoreModel } from '../../../../evaluate/score.ts';
import { withParameters } from '../../../../models/tables.ts';
import { range } from '../../../../util/math.ts';
import { formatNumber, formatPercent } from '../../../../util/text.ts';
import { classroom, type Lesson } from './lesson.ts';

export const perplexity: Lesson = {
  id: 'perplexity',
  title: 'How to read perplexity',
  steps: [
    {
      title: 'A measure of surprise',
      text: 'These users click each result with the same secret chance. You are the model: name a chance, and be scored on what they did. A guess of 0.5 scores exactly 2, the surprise of a fair coin. A model that foresaw every click would score 1.',
    },
    {
      title: 'Find the bottom',
      text: 'Being too sure is punished, in either direction.',
      task: 'Move your guess until the perplexity is lowest. Then try 0.02.',
    },
    {
      title: 'Why 1 is out of reach',
      text: 'Even the true chance scores well above 1, since the users really are random. And a log with fewer clicks has a lower floor, without any model being cleverer.',
    },
  ],
  point: 'Lower is better, and 2 is a coin toss. Compare perplexities only on the same log.',
  slider: { label: 'Your guess of the click chance', min: 0.02, max: 0.7, step: 0.02, start: 0.5, goal: 0.2 },
  async run(guess, seed) {
    const { log, truth } = classroom('gctr', { attraction: [0.2] }, 0, seed, 3000);
    const scoreOf = (chance: number): number =>
      scoreModel(
        withParameters(truth.model, log.vocabulary, () => chance),
        log,
      ).perplexity;
    const curve = range(35).map((step) => ({ x: (step + 1) / 50, y: scoreOf((step + 1) / 50) }));
    const figures = { perplexity: scoreOf(guess), lowest: Math.min(...curve.map(({ y }) => y)) };
    return {
      says: `A guess of ${formatPercent(guess, 0)} has the perplexity ${formatNumber(figures.perplexity, 3)}.`,
      figures,
      chart: {
        title: 'Perplexity of each guess',
        kind: 'line',
        x: 'Guessed click chance',
        y: 'Perplexity',
        series: [
          { name: 'Every guess', style: 'gctr', points: curve },
          { name: 'Your guess', style: 'pbm', points: [{ x: guess, y: figures.perplexity }] },
        ],
      },
    };
  },
};
