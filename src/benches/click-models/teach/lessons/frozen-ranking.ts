import { positionBiasOf } from '../../../../evaluate/bias/bias.ts';
import { unsureRanks } from '../../../../evaluate/bias/words.ts';
import { fitModel } from '../../../../fit/fit.ts';
import { parseModel } from '../../../../models/parse.ts';
import { counted, formatNumber } from '../../../../util/text.ts';
import { examinationAgainst } from './examination.ts';
import { classroom, falling, type Lesson } from './lesson.ts';

const EXAMINATION = falling(0.3);

export const frozenRanking: Lesson = {
  id: 'frozen-ranking',
  title: 'A ranking that never changes hides position bias',
  steps: [
    {
      title: 'Two stories, one log',
      text: 'This engine always shows the same list, with the best document first. Clicks fall steeply with rank. Is that because users stop looking, or because the documents get worse? Both stories give exactly the same clicks, so PBM can only guess, and it guesses wrong.',
    },
    {
      title: 'Move things a little',
      text: 'Once a document is seen at two ranks, its quality is the same in both, and the difference in clicks must come from the rank.',
      task: 'Shuffle a share of 0.2 of the sessions.',
    },
    {
      title: 'More data would not help',
      text: 'The first log was already large. What it lacked was variety. The health check of the click-model bench looks for just this: ranks that no moved document links to the top.',
    },
  ],
  point: 'Position bias can be measured only where documents change places.',
  slider: { label: 'Share of shuffled sessions', min: 0, max: 0.5, step: 0.02, start: 0, goal: 0.2 },
  async run(shuffled, seed) {
    const { log } = classroom(
      'pbm',
      { attraction: [0.8, 0.5, 0.35, 0.25, 0.15, 0.1], examination: EXAMINATION },
      shuffled,
      seed,
    );
    const { error, chart } = examinationAgainst(EXAMINATION, (await fitModel(parseModel('pbm'), log)).fitted);
    const unlinked = unsureRanks(positionBiasOf({ train: log, test: log })).unknown.length;
    return {
      says: `With ${counted(unlinked, 'rank')} not linked to the top, the estimate is off by up to ${formatNumber(error, 2)}.`,
      figures: { error, unlinked },
      chart,
    };
  },
};
