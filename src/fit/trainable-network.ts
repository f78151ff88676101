import type { Tensor, Tensor1D, Variable } from '@tensorflow/tfjs';
import type { NetworkKind, Table } from '../models/model.ts';
import { encoder, hiddenSizes, inputsOf, namesIn, widthOf, type Layer, type Network } from '../models/network.ts';
import { InputError } from '../util/errors.ts';
import { logit, range } from '../util/math.ts';
import { gaussian } from '../util/random.ts';
import { startingValue } from './start.ts';
import type { Trainable, Trainer } from './trainer.ts';

const WEIGHT_DECAY = 0.05;

/** The same network as `networkProbabilities` computes, with dropout while it trains. */
export function trainableNetwork(trainer: Trainer, table: Table, kind: NetworkKind): Trainable {
  const { tf, model, train, options, random, own } = trainer;
  const isOfDocument = model.components.some(({ roles }) =>
    [roles.attraction, roles.satisfaction].includes(table.name),
  );
  const named = namesIn(isOfDocument ? options.documentFeatures : options.biasFeatures);
  const inputs = inputsOf(train, named.length || !isOfDocument ? named : train.vocabulary.featureNames);
  const width = widthOf(inputs);
  if (!width) throw new InputError(`${model.label} needs feature columns for ${table.name}, and there are none.`);

  const layer = (from: number, to: number, scale: number, bias = 0): Layer<Variable> => {
    const initial = Float32Array.from({ length: from * to }, () => (scale * gaussian(random)) / Math.sqrt(from));
    return {
      weights: own(tf.tidy(() => tf.variable(tf.tensor2d(initial, [from, to])))),
      bias: own(tf.tidy(() => tf.variable(tf.fill([to], bias)))),
    };
  };
  const isParallel = kind === 'parallel-cross';
  const sizes = [width, ...(kind === 'linear' ? [] : hiddenSizes(options.hiddenLayers))];
  const cross = range(kind === 'cross' || isParallel ? options.crossLayers : 0).map(() => layer(width, width, 0.1));
  const hidden = sizes.slice(1).map((size, index) => layer(sizes[index], size, Math.SQRT2));
  const output = layer(sizes.at(-1)! + (isParallel ? width : 0), 1, 0.1, logit(startingValue(model, table, false)));

  const affine = (x: Tensor, { weights, bias }: Layer<Variable>): Tensor => tf.add(tf.matMul(x, weights), bias);
  const dropOut = (x: Tensor): Tensor => {
    const mask = new Float32Array(x.size);
    for (let i = 0; i < mask.length; i++) if (random() >= options.dropout) mask[i] = 1 / (1 - options.dropout);
    return tf.mul(x, tf.tensor(mask, x.shape));
  };
  const forward = (input: Tensor, isTraining: boolean): Tensor1D => {
    const crossed = cross.reduce((x, weights) => tf.add(tf.mul(input, affine(x, weights)), x), input);
    const deep = hidden.reduce(
      (x, weights) => {
        const active = tf.relu(affine(x, weights));
        return isTraining && options.dropout ? dropOut(active) : active;
      },
      isParallel ? input : crossed,
    );
    return tf.reshape(affine(isParallel ? tf.concat([crossed, deep], 1) : deep, output), [-1]);
  };

  const readLayer = async ({ weights, bias }: Layer<Variable>): Promise<Layer> => ({
    weights: Float32Array.from(await weights.data()),
    bias: Float32Array.from(await bias.data()),
  });
  return {
    weights: [...cross, ...hidden, output].flatMap(({ weights, bias }) => [
      { variable: weights, decay: WEIGHT_DECAY },
      { variable: bias, decay: 0 },
    ]),
    on(sessions) {
      const encode = encoder(inputs, sessions);
      const results = sessions.pair.length;
      const matrix = new Float32Array(results * width);
      for (let i = 0; i < results; i++) encode(i, matrix.subarray(i * width, (i + 1) * width));
      const input = own(tf.tensor2d(matrix, [results, width]));
      return (isTraining) => forward(input, isTraining);
    },
    async read() {
      const network: Network = {
        kind,
        inputs,
        cross: await Promise.all(cross.map(readLayer)),
        hidden: await Promise.all(hidden.map(readLayer)),
        output: await readLayer(output),
      };
      return { values: new Float64Array(0), prior: { mean: 0.5, strength: 2 }, network };
    },
  };
}
