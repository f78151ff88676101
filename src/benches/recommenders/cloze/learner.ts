import type { Tensor } from '@tensorflow/tfjs';
import type { TensorFlow } from '../../../engine/tensorflow.ts';
import type { Groups } from '../../../util/arrays.ts';
import { shuffle, type Random } from '../../../util/random.ts';
import { indicesWhere, sizeOf } from '../lists.ts';
import { Optimiser, type Table } from '../optimiser.ts';
import { learningRateOf } from '../settings.ts';
import type { Learner, Weights } from '../task.ts';
import { clozeLoss, logitsOf, shapesOf, tensorFlowFor, type Windows } from './network.ts';
import { tensorsOf } from './scorer.ts';
import { CLOZE, type ClozeSettings } from './settings.ts';
import type { Targets } from './targets.ts';

export interface ClozeBatch extends Windows {
  /** For each asked place. */
  targets: Int32Array;
  weights: Float32Array;
}

/** The users' training windows, padded on the left, with each item hidden at the mask rate. */
export function maskedBatch(
  users: Int32Array,
  windows: Groups,
  { item, weight }: Targets,
  items: number,
  { window, maskRate }: ClozeSettings,
  random: Random,
): ClozeBatch {
  const tokens = new Int32Array(users.length * window);
  const hidden: { place: number; at: number }[] = [];
  users.forEach((user, row) => {
    for (let at = windows.start[user]; at < windows.start[user + 1]; at++) {
      const place = (row + 1) * window - (windows.start[user + 1] - at);
      const isHidden = random() < maskRate;
      tokens[place] = isHidden ? items + 1 : windows.members[at] + 1;
      if (isHidden) hidden.push({ place, at });
    }
  });
  return {
    tokens,
    asked: Int32Array.from(hidden, ({ place }) => place),
    targets: Int32Array.from(hidden, ({ at }) => item[at]),
    weights: Float32Array.from(hidden, ({ at }) => weight[at]),
  };
}

/** TensorFlow.js does the passes; the parameters stay in the tables, so that all systems share the optimisers. */
export class Transformer {
  readonly tables: Record<string, Table> = {};

  constructor(
    private readonly tf: TensorFlow,
    items: number,
    private readonly settings: ClozeSettings,
    optimiser: Optimiser,
    random: Random,
  ) {
    for (const [name, [rows, columns]] of shapesOf(settings, items)) {
      const spread = name.endsWith('.matrix') ? Math.sqrt(1 / (3 * rows)) : name.includes('.') ? 0 : 0.1;
      // Only the tokens' gradient is sparse; any other parameter is one long row.
      const [height, width] = name === 'tokens' ? [rows, columns] : [1, rows * columns];
      this.tables[name] = optimiser.table(height, width, spread, random);
      if (name.endsWith('.gain')) this.tables[name].values.fill(1);
    }
  }

  /** Returns the batch's loss, and adds its gradient to the tables. */
  async addBatch(batch: ClozeBatch, random: Random): Promise<number> {
    const { tf, tables, settings } = this;
    for (const name in tables) for (const row of name === 'tokens' ? batch.tokens : [0]) tables[name].use(row);
    const drop = (x: Tensor): Tensor => {
      const { dropout } = settings;
      if (!dropout) return x;
      const kept = new Float32Array(x.size);
      for (let k = 0; k < kept.length; k++) kept[k] = Number(random() >= dropout) / (1 - dropout);
      return tf.mul(x, tf.tensor(kept, x.shape));
    };
    const results = tf.tidy(() => {
      const parameters = tensorsOf(
        tf,
        this.each(({ values }) => values),
        batch.tokens,
        settings,
      );
      const { value, grads } = tf.valueAndGrads(() =>
        clozeLoss(tf, logitsOf(tf, parameters, batch, settings, drop), batch.targets, batch.weights),
      )(Object.values(parameters));
      return { loss: value, ...Object.fromEntries(Object.keys(parameters).map((name, at) => [name, grads[at]])) };
    });
    const read = Object.entries(results).map(async ([name, tensor]) => [name, await tensor.data()]);
    const arrays = await Promise.all(read).finally(() => tf.dispose(results));
    const { loss, input, ...dense } = Object.fromEntries(arrays) as Weights;
    for (const name in dense) tables[name].gradient.set(dense[name]);
    const [{ gradient: tokens, width }, { gradient: positions }] = [tables.tokens, tables.positions];
    batch.tokens.forEach((token, place) => {
      const position = (place % settings.window) * width;
      for (let k = 0; k < width; k++) {
        tokens[token * width + k] += input[place * width + k];
        positions[position + k] += input[place * width + k];
      }
    });
    return loss[0];
  }

  weights(): Weights {
    return this.each((table) => table.settled().slice());
  }

  private each(read: (table: Table) => Float32Array): Weights {
    return Object.fromEntries(Object.entries(this.tables).map(([name, table]) => [name, read(table)]));
  }
}

export async function clozeLearner(
  windows: Groups,
  targets: Targets,
  items: number,
  settings: ClozeSettings,
  random: Random,
): Promise<Learner> {
  const firstRate = learningRateOf(CLOZE, settings);
  const optimiser = new Optimiser(settings.optimiser, firstRate, settings);
  const transformer = new Transformer(await tensorFlowFor(settings.backend), items, settings, optimiser, random);
  const users = indicesWhere(windows.start.length - 1, (user) => sizeOf(windows, user));
  return {
    async epoch(epoch) {
      optimiser.setRate(firstRate * settings.decay ** Math.floor((epoch - 1) / settings.decayEvery));
      shuffle(users, random);
      let [loss, hidden] = [0, 0];
      for (let from = 0; from < users.length; from += settings.batch) {
        const batch = maskedBatch(
          users.subarray(from, from + settings.batch),
          windows,
          targets,
          items,
          settings,
          random,
        );
        if (!batch.asked.length) continue;
        loss += batch.asked.length * (await transformer.addBatch(batch, random));
        hidden += batch.asked.length;
        optimiser.step();
      }
      return loss / Math.max(1, hidden);
    },
    weights: () => transformer.weights(),
  };
}
