import type { Groups } from '../../util/arrays.ts';
import type { Random } from '../../util/random.ts';
import type { Cases, Evaluation, Scorer } from './evaluation.ts';

/** A model's parameters by name. */
export type Weights = Record<string, Float32Array>;

export interface Learner {
  /** Trains for one epoch, counted from 1, and returns its mean loss. */
  epoch(epoch: number): number | Promise<number>;
  /** A copy that further training leaves alone. */
  weights(): Weights;
}

/** The users and items that a model knows. */
export interface Catalogue {
  userIds: string[];
  itemIds: string[];
  titles: string[];
  /** All that each user liked, held out or not, oldest first. */
  histories: Groups;
  /** What each user saw and did not like, where the system tells that apart. */
  disliked?: Groups;
}

/** Data prepared and split by one system's protocol. */
export interface Task {
  catalogue: Catalogue;
  /** Each user's training items. */
  training: Groups;
  validation: Cases | null;
  /** What the user should know about how the data was treated. */
  notes: string[];
  test: Cases;
  learner(model: string, random: Random): Learner | Promise<Learner>;
  /** All the system's metrics on the test data. */
  report(scorer: Scorer): Promise<Evaluation>;
}
