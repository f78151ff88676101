import { adagrad, type Descent } from '../network/adagrad.ts';
import type { Network } from '../network/network.ts';
import type { Settings } from '../settings.ts';
import type { Traffic } from '../traffic.ts';
import type { Loss } from './losses.ts';

/** What an algorithm trains, and on what. */
export interface Training {
  settings: Settings;
  traffic: Traffic;
  network: Network;
  /** Changed in place by each step. */
  parameters: Float32Array;
}

export interface Learner {
  step(): Promise<void>;
  /** The examination by rank that it assumes or has learned, in any unit. */
  propensities?(): number[];
}

/** An algorithm that follows a gradient. Its loss may also update its own estimate of the bias. */
export interface Objective extends Pick<Learner, 'propensities'> {
  loss: Loss;
  /** Lists without a click are otherwise drawn again, as they add nothing to a sum over clicks. */
  keepsClickless?: boolean;
  /** Whether the loss reads the scores of candidates that were not shown. */
  readsCandidates?: boolean;
}

/** Adagrad on an objective. `usual` holds the algorithm's own defaults, which the settings override. */
export function descend(training: Training, objective: Objective, usual: Partial<Descent> = {}): Learner {
  const { settings, traffic, network, parameters } = training;
  const update = adagrad(parameters, {
    learningRate: settings.learningRate ?? usual.learningRate ?? 0.05,
    clip: settings.clip ?? usual.clip ?? 5,
    l2: settings.l2 ?? usual.l2 ?? 0,
  });
  const { batch } = traffic;
  const scores = new Float64Array(traffic.data.grades.length);
  return {
    propensities: objective.propensities,
    async step() {
      const scoreCandidates = (): Promise<void> => network.score(parameters, traffic.candidates(), scores);
      await traffic.next(scores, scoreCandidates, objective.keepsClickless);
      if (objective.readsCandidates && !traffic.isOnline) await scoreCandidates();
      update(
        await network.gradient(parameters, traffic.shown(), scores, (slopes) => objective.loss(batch, scores, slopes)),
      );
    },
  };
}
