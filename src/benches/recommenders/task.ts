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
  features?: Catalogue['features'];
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
  /** The names of the features that a hybrid model has vectors for. */
  features?: { user: string[]; item: string[] };
}

/** Data prepared and split by one system's protocol. */
export interface Task {
  catalogue: Catalogue;
  /** Each user's training items. */
  training: Groups;
  validation: Cases | null;
  /** What the user should know about how the data was treated. */
  notes: string[];
  /** Reasons to doubt the figures. */
  warnings?: string[];
  /** Rates an epoch on validation data, if its NDCG is not to. */
  merit?(scorer: Scorer): Promise<number>;
  test: Cases;
  learner(model: string, random: Random): Learner | Promise<Learner>;
  /** All the system's metrics on the test data. */
  report(scorer: Scorer): Promise<Evaluation>;
}

/** The part of a task that a test file replaces. */
export type Testing = Pick<Task, 'test' | 'notes' | 'warnings' | 'report'>;
