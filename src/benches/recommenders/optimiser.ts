import { gaussian, type Random } from '../../util/random.ts';

/**
 * Each optimiser is m = keepM m + gainM g, v = keepV v + gainV g², and a step along m / (√v + ε).
 * Momentum has no second moment, so its v stays at 1.
 */
const RULES = {
  adam: { keepM: 0.9, gainM: 0.1, keepV: 0.999, gainV: 0.001 },
  momentum: { keepM: 0.9, gainM: 1, keepV: 1, gainV: 0 },
  rmsprop: { keepM: 0, gainM: 1, keepV: 0.99, gainV: 0.01 },
  adagrad: { keepM: 0, gainM: 1, keepV: 1, gainV: 1 },
};

export type OptimiserId = keyof typeof RULES;

const EPSILON = 1e-8;
/** After this many steps Adam's bias correction is 1 to nine digits. */
const WARM_UP = 20_000;

class Powers {
  private readonly known: Float64Array;

  constructor(private readonly base: number) {
    this.known = Float64Array.from({ length: 1024 }, (_, power) => base ** power);
  }

  at(power: number): number {
    return power < 1024 ? this.known[power] : this.base ** power;
  }
}

/**
 * Updates only the rows that a batch used, yet follows the dense optimiser. Without a gradient a row would coast along
 * its last direction by a geometric series, so that distance is paid in one go when the row is next read.
 */
export class Optimiser {
  steps = 0;
  readonly rule: (typeof RULES)[OptimiserId];
  readonly keptM: Powers;
  readonly keptV: Powers;
  /** How much of a direction is left after idle steps. */
  readonly fading: Powers;
  private readonly reaches = new Float64Array(WARM_UP + 1);
  private readonly tables: Table[] = [];

  /** `l2` adds l2 × value to the gradient of each row in a batch. */
  constructor(
    id: OptimiserId,
    public rate: number,
    readonly l2 = 0,
  ) {
    const { keepM, keepV } = (this.rule = RULES[id]);
    const fade = keepM / Math.sqrt(keepV);
    [this.keptM, this.keptV, this.fading] = [new Powers(keepM), new Powers(keepV), new Powers(fade)];
    this.reaches[WARM_UP] = 1 / (1 - fade);
    for (let step = WARM_UP - 1; step > 0; step--) {
      const correction = id === 'adam' ? Math.sqrt(1 - keepV ** step) / (1 - keepM ** step) : 1;
      this.reaches[step] = correction + fade * this.reaches[step + 1];
    }
  }

  /** The whole distance that a direction of 1 covers from this step on, per unit of the rate. */
  reach(step: number): number {
    return this.reaches[Math.min(step, WARM_UP)];
  }

  /** A table of Normal(0, spread²) values. */
  table(rows: number, width: number, spread: number, random: Random): Table {
    const table = new Table(this, rows, width);
    if (spread) for (let k = 0; k < table.values.length; k++) table.values[k] = spread * gaussian(random);
    this.tables.push(table);
    return table;
  }

  /** Takes in the gradients of the rows used since the last step, and clears them. */
  step(): void {
    this.steps++;
    for (const table of this.tables) table.update();
  }

  setRate(rate: number): void {
    for (const table of this.tables) table.settled();
    this.rate = rate;
  }
}

/** Rows of parameters. A row's values are current only after `use` or `settled`. */
export class Table {
  readonly values: Float32Array;
  readonly gradient: Float32Array;
  private readonly m: Float32Array;
  private readonly v: Float32Array;
  private readonly direction: Float32Array;
  /** The distance along its direction that each row has yet to go. */
  private readonly owed: Float64Array;
  private readonly updatedAt: Int32Array;
  private readonly isUsed: Uint8Array;
  private readonly used: Int32Array;
  private usedCount = 0;

  constructor(
    private readonly optimiser: Optimiser,
    readonly rows: number,
    readonly width: number,
  ) {
    this.values = new Float32Array(rows * width);
    this.gradient = new Float32Array(rows * width);
    this.m = new Float32Array(rows * width);
    this.v = new Float32Array(rows * width).fill(optimiser.rule.gainV ? 0 : 1);
    this.direction = new Float32Array(rows * width);
    this.owed = new Float64Array(rows);
    this.updatedAt = new Int32Array(rows);
    this.isUsed = new Uint8Array(rows);
    this.used = new Int32Array(rows);
  }

  /** Enters a row in the batch, and returns its offset in `values` and `gradient`. */
  use(row: number): number {
    if (!this.isUsed[row]) {
      this.isUsed[row] = 1;
      this.used[this.usedCount++] = row;
      this.catchUp(row);
    }
    return row * this.width;
  }

  settled(): Float32Array {
    for (let row = 0; row < this.rows; row++) this.catchUp(row);
    return this.values;
  }

  update(): void {
    const { values, gradient, m, v, direction, width, optimiser } = this;
    const { steps, l2 } = optimiser;
    const { gainM, gainV } = optimiser.rule;
    for (let index = 0; index < this.usedCount; index++) {
      const row = this.used[index];
      const keepM = optimiser.keptM.at(steps - this.updatedAt[row]);
      const keepV = optimiser.keptV.at(steps - this.updatedAt[row]);
      for (let k = row * width, end = k + width; k < end; k++) {
        const slope = gradient[k] + l2 * values[k];
        const first = keepM * m[k] + gainM * slope;
        const second = keepV * v[k] + gainV * slope * slope;
        m[k] = first;
        v[k] = second;
        direction[k] = first / (Math.sqrt(second) + EPSILON);
        gradient[k] = 0;
      }
      this.owed[row] = optimiser.reach(steps);
      this.updatedAt[row] = steps;
      this.isUsed[row] = 0;
    }
    this.usedCount = 0;
  }

  private catchUp(row: number): void {
    if (this.owed[row] === 0) return;
    const { values, direction, width, optimiser } = this;
    const next = optimiser.steps + 1;
    const left = optimiser.fading.at(next - this.updatedAt[row]) * optimiser.reach(next);
    const distance = optimiser.rate * (this.owed[row] - left);
    this.owed[row] = left;
    for (let k = row * width, end = k + width; k < end; k++) values[k] -= distance * direction[k];
  }
}
