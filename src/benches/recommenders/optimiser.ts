import { Moments, RULES, type OptimiserId, type Rule } from '../../fit/moments.ts';
import { InputError } from '../../util/errors.ts';
import { gaussian, type Random } from '../../util/random.ts';

/** After this many steps Adam's bias correction is 1 to nine digits. */
const WARM_UP = 20_000;

/** Null or absent for the optimiser's usual value. */
export interface OptimiserOptions {
  /** Adds l2 × value to the gradient of each row in a batch. */
  l2?: number;
  momentum?: number | null;
  smoothing?: number | null;
}

function ruleOf(id: OptimiserId, { momentum = null, smoothing = null }: OptimiserOptions): Rule {
  const rule: Rule = { ...RULES[id] };
  if (momentum !== null && id !== 'adagrad') rule.keepM = momentum;
  if (momentum !== null && id === 'adam') rule.gainM = 1 - momentum;
  if (smoothing !== null && rule.keepV < 1) [rule.keepV, rule.gainV] = [smoothing, 1 - smoothing];
  return rule;
}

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
  readonly rule: Rule;
  readonly keptM: Powers;
  readonly keptV: Powers;
  /** How much of a direction is left after idle steps. */
  readonly fading: Powers;
  private readonly reaches = new Float64Array(WARM_UP + 1);
  private readonly tables: Table[] = [];
  readonly l2: number;

  constructor(
    id: OptimiserId,
    public rate: number,
    options: OptimiserOptions = {},
  ) {
    this.l2 = options.l2 ?? 0;
    const { keepM, keepV, dividesFirst } = (this.rule = ruleOf(id, options));
    const fade = dividesFirst ? keepM : keepM / Math.sqrt(keepV);
    if (fade >= 1) throw new InputError('Adam needs a momentum below the square root of the smoothing.');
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
  private readonly moments: Moments;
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
    this.moments = new Moments(optimiser.rule, () => new Float32Array(rows * width));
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
    const { values, gradient, moments, width, optimiser } = this;
    const { steps, l2, keptM, keptV } = optimiser;
    for (let index = 0; index < this.usedCount; index++) {
      const row = this.used[index];
      const [from, to, idle] = [row * width, (row + 1) * width, steps - this.updatedAt[row]];
      if (l2) for (let k = from; k < to; k++) gradient[k] += l2 * values[k];
      moments.add(gradient, from, to, 1, keptM.at(idle), keptV.at(idle));
      for (let k = from; k < to; k++) gradient[k] = 0;
      this.owed[row] = optimiser.reach(steps);
      this.updatedAt[row] = steps;
      this.isUsed[row] = 0;
    }
    this.usedCount = 0;
  }

  private catchUp(row: number): void {
    if (this.owed[row] === 0) return;
    const { values, width, optimiser } = this;
    const { direction } = this.moments;
    const next = optimiser.steps + 1;
    const left = optimiser.fading.at(next - this.updatedAt[row]) * optimiser.reach(next);
    const distance = optimiser.rate * (this.owed[row] - left);
    this.owed[row] = left;
    for (let k = row * width, end = k + width; k < end; k++) values[k] -= distance * direction[k];
  }
}
