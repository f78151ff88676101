/**
 * Each optimiser is m = keepM m + gainM g, v = keepV v + gainV g², and a step along m / (√v + ε).
 * Momentum has no second moment, so its v stays at 1.
 */
export interface Rule {
  keepM: number;
  gainM: number;
  keepV: number;
  gainV: number;
  epsilon: number;
  /** RMSProp's momentum gathers g / (√v + ε) in place of g, and the step is along m. */
  dividesFirst?: boolean;
}

export const RULES = {
  adam: { keepM: 0.9, gainM: 0.1, keepV: 0.999, gainV: 0.001, epsilon: 1e-8 },
  momentum: { keepM: 0.9, gainM: 1, keepV: 1, gainV: 0, epsilon: 1e-8 },
  rmsprop: { keepM: 0, gainM: 1, keepV: 0.99, gainV: 0.01, epsilon: 1e-8, dividesFirst: true },
  adagrad: { keepM: 0, gainM: 1, keepV: 1, gainV: 1, epsilon: 1e-8 },
} satisfies Record<string, Rule>;

export type OptimiserId = keyof typeof RULES;

export type Vector = Float32Array | Float64Array;

/** What an optimiser remembers of each parameter's slopes, and the direction that follows from it. */
export class Moments {
  readonly direction: Vector;
  private readonly m: Vector;
  private readonly v: Vector;

  constructor(
    private readonly rule: Rule,
    zeros: () => Vector,
  ) {
    this.direction = zeros();
    this.m = zeros();
    this.v = zeros().fill(rule.gainV ? 0 : 1);
  }

  /** Takes in the slopes `from` to `to` - 1, times `scale`. For parameters that sat out steps, less is kept. */
  add(slopes: Vector, from: number, to: number, scale = 1, keepM = this.rule.keepM, keepV = this.rule.keepV): void {
    const { m, v, direction } = this;
    const { gainM, gainV, epsilon, dividesFirst } = this.rule;
    for (let k = from; k < to; k++) {
      const slope = scale * slopes[k];
      const second = keepV * v[k] + gainV * slope * slope;
      const root = Math.sqrt(second) + epsilon;
      const first = keepM * m[k] + gainM * (dividesFirst ? slope / root : slope);
      m[k] = first;
      v[k] = second;
      direction[k] = dividesFirst ? first : first / root;
    }
  }
}
