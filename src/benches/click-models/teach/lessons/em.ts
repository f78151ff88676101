import { predictor } from '../../../../engine/predictor.ts';
import { scoreModel } from '../../../../evaluate/score.ts';
import { fitModel } from '../../../../fit/fit.ts';
import { rowRange } from '../../../../log/selection.ts';
import { parseModel } from '../../../../models/parse.ts';
import { formatNumber, formatPercent } from '../../../../util/text.ts';
import { examinationAgainst } from './examination.ts';
import { classroom, falling, type Lesson } from './lesson.ts';

const EXAMINATION = falling(1);

export const em: Lesson = {
  id: 'em',
  title: 'How EM fills in what is hidden',
  steps: [
    {
      title: 'The missing column',
      text: 'If the log said which results were looked at, we could simply count. It does not. Expectation-maximisation (EM) starts with 0.5 for everything, and uses that to work out, for each skip, the chance that it was looked at.',
    },
    {
      title: 'Guess, count, repeat',
      text: 'It then counts those chances as if they were data, which gives better parameters, which give better guesses.',
      task: 'Raise the iterations one by one, then to 40. Watch the guess about the skip at the last rank.',
    },
    {
      title: 'Always uphill',
      text: 'No round can make the fit worse, so the estimates settle. Here they settle near the truth, since the log has the variety to reveal it.',
    },
  ],
  point: 'EM replaces each hidden state by its probability, and alternates between guessing and counting.',
  slider: { label: 'Iterations', min: 1, max: 60, step: 1, start: 1, goal: 40 },
  async run(iterations, seed) {
    const { log } = classroom(
      'pbm',
      { attraction: [0.7, 0.5, 0.6, 0.4, 0.8, 0.5], examination: EXAMINATION },
      1,
      seed,
      10_000,
    );
    const { fitted } = await fitModel(parseModel('pbm'), log, { method: 'classic', iterations });
    const { error, chart } = examinationAgainst(EXAMINATION, fitted);
    const skipped = { ...rowRange(log, 0, 1), click: new Uint8Array(EXAMINATION.length) };
    const guess = predictor(fitted, skipped)(0).posterior[5];
    const { logLikelihood } = scoreModel(fitted, log);
    return {
      says: `EM thinks that a user who skipped F at rank 6 had looked at it with chance ${formatPercent(guess, 0)}. The log-likelihood is ${formatNumber(logLikelihood)}.`,
      figures: { error, guess, logLikelihood },
      chart,
    };
  },
};
