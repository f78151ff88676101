import { cpuBackend } from '../../engine/cpu/backend.ts';
import { problemOf } from '../../engine/problem.ts';
import { withArena } from '../../kernels/frame.ts';
import type { Sessions, Vocabulary } from '../../log/click-log.ts';
import { pairPlaces } from '../../log/places.ts';
import { sampleQueries } from '../../log/sample.ts';
import { resultCount } from '../../log/statistics.ts';
import type { FittedModel } from '../../models/fitted.ts';
import { isPairwise, tableOf, type Model } from '../../models/model.ts';
import type { Allocate } from '../../util/arrays.ts';
import { mean } from '../../util/math.ts';
import { pause } from '../../util/pause.ts';
import { fitByEm } from '../em.ts';
import { effectiveCounts } from '../evidence.ts';
import { withSettledWeights } from '../mixture.ts';
import type { FitContext, FitOptions, Outcome } from '../options.ts';
import { LAPLACE } from '../priors.ts';
import { layoutFor, learnedCount } from '../start.ts';
import { countingFor } from './examination.ts';
import { hold, type HeldPriors } from './held.ts';
import { USUAL_STRENGTHS, type Strengths } from './pair-prior.ts';
import { profilesOf } from './profiles.ts';
import { CEILING } from './regression.ts';
import { solve } from './solve.ts';
import { POOLED_STRENGTH, RankerState } from './state.ts';
import { forEstimates, learnStrengths } from './strengths.ts';
import { tableFrom } from './table.ts';

const PILOT_ROWS = 40_000;
const PILOT_ROUNDS = 2;
const PILOT_STEPS = 20;
const MAX_STEPS = 300;
const MIXTURE_STEPS = 30;
/**
 * Per result. A log that is larger than the pilot's sample starts near its end, and its steps are dear. Examination
 * needs the most care, since the likelihood hardly shows how far it still has to go.
 */
const TOLERANCE = { pilot: 1e-5, small: 1e-7, large: 4e-6, largeWithExamination: 5e-7 };
const COLD_STEPS = 4;
/** For the arena: the state, the counts and the acceleration. The pilot takes up to three times its share. */
const BYTES_PER_SLOT = 64;
const PILOT_SLOTS = 100_000;

/** The pilot's, which is the same for every model. */
const samples = new WeakMap<Sessions, Sessions>();

/** It takes attraction by pair, and a model other than a plain click rate, in which rank is meant to play no part. */
export function hasRankerPrior(model: Model, { prior }: FitOptions): boolean {
  return (
    prior === 'ranker' &&
    model.components.some(
      (component) =>
        model.tables[tableOf(model, component, 'attraction')]?.by === 'pair' &&
        (component.family === 'chain' || tableOf(model, component, 'examination') >= 0),
    )
  );
}

/** EM with the prior that knows the logged rank, the query and the document. */
export async function fitWithRankerPrior(
  given: Model,
  train: Sessions,
  options: FitOptions,
  context: FitContext,
  held?: HeldPriors,
): Promise<Outcome> {
  const { model, converged } = await withSettledWeights(
    withExamination(given, train.vocabulary),
    train,
    options.compression,
  );
  const { size } = layoutFor(model, train, options.compression);
  const bytes = BYTES_PER_SLOT * (size + train.vocabulary.queries + 3 * Math.min(size, PILOT_SLOTS));
  const outcome = await withArena(bytes, (allocate) =>
    fitSettled({ given, model, train, options, context, held, allocate }),
  );
  return { ...outcome, converged: converged && outcome.converged };
}

function withExamination(model: Model, { examination }: Vocabulary): Model {
  if (!examination || model.components.length > 1) return model;
  const held = tableOf(model, model.components[0], 'examination');
  const fixed = examination.map((value) => CEILING * Math.min(1, value));
  return {
    ...model,
    tables: model.tables.map((table, at) => (at === held && table.by === 'rank' ? { fixed, ...table } : table)),
  };
}

interface Task {
  /** As it was asked for, and with its mixture's weights settled. */
  given: Model;
  model: Model;
  train: Sessions;
  options: FitOptions;
  context: FitContext;
  held?: HeldPriors;
  allocate: Allocate;
}

