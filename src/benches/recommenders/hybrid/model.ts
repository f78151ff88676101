import { range } from '../../../util/math.ts';
import type { Random } from '../../../util/random.ts';
import type { Features } from '../data/interactions.ts';
import { listOf, packed } from '../lists.ts';
import type { Optimiser, Table } from '../optimiser.ts';
import type { Weights } from '../task.ts';
import { batchLoss, type LossSettings } from './losses.ts';
import type { FeatureMode, HybridSettings } from './settings.ts';

/** The named features come last, after any indicators. */
export type FeatureMatrix = Features & { count: number };

/** The feature matrix of a mode: a feature for each row, the metadata, or the two side by side. */
export function featuresInMode(mode: FeatureMode, metadata: Features | null, rows: number): FeatureMatrix {
  if (mode === 'metadata' && metadata) return { ...metadata, count: metadata.names.length };
  const extra = mode === 'both' ? metadata : null;
  const lists = packed(range(rows).map((row) => [row, ...(extra ? listOf(extra, row).map((id) => rows + id) : [])]));
  const weights = new Float32Array(lists.members.length).fill(1);
  for (let row = 0; extra && row < rows; row++) {
    weights.set(extra.weights.subarray(extra.start[row], extra.start[row + 1]), lists.start[row] + 1);
  }
  const names = extra?.names ?? [];
  return { ...lists, weights, names, count: rows + names.length };
}

/** Vectors that are weighted sums of the vectors of features. */
class Composed {
  constructor(
    private readonly features: FeatureMatrix,
    readonly table: Table,
  ) {}

  /** The vectors of these users or items, one after another; their features join the batch. */
  forBatch(rows: Int32Array): Float32Array {
    const { start, members } = this.features;
    for (const row of rows) for (let at = start[row]; at < start[row + 1]; at++) this.table.use(members[at]);
    return this.sums(rows);
  }

  all(): Float32Array {
    this.table.settled();
    return this.sums(this.features.start.subarray(1).map((_, row) => row));
  }

  /** The vectors of the named features. */
  named(): Float32Array {
    const { count, names } = this.features;
    return this.table.settled().slice((count - names.length) * this.table.width);
  }

  /** Adds scale × the vector at `offset` in `source` to the gradient of a user or item. */
  addGradient(row: number, scale: number, source: ArrayLike<number>, offset: number): void {
    const { start, members, weights } = this.features;
    const { gradient, width } = this.table;
    for (let at = start[row]; at < start[row + 1]; at++) {
      const [to, factor] = [members[at] * width, scale * weights[at]];
      for (let k = 0; k < width; k++) gradient[to + k] += factor * source[offset + k];
    }
  }

  private sums(rows: Int32Array): Float32Array {
    const { start, members, weights } = this.features;
    const { values, width } = this.table;
    const vectors = new Float32Array(rows.length * width);
    for (let index = 0; index < rows.length; index++) {
      for (let at = start[rows[index]]; at < start[rows[index] + 1]; at++) {
        const [from, to, weight] = [members[at] * width, index * width, weights[at]];
        for (let k = 0; k < width; k++) vectors[to + k] += weight * values[from + k];
      }
    }
    return vectors;
  }
}

export interface Triples {
  user: Int32Array;
  positive: Int32Array;
  negative: Int32Array;
}

const ONE = Float32Array.of(1);

/** score(u,i) = p_u · q_i + b_i, each a sum over features. */
export class HybridModel {
  readonly users: Composed;
  readonly items: Composed;
  readonly biases: Composed;
  private readonly itemCount: number;

  constructor(
    userFeatures: FeatureMatrix,
    itemFeatures: FeatureMatrix,
    private readonly settings: Pick<HybridSettings, 'factors' | 'initialSpread'> & LossSettings,
    optimiser: Optimiser,
    random: Random,
  ) {
    const { factors, initialSpread } = settings;
    this.users = new Composed(userFeatures, optimiser.table(userFeatures.count, factors, initialSpread, random));
    this.items = new Composed(itemFeatures, optimiser.table(itemFeatures.count, factors, initialSpread, random));
    this.biases = new Composed(itemFeatures, optimiser.table(itemFeatures.count, 1, 0, random));
    this.itemCount = itemFeatures.start.length - 1;
  }

  /** Returns the batch's loss, and adds its gradient to the tables. */
  addBatch({ user, positive, negative }: Triples): number {
    const { factors } = this.settings;
    const p = this.users.forBatch(user);
    const sides = [positive, negative].map((item) => {
      const q = this.items.forBatch(item);
      const scores = new Float64Array(this.biases.forBatch(item));
      for (let index = 0; index < item.length; index++) {
        let dot = 0;
        for (let k = index * factors, end = k + factors; k < end; k++) dot += p[k] * q[k];
        scores[index] += dot;
      }
      return { item, q, scores };
    });
    const loss = batchLoss(this.settings, sides[0].scores, sides[1].scores, this.itemCount);
    for (const { item, q, scores: slopes } of sides) {
      for (let index = 0; index < item.length; index++) {
        this.users.addGradient(user[index], slopes[index], q, index * factors);
        this.items.addGradient(item[index], slopes[index], p, index * factors);
        this.biases.addGradient(item[index], slopes[index], ONE, 0);
      }
    }
    return loss;
  }

  weights(): Weights {
    const { users, items, biases } = this;
    return {
      ...{ users: users.all(), items: items.all(), biases: biases.all() },
      ...{ userFeatures: users.named(), itemFeatures: items.named(), featureBiases: biases.named() },
    };
  }
}
