export interface Descent {
  learningRate: number;
  /** The longest gradient that is applied. */
  clip: number;
  /** lambda in the penalty lambda |w|^2 / 2. */
  l2: number;
}

type Vector = Float32Array | Float64Array;

/** Returns the step that moves `parameters` against a gradient, which it changes. */
export function adagrad(parameters: Vector, { learningRate, clip, l2 }: Descent): (gradient: Vector) => void {
  const squares = new Float64Array(parameters.length);
  return (gradient) => {
    let squaredLength = 0;
    for (let i = 0; i < gradient.length; i++) squaredLength += (gradient[i] += l2 * parameters[i]) ** 2;
    const factor = Math.min(1, clip / Math.sqrt(squaredLength));
    for (let i = 0; i < gradient.length; i++) {
      const slope = factor * gradient[i];
      squares[i] += slope * slope;
      parameters[i] -= (learningRate * slope) / (Math.sqrt(squares[i]) + 1e-10);
    }
  };
}