async function fitSettled({ given, model, train, options, context, held, allocate }: Task): Promise<Outcome> {
  const everywhere: [number, number] = [0, Math.log(train.vocabulary.depth)];
  // Where nothing moves, a table of examination by rank can stand in for any slope of attraction on the rank.
  const places: [number, number] = learnsExamination(model) ? (pairPlaces(train).moving ?? [0, 0]) : everywhere;
  const stateOn = (sessions: Sessions): RankerState =>
    new RankerState(
      layoutFor(model, sessions, options.compression),
      profilesOf(sessions, held?.places ?? places, held?.isShared),
      sessions.vocabulary.depth,
      options.priorStrength,
      allocate,
    );

  await pause();
  const sample = samples.get(train) ?? sampleQueries(train, PILOT_ROWS);
  if (sample !== train) samples.set(train, sample);
  const pilot = stateOn(sample);
  const isMixture = model.parts.length > 1;
  if (isMixture) {
    // Which part takes which users depends on the start, so it is that of the fit that settled the weights.
    const rough = { ...options, iterations: MIXTURE_STEPS, priorStrength: POOLED_STRENGTH };
    const { fitted } = await fitByEm(model, sample, rough, { backend: cpuBackend });
    fitted.tables.forEach(({ values }, table) => pilot.valuesOf(table).set(values));
  }
  const strengths =
    held?.tables.map((own) => own?.strengths ?? USUAL_STRENGTHS) ?? (await findStrengths(pilot, sample));
  const state = stateOn(train);
  if (held) hold(state.priors, held, train);
  state.priors.forEach((prior, table) => prior && (prior.strengths = forEstimates(strengths[table])));
  await pause();
  const isWarm = !held && (sample !== train || isMixture);
  if (isWarm) state.startFrom(pilot);

  const results = resultCount(train);
  const onLargeLogs = learnsExamination(model) ? TOLERANCE.largeWithExamination : TOLERANCE.large;
  const fittedAt = (counts: Float64Array): FittedModel => ({ ...fittedFrom(state, counts, train), model: given });
  const stepper = context.backend.stepper(problemOf(state.layout, train, countingFor(model)), allocate);
  try {
    const { steps, converged, counts } = await solve(state, stepper, train.vocabulary.pairHash, {
      maxSteps: options.iterations ?? MAX_STEPS,
      plainSteps: isWarm ? 2 : COLD_STEPS,
      tolerance: results * (sample === train ? TOLERANCE.small : onLargeLogs),
      isExact: options.iterations !== null,
      onStep(iteration, logLikelihood, latest) {
        const point = { iteration, logLikelihood: logLikelihood / results };
        context.onProgress?.(point);
        context.onSnapshot?.(fittedAt(latest), point);
      },
    });
    return {
      fitted: fittedAt(counts),
      iterations: steps,
      converged,
      parameterCount: learnedCount(given, state.layout),
      learned: state.priors.map((prior, table) => prior && { record: prior.record(), strengths: strengths[table] }),
    };
  } finally {
    stepper.dispose();
  }
}

function learnsExamination(model: Model): boolean {
  return model.components.some((component) => {
    const table = model.tables[tableOf(model, component, 'examination')];
    return table && !table.fixed && (table.by === 'rank' || table.by === 'last-click');
  });
}

/** By table. It runs on the CPU and on a bounded sample, so both back ends get the same prior at a small cost. */
async function findStrengths(state: RankerState, sample: Sessions): Promise<Strengths[]> {
  const stepper = cpuBackend.stepper(problemOf(state.layout, sample, countingFor(state.layout.model)), state.allocate);
  const schedule = { maxSteps: PILOT_STEPS, plainSteps: COLD_STEPS, tolerance: TOLERANCE.pilot * resultCount(sample) };
  let strengths = state.priors.map(() => USUAL_STRENGTHS);
  for (let round = 0; round < PILOT_ROUNDS; round++) {
    const { counts } = await solve(state, stepper, sample.vocabulary.pairHash, schedule);
    const effective = effectiveCounts(fittedFrom(state, counts, sample), sample);
    await pause();
    const kept = state.all.slice();
    strengths = strengths.map((before, table) => {
      const prior = state.priors[table];
      return prior ? learnStrengths(prior, effective[table], before) : before;
    });
    // Effective counts hold only near the fit, so what else they led to is taken back.
    state.all.set(kept);
    schedule.plainSteps = 1;
  }
  return strengths;
}

function fittedFrom(state: RankerState, counts: Float64Array, { vocabulary }: Sessions): FittedModel {
  const { model } = state.layout;
  const tables = state.estimates(counts).map((values, table) => {
    const prior = state.priors[table];
    if (prior) return tableFrom(prior, values, state.valuesOf(table, counts, 2), vocabulary);
    const isPooled = isPairwise(model.tables[table].by);
    return { values, prior: isPooled ? { mean: mean(values), strength: POOLED_STRENGTH } : { ...LAPLACE } };
  });
  return { model, tables, depth: vocabulary.depth };
}
