import { relevanceOf } from '../../../../evaluate/relevance.ts';
import { fitModel } from '../../../../fit/fit.ts';
import { pairCounts } from '../../../../log/statistics.ts';
import { parseModel } from '../../../../models/parse.ts';
import { byDocument, classroom, falling, LETTERS, topOf, type Lesson } from './lesson.ts';

const ATTRACTION = [0.4, 0.3, 0.35, 0.2, 0.7, 0.25];

export const clickRate: Lesson = {
  id: 'click-rate',
  title: 'Click rate is not relevance',
  steps: [
    {
      title: 'Six documents',
      text: 'A search engine shows documents A to F in that order, and shuffles them in one session out of five. E is by far the best, but stands at rank 5. With no position bias, users look at every result, and click rates match the truth.',
    },
    {
      title: 'Users get lazy',
      text: 'Real users look less at lower ranks. The documents stay exactly as good as they were.',
      task: 'Move the position bias to 1.2, and watch which document has the highest click rate.',
    },
    {
      title: 'A model undoes it',
      text: 'PBM explains each click as a look times an attraction. The shuffled sessions tell it how much each rank is looked at, so it can divide that out.',
    },
  ],
  point: 'A click rate mixes how good a document is with where it stood. Sorting by it keeps the old ranking.',
  slider: { label: 'Position bias', min: 0, max: 1.5, step: 0.1, start: 0, goal: 1.2 },
  async run(bias, seed) {
    const { log } = classroom('pbm', { attraction: ATTRACTION, examination: falling(bias) }, 0.2, seed);
    const { clicks, impressions } = pairCounts(log);
    const rates = clicks.map((count, pair) => count / impressions[pair]);
    const estimates = relevanceOf((await fitModel(parseModel('pbm'), log)).fitted, log);
    const [byClickRate, byModel] = [topOf(rates), topOf(estimates)];
    return {
      says: `The best document is E. Click rate picks ${LETTERS[byClickRate]}, and PBM picks ${LETTERS[byModel]}.`,
      figures: { byClickRate, byModel },
      chart: {
        title: 'Three views of each document',
        kind: 'bar',
        x: 'Document, in its usual order',
        y: 'Chance of a click',
        series: [
          { name: 'True attraction', style: 'truth', points: byDocument(ATTRACTION) },
          { name: 'Click rate', style: 'dctr', points: byDocument(rates) },
          { name: 'PBM’s estimate', style: 'pbm', points: byDocument(estimates) },
        ],
      },
    };
  },
};
