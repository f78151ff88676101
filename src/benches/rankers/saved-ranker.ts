import * as v from 'valibot';
import { csvLine } from '../../formats/write/csv.ts';
import type { Source } from '../../formats/bytes/source.ts';
import { wholeText } from '../../formats/bytes/text.ts';
import { shortFloats, StoredFile } from '../../formats/tables/stored.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { documentsOf, usableQueries, type Dataset } from './data/dataset.ts';
import { headOf } from './data/read.ts';
import { scaledFeatures, type Scaling } from './data/scaling.ts';
import { meanMetrics, type Metrics } from './metrics.ts';
import { ACTIVATIONS, layersOf, parameterCount, type Architecture } from './network/architecture.ts';
import { createNetwork } from './network/network.ts';
import { rankAll } from './ordering.ts';

/** All that is needed to score raw features. */
export interface Ranker {
  algorithm: string;
  seed: number;
  /** The step of training that it was taken at. */
  step: number;
  scaling: Scaling;
  architecture: Architecture;
  parameters: Float32Array;
}

const RANKER = { format: 'clicklab-ranker', version: 1, kind: 'saved ranker' };
const ARRAYS = ['gain', 'shift', 'weights', 'bias'] as const;

const float = v.pipe(v.number(), v.minValue(-3.5e38), v.maxValue(3.5e38));
const floats = v.array(float);
const FEATURE = v.pipe(
  v.object({ name: v.string(), min: float, max: float, mean: float }),
  v.check(({ min, max }) => max > min, 'max must be above min'),
);
const SAVED = v.object({
  algorithm: v.string(),
  seed: v.number(),
  step: v.number(),
  scaling: v.picklist(['linear', 'log']),
  features: v.pipe(v.array(FEATURE), v.nonEmpty()),
  activation: v.picklist(ACTIVATIONS),
  layerNorm: v.boolean(),
  layers: v.pipe(
    v.array(v.object({ gain: floats, shift: floats, weights: floats, bias: v.pipe(floats, v.nonEmpty()) })),
    v.nonEmpty(),
  ),
});

export function rankerToJson({ algorithm, seed, step, scaling, architecture, parameters }: Ranker): string {
  const saved: v.InferInput<typeof SAVED> = {
    ...{ algorithm, seed, step },
    scaling: scaling.kind,
    features: scaling.features,
    activation: architecture.activation,
    layerNorm: architecture.layerNorm,
    layers: layersOf(architecture, parameters).map(({ gain, shift, weights, bias }) => ({
      gain: shortFloats(gain),
      shift: shortFloats(shift),
      weights: shortFloats(weights),
      bias: shortFloats(bias),
    })),
  };
  return `${JSON.stringify({ format: RANKER.format, version: RANKER.version, ...saved })}\n`;
}

export async function isSavedRanker(source: Source): Promise<boolean> {
  return new RegExp(`"format"\\s*:\\s*"${RANKER.format}"`).test((await headOf(source)).join('\n'));
}

export async function readRanker(source: Source): Promise<Ranker> {
  const file = new StoredFile(quoted(source.name));
  const json = file.json(await wholeText(source));
  file.checkHead(json, RANKER);
  const saved = file.parse(SAVED, json);
  const { algorithm, seed, step, features, activation, layerNorm, layers } = saved;
  const hidden = layers.slice(0, -1).map(({ bias }) => bias.length);
  const architecture = { inputs: features.length, hidden, activation, layerNorm };
  const parameters = new Float32Array(parameterCount(architecture));
  layersOf(architecture, parameters).forEach((layer, l) => {
    for (const name of ARRAYS) {
      const given = layers[l][name];
      if (given.length !== layer[name].length) {
        throw file.damaged(`layers.${l}.${name}: ${given.length} values in place of ${layer[name].length}`);
      }
      layer[name].set(given);
    }
  });
  return { algorithm, seed, step, scaling: { kind: saved.scaling, features }, architecture, parameters };
}

/** Scores the test part. Features are matched by name; only in sparse formats does an absent one mean 0. */
export async function applyRanker(
  ranker: Ranker,
  data: Dataset,
): Promise<{ metrics: Metrics; scores: Float64Array; warning?: string }> {
  const { scaling, architecture, parameters } = ranker;
  const known = new Set(data.featureNames);
  const absent = scaling.features.filter(({ name }) => !known.has(name));
  const isSparse = data.format === 'svmlight' || data.format === 'ultra';
  if (absent.length > (isSparse ? scaling.features.length / 2 : 0)) {
    throw new InputError(
      `The data lacks ${absent.length} of the ranker's ${scaling.features.length} features, ` +
        `such as ${quoted(absent[0].name)}. Open data like that it was trained on.`,
    );
  }
  const network = await createNetwork(architecture, scaledFeatures(data, scaling), 'wasm');
  const documents = documentsOf(data, data.parts.test);
  const scores = new Float64Array(data.grades.length);
  await network.score(parameters, documents, scores);
  return {
    metrics: meanMetrics(data, usableQueries(data, 'test'), scores),
    scores: Float64Array.from(documents, (doc) => scores[doc]),
    // Numbered features match by name in any data set.
    warning:
      isSparse && 2 * scaling.features.length < known.size
        ? `The ranker uses ${scaling.features.length} features, and the data has ${known.size}. It may have been trained on another data set.`
        : undefined,
  };
}

/** CSV with a line for each document of the test part, in the data's order. `scores` are those of a Run. */
export function* scoreLines(data: Dataset, scores: Float64Array): Generator<string> {
  yield csvLine(['query', 'document', data.hasGrades ? 'grade' : 'click', 'score', 'rank']);
  let first = 0;
  for (const query of data.parts.test) {
    const length = data.start[query + 1] - data.start[query];
    const ranks = new Map(rankAll(scores, first, first + length).map((place, k) => [place, k + 1]));
    for (let k = 0; k < length; k++) {
      const doc = data.start[query] + k;
      const [queryName, name] = [data.queryNames[query], data.documentNames[doc]];
      yield csvLine([queryName, name, data.grades[doc], scores[first + k], ranks.get(first + k)]);
    }
    first += length;
  }
}
