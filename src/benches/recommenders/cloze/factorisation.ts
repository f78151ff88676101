import { auc } from '../../../evaluate/ranking.ts';
import { mean, sigmoid, softplus } from '../../../util/math.ts';
import { shuffle, type Random } from '../../../util/random.ts';
import { Optimiser, type Table } from '../optimiser.ts';

export interface Cell {
  user: number;
  item: number;
  step: number;
  value: number;
}

/** f(u,i,t) = Σ_k users[u,k] items[i,k] steps[t,k] */
export class Factorisation {
  constructor(
    readonly factors: number,
    readonly users: Float32Array,
    readonly items: Float32Array,
    readonly steps: Float32Array,
  ) {}

  at(user: number, item: number, step: number): number {
    const { factors, users, items, steps } = this;
    let total = 0;
    for (let k = 0; k < factors; k++) {
      total += users[user * factors + k] * items[item * factors + k] * steps[step * factors + k];
    }
    return total;
  }

  /** f for one user and step, at a third less work per item. The user's vector is moved by `share` towards `other`'s. */
  across(user: number, step: number, other = user, share = 0): (item: number) => number {
    const { factors, users, items, steps } = this;
    const taste = (k: number): number => (1 - share) * users[user * factors + k] + share * users[other * factors + k];
    const both = new Float64Array(factors).map((_, k) => taste(k) * steps[step * factors + k]);
    return (item) => {
      let total = 0;
      for (let k = 0; k < factors; k++) total += both[k] * items[item * factors + k];
      return total;
    };
  }
}

export interface Objective {
  loss(f: number, value: number): number;
  slope(f: number, value: number): number;
  /** On validation cells; higher is better. */
  quality(fitted: number[], cells: Cell[]): number;
}

export const SQUARED_ERROR: Objective = {
  loss: (f, value) => (f - value) ** 2,
  slope: (f, value) => 2 * (f - value),
  quality: (fitted, cells) => -mean(fitted.map((f, index) => SQUARED_ERROR.loss(f, cells[index].value))),
};

export const CROSS_ENTROPY: Objective = {
  loss: (f, value) => softplus(f) - value * f,
  slope: (f, value) => sigmoid(f) - value,
  quality: (fitted, cells) =>
    auc(
      fitted,
      cells.map(({ value }) => value === 1),
    ),
};

/** Adds the gradient of scale × the cell's loss to the tables, which `live` reads. */
export function addCell(tables: Table[], live: Factorisation, cell: Cell, objective: Objective, scale: number): void {
  const [u, i, t] = [tables[0].use(cell.user), tables[1].use(cell.item), tables[2].use(cell.step)];
  const { users, items, steps, factors } = live;
  const [ofUsers, ofItems, ofSteps] = [tables[0].gradient, tables[1].gradient, tables[2].gradient];
  const slope = scale * objective.slope(live.at(cell.user, cell.item, cell.step), cell.value);
  for (let k = 0; k < factors; k++) {
    ofUsers[u + k] += slope * items[i + k] * steps[t + k];
    ofItems[i + k] += slope * users[u + k] * steps[t + k];
    ofSteps[t + k] += slope * users[u + k] * items[i + k];
  }
}

export interface Training {
  factors: number;
  learningRate: number;
  l2: number;
  batch: number;
  epochs: number;
  /** What f is at the start. The first factor carries it. */
  level: number;
}

/** Training ends after this many epochs and batches with no gain. From near 0, the first batches gain nothing. */
const PATIENCE = { epochs: 5, batches: 2000 };

export function qualityOf(predict: (cell: Cell) => number, cells: Cell[], objective: Objective): number {
  return objective.quality(cells.map(predict), cells);
}

/** Keeps the epoch that does best on the validation cells. `sizes`: users, items, steps. */
export function factorise(
  { training, validation }: { training: Cell[]; validation: Cell[] },
  sizes: number[],
  objective: Objective,
  { factors, learningRate, l2, batch, epochs, level }: Training,
  random: Random,
): { fit: Factorisation; quality: number } {
  const optimiser = new Optimiser('adam', learningRate, { l2 });
  const tables = sizes.map((rows, which) => optimiser.table(rows, factors, which < 2 ? 0.01 : 0, random));
  // A product of three small numbers has next to no gradient.
  tables[2].values.fill(1);
  const root = Math.sqrt(Math.abs(level));
  [root, Math.sign(level) * root].forEach((value, which) => {
    for (let row = 0; row < sizes[which]; row++) tables[which].values[row * factors] += value;
  });
  const from = ([users, items, steps]: Float32Array[]): Factorisation =>
    new Factorisation(factors, users, items, steps);
  const live = from(tables.map(({ values }) => values));
  const order = [...training];
  const patience = Math.max(PATIENCE.epochs, (PATIENCE.batches * batch) / training.length);
  let best = { quality: -Infinity, fit: live, epoch: 0 };
  for (let epoch = 1; epoch <= Math.min(epochs, best.epoch + patience); epoch++) {
    shuffle(order, random);
    for (let first = 0; first < order.length; first += batch) {
      const some = order.slice(first, first + batch);
      for (const cell of some) addCell(tables, live, cell, objective, 1 / some.length);
      optimiser.step();
    }
    const fit = from(tables.map((table) => table.settled().slice()));
    const quality = qualityOf(({ user, item, step }) => fit.at(user, item, step), validation, objective);
    if (quality > best.quality) best = { quality, fit, epoch };
  }
  return best;
}
