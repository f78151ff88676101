import type { Random } from '../../../util/random.ts';

export const ACTIVATIONS = ['elu', 'relu', 'selu', 'tanh', 'sigmoid'] as const;
export type Activation = (typeof ACTIVATIONS)[number];

export const LAYER_NORM_EPSILON = 1e-5;

/** Each layer is layer normalisation, an affine map and (but for the last) the activation. Linear: nothing hidden. */
export interface Architecture {
  inputs: number;
  hidden: number[];
  activation: Activation;
  layerNorm: boolean;
}

/** weights[i * outputs + j] joins input i to output j. */
export interface Affine {
  weights: Float32Array;
  bias: Float32Array;
}

/** Gain and shift are empty without layer normalisation. */
export interface Layer extends Affine {
  gain: Float32Array;
  shift: Float32Array;
}

export function parameterCount({ inputs, hidden, layerNorm }: Architecture): number {
  const widths = [inputs, ...hidden];
  return [...hidden, 1].reduce((total, outputs, l) => total + widths[l] * (outputs + (layerNorm ? 2 : 0)) + outputs, 0);
}

/** Views into one flat array of parameters, or of their gradients. */
export function layersOf({ inputs, hidden, layerNorm }: Architecture, flat: Float32Array): Layer[] {
  let next = 0;
  const take = (length: number): Float32Array => flat.subarray(next, (next += length));
  return [...hidden, 1].map((outputs, l) => {
    const width = l ? hidden[l - 1] : inputs;
    const norms = layerNorm ? width : 0;
    return { gain: take(norms), shift: take(norms), weights: take(width * outputs), bias: take(outputs) };
  });
}

/** Weights start uniform within 1 / sqrt(inputs) of 0. */
export function initialParameters(architecture: Architecture, random: Random): Float32Array {
  const parameters = new Float32Array(parameterCount(architecture));
  for (const { gain, weights, bias } of layersOf(architecture, parameters)) {
    gain.fill(1);
    const bound = Math.sqrt(bias.length / weights.length);
    for (let i = 0; i < weights.length; i++) weights[i] = bound * (2 * random() - 1);
  }
  return parameters;
}

/** (x gain + shift) W + b = x (gain W) + (shift W + b), which spares each document the gain and the shift. */
export function fold({ gain, shift, weights, bias }: Layer): Affine {
  const folded = { weights: weights.slice(), bias: bias.slice() };
  for (let i = 0, at = 0; i < gain.length; i++) {
    for (let j = 0; j < bias.length; j++, at++) {
      folded.weights[at] *= gain[i];
      folded.bias[j] += shift[i] * weights[at];
    }
  }
  return folded;
}

/** The chain rule through `fold`: writes a layer's gradient, given that of its folded form. */
export function unfold({ gain, shift, weights, bias }: Layer, folded: Affine, gradient: Layer): void {
  gradient.weights.set(folded.weights);
  gradient.bias.set(folded.bias);
  for (let i = 0, at = 0; i < gain.length; i++) {
    let byGain = 0;
    let byShift = 0;
    for (let j = 0; j < bias.length; j++, at++) {
      gradient.weights[at] = gain[i] * folded.weights[at] + shift[i] * folded.bias[j];
      byGain += weights[at] * folded.weights[at];
      byShift += weights[at] * folded.bias[j];
    }
    gradient.gain[i] = byGain;
    gradient.shift[i] = byShift;
  }
}
