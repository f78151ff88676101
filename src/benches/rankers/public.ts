// What other benches may use of this one.
import type { Source } from '../../formats/bytes/source.ts';
import type { Sessions } from '../../log/click-log.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { listed } from '../../util/text.ts';
import { scaledFeatures } from './data/scaling.ts';
import { createNetwork } from './network/network.ts';
import { readRanker } from './saved-ranker.ts';

/** What a saved ranker makes of each result of some sessions that have their features. */
export async function scoreResults(source: Source, { vocabulary, features, pair }: Sessions): Promise<Float64Array> {
  const { scaling, architecture, parameters } = await readRanker(source);
  const { featureNames } = vocabulary;
  const absent = scaling.features.map(({ name }) => name).filter((name) => !featureNames.includes(name));
  if (absent.length) {
    throw new InputError(
      `The ranker needs feature columns that the log lacks: ${listed(absent.map(quoted), 5)}. ` +
        'Test it on a log with those columns, or give its ranking as a table of query, document and score.',
    );
  }
  const network = await createNetwork(architecture, scaledFeatures({ featureNames, features }, scaling), 'wasm');
  const scores = new Float64Array(pair.length);
  await network.score(
    parameters,
    pair.map((_, result) => result),
    scores,
  );
  return scores;
}
