import { writeLog } from '../src/formats/write/log.ts';
import { buildLog } from '../src/log/builder.ts';
import { range } from '../src/util/math.ts';
import { seeded, shuffle } from '../src/util/random.ts';
import { downloaded } from './fixtures.ts';
import { view } from './lab.ts';

/** Lists of unequal length with intents, vertical results and a feature, so that every model has something to learn. */
export function logFile(sessions) {
  const random = seeded(5);
  const log = buildLog(
    range(sessions).map(() => {
      const documents = shuffle(range(8), random).slice(0, 3 + Math.floor(4 * random()));
      const query = Math.floor(4 * random());
      const clicks = documents.map((document, k) => Number(random() < (0.9 - 0.1 * document) / (k + 1)));
      return {
        query: `q${query}`,
        intent: 0.2 * (query + 1),
        documents: documents.map(String),
        vertical: documents.map((document) => document < 2),
        clicks,
      };
    }),
  );
  const [header, ...rows] = [...writeLog(log, 'csv', 'log').chunks].map((row) => row.trim());
  return {
    name: 'log.csv',
    content: [`${header},price`, ...rows.map((row) => `${row},${row.split(',')[2]}.5`)].join('\n'),
  };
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
