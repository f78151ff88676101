import { Moments, RULES, type Vector } from '../../../fit/moments.ts';

export interface Descent {
  learningRate: number;
  /** The longest gradient that is applied. */
  clip: number;
  /** lambda in the penalty lambda |w|^2 / 2. */
  l2: number;
}

/** Returns the step that moves `parameters` against a gradient, which it changes. */
export function adagrad(parameters: Vector, { learningRate, clip, l2 }: Descent): (gradient: Vector) => void {
  const moments = new Moments({ ...RULES.adagrad, epsilon: 1e-10 }, () => new Float64Array(parameters.length));
  return (gradient) => {
    let squaredLength = 0;
    for (let i = 0; i < gradient.length; i++) squaredLength += (gradient[i] += l2 * parameters[i]) ** 2;
    moments.add(gradient, 0, gradient.length, Math.min(1, clip / Math.sqrt(squaredLength)));
    for (let i = 0; i < gradient.length; i++) parameters[i] -= learningRate * moments.direction[i];
  };
}
