import { TENSOR_BACKENDS } from '../../../engine/tensorflow.ts';
import { MULTIPLICATIONS_PER_SECOND, timeSteps, type Workload } from '../../../engine/timing.ts';
import { seeded } from '../../../util/random.ts';
import { initialParameters, parameterCount, type Architecture } from './architecture.ts';
import { createNetwork } from './network.ts';

/** Training with `documents` in each step. The trial takes such steps on made-up features. */
export function workloadOf(architecture: Architecture, documents: number, steps: number): Workload {
  return {
    // The backward pass has two products for each of the forward pass.
    cpuSeconds: (3 * parameterCount(architecture) * documents * steps) / MULTIPLICATIONS_PER_SECOND,
    trial: () => ({
      scale: 1,
      async time(on) {
        const random = seeded(1);
        const rows = Float32Array.from({ length: documents * architecture.inputs }, () => random());
        const network = await createNetwork(architecture, rows, TENSOR_BACKENDS[on]);
        const parameters = initialParameters(architecture, random);
        const scores = new Float64Array(documents);
        const all = Int32Array.from(scores.keys());
        return timeSteps(() => network.gradient(parameters, all, scores, (gradient) => gradient.fill(1)));
      },
    }),
  };
}
