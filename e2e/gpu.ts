import { range } from '../src/util/math.ts';
import { seeded, shuffle } from '../src/util/random.ts';
import { downloaded } from './fixtures.ts';
import { view } from './lab.ts';

/** Lists of unequal length with intents, vertical results and a feature, so that every model has something to learn. */
export function logFile(sessions) {
  const random = seeded(5);
  const rows = range(sessions).flatMap((session) => {
    const documents = shuffle(range(8), random).slice(0, 3 + Math.floor(4 * random()));
    const query = Math.floor(4 * random());
    return documents.map((document, k) => {
      const click = Number(random() < (0.9 - 0.1 * document) / (k + 1));
      return [session, `q${query}`, document, k + 1, click, Number(document < 2), (query + 1) / 5, document + 0.5];
    });
  });
  return { name: 'log.csv', content: ['session,query,document,rank,click,vertical,intent,price', ...rows].join('\n') };
}

/** For each model, its back end and the tensors that it left. */
export const marksOf = (page) =>
  page
    .locator('[data-backend]')
    .evaluateAll((cells) => cells.map(({ dataset }) => `${dataset.backend} ${dataset.tensorsLeft}`));

/** Each model's log-likelihood on the test data, unrounded. */
export async function scoresOf(page) {
  await view(page, 'Report and files');
  const { models } = JSON.parse(
    await downloaded(page, page.getByRole('button', { name: 'Metrics and parameters as JSON' })),
  );
  return new Map(models.map(({ model, logLikelihood }) => [model, logLikelihood]));
}
