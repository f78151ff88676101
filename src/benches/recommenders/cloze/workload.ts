import { loadTensorFlow, TENSOR_BACKENDS } from '../../../engine/tensorflow.ts';
import { MULTIPLICATIONS_PER_SECOND, timeSteps, type Workload } from '../../../engine/timing.ts';
import { randomInteger, seeded } from '../../../util/random.ts';
import { Optimiser } from '../optimiser.ts';
import { Transformer } from './learner.ts';
import type { ClozeSettings } from './settings.ts';

/** Training the transformer. The trial takes batches of the same shape, with made-up items. */
export function workloadOf(settings: ClozeSettings, users: number, items: number): Workload {
  const { factors, window, blocks, maskRate, epochs, batch } = settings;
  const perPlace = factors * (blocks * (12 * factors + 2 * window) + maskRate * items);
  return {
    // The backward pass has two products for each of the forward pass.
    cpuSeconds: (3 * perPlace * window * users * epochs) / MULTIPLICATIONS_PER_SECOND,
    trial: () => ({
      scale: 1,
      async time(on) {
        const random = seeded(1);
        const tf = await loadTensorFlow(TENSOR_BACKENDS[on]);
        const transformer = new Transformer(tf, items, settings, new Optimiser(settings.optimiser, 0), random);
        const tokens = Int32Array.from(
          { length: Math.min(batch, users) * window },
          () => 1 + randomInteger(random, items),
        );
        const asked = Int32Array.from({ length: Math.ceil(maskRate * tokens.length) }, (_, place) => place);
        const [targets, weights] = [asked.map((place) => tokens[place] - 1), new Float32Array(asked.length).fill(1)];
        return timeSteps(() => transformer.addBatch({ tokens, asked, targets, weights }, random));
      },
    }),
  };
}
