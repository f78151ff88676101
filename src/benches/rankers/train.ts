import { runOnBackend } from '../../engine/choose.ts';
import { TENSOR_BACKENDS, type TensorBackend } from '../../engine/tensorflow.ts';
import { InputError } from '../../util/errors.ts';
import { seeded } from '../../util/random.ts';
import { LEARNERS } from './algorithms/index.ts';
import { isOnline, labelOf, listed, type Contender } from './contenders.ts';
import { documentsOf, usableQueries, type Dataset } from './data/dataset.ts';
import { fitScaling, scaledFeatures } from './data/scaling.ts';
import type { FittedUser } from './fitted-user.ts';
import { loggingScores } from './logging-ranker.ts';
import { meanMetrics, meanNdcg, ndcgByQuery, type Metrics } from './metrics.ts';
import { initialParameters, type Architecture } from './network/architecture.ts';
import { createNetwork } from './network/network.ts';
import { workloadOf } from './network/workload.ts';
import { trueExamination } from './propensities.ts';
import type { Ranker } from './saved-ranker.ts';
import { parseHidden, stepsOf, type Settings } from './settings.ts';
import { Traffic, type Regime, type World } from './traffic.ts';
import { USERS } from './users.ts';

export interface Job {
  contender: Contender;
  seed: number;
  settings: Settings;
  fitted?: FittedUser;
}

export interface CurvePoint {
  step: number;
  /** nDCG@10 on the validation queries. */
  ndcg: number;
}

export interface Run {
  contender: Contender;
  seed: number;
  /** On the test queries. */
  metrics: Metrics;
  /** nDCG@10 of each usable test query. */
  byQuery: Float64Array;
  /** Of the test part's documents, in the order of `documentsOf`. */
  scores: Float64Array;
  curve: CurvePoint[];
  /** Examination by rank over that of rank 1, as assumed or learned at the last step, and as simulated. */
  propensities?: number[];
  truePropensities?: number[];
  /** Not for the logging ranker. */
  ranker?: Ranker;
  backend?: TensorBackend;
  /** Set if WebGPU was wanted and failed. */
  warning?: string;
  seconds: number;
}

export function regimeOf(contender: Contender, { regime }: Settings, data: Dataset): Regime {
  if (contender === 'ceiling') return 'shuffled';
  if (data.logged) return 'offline';
  return regime === 'auto' ? (isOnline(contender) ? 'stochastic' : 'offline') : regime;
}

/** Trains one contender with one seed. If WebGPU fails, the run starts again on `wasm`. */
export async function train(data: Dataset, job: Job, onPoint?: (point: CurvePoint) => void): Promise<Run> {
  const { contender, settings } = job;
  if (settings.backend === 'wasm' || settings.ranker !== 'deep' || contender === 'logging') {
    return trainOn('wasm', data, job, onPoint);
  }
  const architecture = architectureOf(settings, data.featureNames.length);
  const documents = Math.min(settings.batch * (settings.depth ?? 10), data.grades.length);
  const workload = workloadOf(architecture, documents, stepsOf(settings));
  const { value, warning } = await runOnBackend(settings.backend, workload, (on) =>
    trainOn(TENSOR_BACKENDS[on], data, job, onPoint),
  );
  return { ...value, ...(warning && { warning }) };
}

function architectureOf(settings: Settings, inputs: number): Architecture {
  return {
    inputs,
    hidden: settings.ranker === 'deep' ? parseHidden(settings.hidden) : [],
    activation: settings.activation,
    // It erases the mean and the spread of a document's features, which matters when there are few.
    layerNorm: settings.layerNorm === 'auto' ? inputs >= 40 : settings.layerNorm === 'on',
  };
}

async function trainOn(
  backend: TensorBackend,
  data: Dataset,
  { contender, seed, settings, fitted }: Job,
  onPoint?: (point: CurvePoint) => void,
): Promise<Run> {
  const began = performance.now();
  const steps = stepsOf(settings);
  const scaling = fitScaling(data, settings.scaling, listed(settings.ignore));
  const rows = scaledFeatures(data, scaling);
  const logging = loggingScores(data, rows, settings, seed);
  const [valid, test] = [usableQueries(data, 'valid'), usableQueries(data, 'test')];
  const [validDocuments, testDocuments] = [documentsOf(data, valid), documentsOf(data, data.parts.test)];
  const outcome = (scores: Float64Array): Omit<Run, 'curve'> => ({
    ...{ contender, seed },
    metrics: meanMetrics(data, test, scores, logging),
    byQuery: ndcgByQuery(data, test, scores),
    scores: Float64Array.from(testDocuments, (doc) => scores[doc]),
    seconds: (performance.now() - began) / 1000,
  });
  if (contender === 'logging') {
    const ndcg = meanNdcg(data, valid, logging);
    return { ...outcome(logging), curve: [0, steps].map((step) => ({ step, ndcg })) };
  }

  const user = settings.user === 'fitted' ? (fitted?.user ?? USERS.pbm) : USERS[settings.user];
  const world: World = { data, settings, user, fittedExamination: fitted?.examination, loggingScores: logging };
  const onGrades = contender === 'ceiling' || settings.onGrades;
  const traffic = new Traffic(world, regimeOf(contender, settings, data), seeded(seed, 1), onGrades);
  const architecture = architectureOf(settings, scaling.features.length);
  const network = await createNetwork(architecture, rows, backend);
  const parameters = initialParameters(architecture, seeded(seed, 2));
  const learner = LEARNERS[contender]({ settings, traffic, network, parameters });

  const scores = new Float64Array(data.grades.length);
  const curve: CurvePoint[] = [];
  const interval = Math.max(Math.min(50, Math.ceil(steps / 20)), Math.ceil(steps / 200));
  let kept = { step: 0, ndcg: -1, parameters };
  for (let step = 0; step <= steps; step++) {
    if (step) await learner.step();
    if (step % interval && step < steps) continue;
    if (!parameters.every(Number.isFinite)) {
      throw new InputError(`${labelOf(contender)} diverged by step ${step}. Try a lower learning rate.`);
    }
    await network.score(parameters, validDocuments, scores);
    const point = { step, ndcg: meanNdcg(data, valid, scores) };
    if (point.ndcg > kept.ndcg || settings.keep === 'last') kept = { ...point, parameters: parameters.slice() };
    curve.push(point);
    onPoint?.(point);
  }

  await network.score(kept.parameters, testDocuments, scores);
  const relative = (examination?: number[]): number[] | undefined =>
    examination?.slice(0, traffic.depth).map((own) => own / examination[0]);
  const truth = data.logged || onGrades ? undefined : trueExamination(world, traffic.user, seeded(seed, 5));
  return {
    ...outcome(scores),
    curve,
    propensities: relative(learner.propensities?.()),
    truePropensities: relative(truth),
    ranker: { algorithm: contender, seed, step: kept.step, scaling, architecture, parameters: kept.parameters },
    backend: architecture.hidden.length ? backend : undefined,
  };
}
