import { attractionOfGrade } from '../../evaluate/ranking.ts';
import { range } from '../../util/math.ts';
import type { Random } from '../../util/random.ts';
import { atRank, type Impression } from './impression.ts';

/** How a user examines a list, as plain data. The last entry of a table serves all deeper ranks. */
export type Habit =
  /** examination[rank][d - 1], where d is the distance to the latest click, or to the top of the list. */
  | { family: 'position'; examination: number[][] }
  /** The chances of reading on, by rank. With no `satisfaction`, a click satisfies as often as its result attracts. */
  | {
      family: 'chain';
      afterSkip: number[];
      afterUnsatisfied: number[];
      afterSatisfied: number[];
      satisfaction?: number[];
    };

/** Each list meets one of the habits, by their shares. */
export type User = (Habit & { share: number })[];

/** The position bias and the browsing table that ULTRA ships. */
const PBM = [0.68, 0.61, 0.48, 0.34, 0.28, 0.2, 0.11, 0.1, 0.08, 0.06].map((chance) => [chance]);
const UBM = [
  [1],
  [0.98, 1],
  [1, 0.62, 0.95],
  [1, 0.77, 0.42, 0.82],
  [1, 0.92, 0.55, 0.31, 0.69],
  [1, 0.96, 0.63, 0.4, 0.22, 0.54],
  [1, 0.99, 0.73, 0.46, 0.29, 0.17, 0.47],
  [1, 1, 0.89, 0.52, 0.35, 0.24, 0.14, 0.43],
  [1, 1, 0.95, 0.68, 0.4, 0.29, 0.19, 0.12, 0.41],
  [1, 1, 1, 0.96, 0.52, 0.36, 0.27, 0.18, 0.12, 0.43],
];

export const USERS = {
  pbm: [{ share: 1, family: 'position', examination: PBM }],
  ubm: [{ share: 1, family: 'position', examination: UBM }],
  cascade: [{ share: 1, family: 'chain', afterSkip: [1], afterUnsatisfied: [0], afterSatisfied: [0] }],
} satisfies Record<string, User>;

/** Raises the chances of examination to the power eta. Users who read in a chain are unaffected. */
export function withBias(user: User, eta: number): User {
  return user.map((habit) =>
    habit.family === 'chain'
      ? habit
      : { ...habit, examination: habit.examination.map((row) => row.map((chance) => chance ** Math.max(0, eta))) },
  );
}

/** Each document's click chance once examined. */
export function attractionOf(grades: Float32Array, maxGrade: number, worst: number, best: number): Float64Array {
  return Float64Array.from(grades, (grade) => attractionOfGrade(grade, maxGrade, worst, best));
}

/** Draws the clicks on a list, and notes each result's chance of examination given the clicks above it. */
export function simulateClicks(user: User, list: Impression, attraction: Float64Array, random: Random): void {
  const { length, documents, clicks, examination } = list;
  let kind = 0;
  for (let rest = user.length > 1 ? random() : 0; kind < user.length - 1 && (rest -= user[kind].share) >= 0;) kind++;
  const habit = user[kind];
  if (habit.family === 'position') {
    for (let k = 0, lastClick = -1; k < length; k++) {
      examination[k] = atRank(atRank(habit.examination, k), k - lastClick - 1);
      clicks[k] = random() < examination[k] * attraction[documents[k]] ? 1 : 0;
      if (clicks[k]) lastClick = k;
    }
    return;
  }
  for (let k = 0, reading = 1; k < length; k++) {
    const alpha = attraction[documents[k]];
    examination[k] = reading;
    clicks[k] = random() < reading * alpha ? 1 : 0;
    if (clicks[k]) {
      const satisfied = habit.satisfaction ? atRank(habit.satisfaction, k) : alpha;
      reading = satisfied * atRank(habit.afterSatisfied, k) + (1 - satisfied) * atRank(habit.afterUnsatisfied, k);
    } else {
      reading *= (atRank(habit.afterSkip, k) * (1 - alpha)) / (1 - reading * alpha);
    }
  }
}

/** The examination by rank of a user whose clicks have no bearing on it; nothing for any other. */
export function fixedExamination(user: User, depth: number): number[] | undefined {
  const [habit] = user;
  if (user.length > 1 || habit.family === 'chain' || habit.examination.some((row) => row.length > 1)) return undefined;
  return range(depth).map((rank) => atRank(habit.examination, rank)[0]);
}
