import type { Counted } from '../../engine/engine.ts';
import type { Layout } from '../../engine/layout.ts';
import { isPairwise, tableOf, type Role } from '../../models/model.ts';
import type { Allocate } from '../../util/arrays.ts';
import { sum } from '../../util/math.ts';
import { pause } from '../../util/pause.ts';
import { LAPLACE } from '../priors.ts';
import { startingVector } from '../start.ts';
import { countingFor, estimateExamination, examinationDesign } from './examination.ts';
import { PairPrior } from './pair-prior.ts';
import { withSlopeOnly, type Profiles } from './profiles.ts';
import { CEILING } from './regression.ts';

/** Of the entries that share one mean: hashed ones, and "next page" items. */
export const POOLED_STRENGTH = 5;
/** The factors start at 1, so the first step gives the prior a few rounds. */
const FIRST_ROUNDS = { cold: 6, warm: 2 };

/** (successes + strength × mean) / (trials + strength), by default with the mean of all entries. */
function smooth(counts: Float64Array, into: Float64Array, strength: number, mean: number | null): void {
  const totalOf = (side: number): number => sum(into.map((_, entry) => counts[2 * entry + side]));
  const centre = mean ?? (totalOf(1) + 1) / (totalOf(0) + 2);
  for (let entry = 0; entry < into.length; entry++)
    into[entry] = Math.min(CEILING, (counts[2 * entry + 1] + strength * centre) / (counts[2 * entry] + strength));
}

/**
 * A model's probabilities and the parameters of their priors, and the step that improves them. All stand in one array
 * so that they can be extrapolated together: the probabilities, the priors' factors, and their coefficients.
 */
export class RankerState {
  readonly all: Float64Array;
  readonly vector: Float64Array;
  /** Where the factors end. Nothing before that may fall below 0. */
  readonly positives: number;
  /** By table. */
  readonly priors: (PairPrior | null)[];
  private readonly coefficients: Float64Array[];
  private readonly updates: ((counts: Float64Array) => void)[];
  /** By table: whether it is examination that is learned from exposure. */
  private readonly isExamination: boolean[];
  private rounds = FIRST_ROUNDS.cold;

  constructor(
    readonly layout: Layout,
    private readonly profiles: Profiles,
    depth: number,
    fixedTrials: number | null,
    readonly allocate: Allocate,
  ) {
    const { model, segments } = layout;
    const serves = (table: number, role: Role, family: string): boolean =>
      model.components.some((component) => component.family === family && tableOf(model, component, role) === table);
    const isExposed = countingFor(model) === 'exposure';
    this.isExamination = segments.map(
      ({ table }, index) => isExposed && !table.fixed && serves(index, 'examination', 'position'),
    );
    const designs = segments.map(({ table, size }, index) =>
      table.by === 'pair' ? profiles.design : this.isExamination[index] ? examinationDesign(table, size, depth) : null,
    );
    const [queries, pairs] = [profiles.querySessions.length, profiles.profile.length];
    const byPair = segments.filter(({ table }) => table.by === 'pair').length;
    this.positives = layout.size + byPair * (queries + profiles.documents);
    this.all = allocate(Float64Array, this.positives + sum(designs.map((design) => design?.terms.length ?? 0)));

    let used = 0;
    const next = (length: number): Float64Array => this.all.subarray(used, (used += length));
    this.vector = next(layout.size);
    startingVector(layout, false, this.vector);
    const factors = segments.map(({ table }) => (table.by === 'pair' ? [queries, profiles.documents].map(next) : null));
    this.coefficients = designs.map((design) => next(design?.terms.length ?? 0));
    this.priors = factors.map((own, index) => {
      const isAttraction = model.components.some((component) => tableOf(model, component, 'attraction') === index);
      const known = isAttraction ? profiles : withSlopeOnly(profiles);
      return own && new PairPrior(known, this.coefficients[index], own[0], own[1], fixedTrials);
    });
    this.updates = segments.map(({ table }, index) => {
      const [prior, design, values] = [this.priors[index], designs[index], this.valuesOf(index)];
      if (table.fixed) return () => {};
      if (prior) {
        const forChain = serves(index, 'attraction', 'chain');
        return (counts) => {
          for (let round = 0; round < this.rounds; round++) prior.learn(counts);
          prior.estimate(counts, values, forChain);
          smooth(counts.subarray(2 * pairs), values.subarray(pairs), POOLED_STRENGTH, null);
        };
      }
      if (design) return (counts) => estimateExamination(design, this.coefficients[index], counts, values);
      const { strength, mean } = isPairwise(table.by) ? { strength: POOLED_STRENGTH, mean: null } : LAPLACE;
      return (counts) => smooth(counts, values, strength, mean);
    });
  }

  valuesOf(table: number, vector = this.vector, width = 1): Float64Array {
    const { offset, size } = this.layout.segments[table];
    return vector.subarray(width * offset, width * (offset + size));
  }

  /** Starts from the same model's fit on these pairs or on some of them. */
  startFrom(other: RankerState): void {
    this.rounds = FIRST_ROUNDS.warm;
    if (other.profiles.impressions === this.profiles.impressions) return this.all.set(other.all);
    this.layout.segments.forEach(({ table }, index) => {
      this.coefficients[index].set(other.coefficients[index]);
      this.priors[index]?.means(this.valuesOf(index));
      if (!isPairwise(table.by) && table.by !== 'grade') this.valuesOf(index).set(other.valuesOf(index));
    });
  }

  /**
   * Examination and attraction would both make up for the same surplus of clicks, so they take turns, with a pass each.
   * Returns the latest counts, and the log-likelihood before the step.
   */
  async step(count: (vector: Float64Array) => Promise<Counted>): Promise<Counted> {
    const turn = async (isExamination: boolean): Promise<Counted> => {
      const counted = await count(this.vector);
      await pause();
      this.updates.forEach((update, table) => {
        if (this.isExamination[table] === isExamination) update(this.valuesOf(table, counted.counts, 2));
      });
      return counted;
    };
    const first = this.isExamination.includes(true) ? await turn(true) : undefined;
    const last = await turn(false);
    this.rounds = 1;
    return { counts: last.counts, logLikelihood: (first ?? last).logLikelihood };
  }

  /** The estimates themselves, where a chain's pass was given others. `counts` are those of the latest step. */
  estimates(counts: Float64Array): Float64Array[] {
    return this.priors.map((prior, table) => {
      const values = this.valuesOf(table).slice();
      prior?.estimate(this.valuesOf(table, counts, 2), prior.means(values), false);
      return values;
    });
  }
}
