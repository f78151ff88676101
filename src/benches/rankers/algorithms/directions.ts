import { dot } from '../../../util/matrix.ts';
import { gaussian, type Random } from '../../../util/random.ts';
import { layersOf, parameterCount, type Architecture } from '../network/architecture.ts';

/** a += factor * b. */
export function addScaled(a: Float32Array, factor: number, b: Float32Array): Float32Array {
  for (let i = 0; i < a.length; i++) a[i] += factor * b[i];
  return a;
}

/** What is left of a vector beside an orthonormal basis, at length 1; nothing if the basis spans it. */
function orthonormal(vector: Float32Array, basis: readonly Float32Array[]): Float32Array | undefined {
  const rest = basis.reduce((left, unit) => addScaled(left, -dot(left, unit), unit), vector.slice());
  const length = Math.sqrt(dot(rest, rest));
  return length > 1e-4 * Math.sqrt(dot(vector, vector)) ? rest.map((value) => value / length) : undefined;
}

/**
 * Gaussian directions of length 1 within each array of weights or biases. Each is orthogonal there to the `avoided`
 * directions, unless the array is too short to leave room.
 */
export function drawDirections(
  architecture: Architecture,
  count: number,
  avoided: readonly Float32Array[],
  random: Random,
): Float32Array[] {
  const arraysOf = (flat: Float32Array): Float32Array[] =>
    layersOf(architecture, flat).flatMap(({ weights, bias }) => [weights, bias]);
  const bases: Float32Array[][] = [];
  for (const direction of avoided) {
    arraysOf(direction).forEach((array, index) => {
      const unit = orthonormal(array, (bases[index] ??= []));
      if (unit) bases[index].push(unit);
    });
  }
  return Array.from({ length: count }, () => {
    const direction = new Float32Array(parameterCount(architecture));
    arraysOf(direction).forEach((array, index) => {
      const draw = array.map(() => gaussian(random));
      array.set(orthonormal(draw, bases[index] ?? []) ?? orthonormal(draw, []) ?? draw);
    });
    return direction;
  });
}
