import type { Sessions } from '../log/click-log.ts';
import { checkNumber, InputError, quoted } from '../util/errors.ts';
import { clamp, range, sigmoid } from '../util/math.ts';
import type { NetworkKind } from './model.ts';

/** y = x W + b, with W stored row by row. */
export interface Layer<Values = Float32Array> {
  weights: Values;
  bias: Values;
}

/** How the results of a log become a network's input. */
export interface Inputs {
  /** Feature columns, standardised; a missing value becomes the mean. */
  columns: { name: string; mean: number; deviation: number }[];
  /** The length of the one-hot rank, 0 for none; deeper ranks count as the last. */
  ranks: number;
  vertical: boolean;
}

export interface Network<Values = Float32Array> {
  kind: NetworkKind;
  inputs: Inputs;
  /** x' = x0 * (x W + b) + x */
  cross: Layer<Values>[];
  /** x' = relu(x W + b) */
  hidden: Layer<Values>[];
  output: Layer<Values>;
}

const OUTLIER = 5;
const MAX_RANKS = 50;

export function namesIn(list: string): string[] {
  return list
    .split(',')
    .map((name) => name.trim())
    .filter(Boolean);
}

export function hiddenSizes(list: string): number[] {
  return namesIn(list).map((size) => checkNumber('A hidden layer', size, { min: 1, max: 1024, integer: true }));
}

function columnOf({ vocabulary: { featureNames }, features }: Sessions, name: string): number {
  if (features.length && featureNames.includes(name)) return featureNames.indexOf(name);
  const known = ['rank', 'vertical', ...featureNames].join(', ');
  throw new InputError(`The log has no feature column ${quoted(name)}. It has: ${known}.`);
}

/** `names` may hold `rank` and `vertical` beside the log's feature columns. */
export function inputsOf(sessions: Sessions, names: readonly string[]): Inputs {
  const { features, vocabulary } = sessions;
  const columns = names
    .filter((name) => name !== 'rank' && name !== 'vertical')
    .map((name) => {
      let [count, mean, squares] = [0, 0, 0];
      for (let i = columnOf(sessions, name); i < features.length; i += vocabulary.featureNames.length) {
        if (!Number.isFinite(features[i])) continue;
        const step = features[i] - mean;
        mean += step / ++count;
        squares += step * (features[i] - mean);
      }
      return { name, mean, deviation: Math.sqrt(squares / count) || 1 };
    });
  const ranks = names.includes('rank') ? Math.min(vocabulary.depth, MAX_RANKS) : 0;
  return { columns, ranks, vertical: names.includes('vertical') };
}

export function widthOf({ columns, ranks, vertical }: Inputs): number {
  return columns.length + ranks + Number(vertical);
}

/** Returns a function that writes the input of one result into `into`. */
export function encoder(inputs: Inputs, sessions: Sessions): (result: number, into: Float32Array) => void {
  const { columns, ranks, vertical } = inputs;
  const places = columns.map(({ name }) => columnOf(sessions, name));
  const stride = sessions.vocabulary.featureNames.length;
  return (result, into) => {
    into.fill(0);
    for (let column = 0; column < places.length; column++) {
      const { mean, deviation } = columns[column];
      into[column] =
        clamp((sessions.features[result * stride + places[column]] - mean) / deviation, -OUTLIER, OUTLIER) || 0;
    }
    if (ranks) into[columns.length + Math.min(sessions.rank[result], ranks - 1)] = 1;
    if (vertical) into[columns.length + ranks] = sessions.vertical[result];
  };
}

function affine({ weights, bias }: Layer, x: Float32Array, y: Float32Array): Float32Array {
  y.set(bias);
  for (let i = 0; i < x.length; i++) {
    const value = x[i];
    if (value !== 0) for (let j = 0, at = i * y.length; j < y.length; j++) y[j] += value * weights[at + j];
  }
  return y;
}

/** The network's probability for each result. Plain loops, so that scoring needs no TensorFlow.js. */
export function networkProbabilities(
  { kind, inputs, cross, hidden, output }: Network,
  sessions: Sessions,
): Float64Array {
  const encode = encoder(inputs, sessions);
  const width = widthOf(inputs);
  const [input, crossed, product] = range(3).map(() => new Float32Array(width));
  const activations = hidden.map(({ bias }) => new Float32Array(bias.length));
  const top = new Float32Array(output.weights.length);
  const logit = new Float32Array(1);
  const isParallel = kind === 'parallel-cross';
  return new Float64Array(sessions.pair.length).map((_, result) => {
    encode(result, input);
    crossed.set(input);
    for (const layer of cross) {
      affine(layer, crossed, product);
      for (let i = 0; i < width; i++) crossed[i] += input[i] * product[i];
    }
    let x: Float32Array = isParallel ? input : crossed;
    for (let layer = 0; layer < hidden.length; layer++) {
      x = affine(hidden[layer], x, activations[layer]);
      for (let i = 0; i < x.length; i++) if (x[i] < 0) x[i] = 0;
    }
    if (isParallel) top.set(crossed);
    top.set(x, isParallel ? width : 0);
    return sigmoid(clamp(affine(output, top, logit)[0], -30, 30));
  });
}
