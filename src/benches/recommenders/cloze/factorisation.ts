import { auc } from '../../../evaluate/ranking.ts';
import { mean, sigmoid, softplus } from '../../../util/math.ts';
import { shuffle, type Random } from '../../../util/random.ts';
import { Optimiser, type Table } from '../optimiser.ts';
import { rateIn } from './schedule.ts';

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

  /** f for one user and step, at a third less work per item. */
  across(user: number, step: number): (item: number) => number {
    const { factors, users, items, steps } = this;
    const both = new Float64Array(factors).map((_, k) => users[user * factors + k] * steps[step * factors + k]);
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

const BATCH = 256;

/** Trains on 80% of the cells, and keeps the epoch that does best on the next 10%. `sizes`: users, items, steps. */
export function factorise(
  cells: Cell[],
  sizes: number[],
  objective: Objective,
  { factors, epochs }: { factors: number; epochs: number },
  random: Random,
  onEpoch?: () => void,
): Factorisation {
  shuffle(cells, random);
  const training = cells.slice(0, Math.ceil(0.8 * cells.length));
  const validation = cells.slice(training.length, Math.ceil(0.9 * cells.length));
  const optimiser = new Optimiser('adam', 0.001);
  const tables = sizes.map((rows) => optimiser.table(rows, factors, 0.01, random));
  const from = ([users, items, steps]: Float32Array[]): Factorisation =>
    new Factorisation(factors, users, items, steps);
  const live = from(tables.map(({ values }) => values));
  let best = { quality: -Infinity, fit: live };
  for (let epoch = 1; epoch <= epochs; epoch++) {
    optimiser.setRate(rateIn(epoch, 0.001));
    shuffle(training, random);
    for (let first = 0; first < training.length; first += BATCH) {
      const batch = training.slice(first, first + BATCH);
      for (const cell of batch) addCell(tables, live, cell, objective, 1 / batch.length);
      optimiser.step();
    }
    const fit = from(tables.map((table) => table.settled().slice()));
    const fitted = validation.map(({ user, item, step }) => fit.at(user, item, step));
    const quality = objective.quality(fitted, validation);
    if (quality > best.quality) best = { quality, fit };
    onEpoch?.();
  }
  return best.fit;
}
