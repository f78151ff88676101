import { mean, range, sum } from '../util/math.ts';

/** Indices from the highest score down, in groups of equal scores. */
function tiedGroups(scores: ArrayLike<number>): number[][] {
  const groups: number[][] = [];
  for (const index of range(scores.length).sort((a, b) => scores[b] - scores[a])) {
    const group = groups.at(-1);
    if (group && scores[group[0]] === scores[index]) group.push(index);
    else groups.push([index]);
  }
  return groups;
}

/** Ranks from 1 up with the score; ties share their mean rank. */
function midRanks(scores: ArrayLike<number>): Float64Array {
  const ranks = new Float64Array(scores.length);
  let above = 0;
  for (const group of tiedGroups(scores)) {
    for (const index of group) ranks[index] = scores.length - above - (group.length - 1) / 2;
    above += group.length;
  }
  return ranks;
}

export function gainOf(grade: number): number {
  return 2 ** grade - 1;
}

/** The chance of a click on an examined result, from `worst` at grade 0 to `best` at the top grade. */
export function attractionOfGrade(grade: number, top: number, worst: number, best: number): number {
  return worst + ((best - worst) * gainOf(grade)) / gainOf(top);
}

/** The chance that a result satisfies, as in expected reciprocal rank. */
export function satisfactionOfGrade(grade: number, top: number): number {
  return gainOf(grade) / 2 ** top;
}

/** The discounted gain of the first `length` places: Σ gain / log2(rank + 1). */
export function dcg(length: number, gainAt: (place: number) => number): number {
  let total = 0;
  for (let place = 0; place < length; place++) {
    const gain = gainAt(place);
    if (gain) total += gain / Math.log2(place + 2);
  }
  return total;
}

/** Tied scores count as the mean over their orders. NaN if no grade is above 0. */
export function ndcg(scores: ArrayLike<number>, grades: ArrayLike<number>, cutoff: number): number {
  const dcgBy = (order: ArrayLike<number>): number => {
    const gains = tiedGroups(order).flatMap((group) =>
      Array<number>(group.length).fill(mean(group.map((index) => gainOf(grades[index])))),
    );
    return dcg(Math.min(cutoff, gains.length), (place) => gains[place]);
  };
  return dcgBy(scores) / dcgBy(grades);
}

/** The share of (positive, negative) pairs that are in the right order, ties counting half. */
export function auc(scores: ArrayLike<number>, isPositive: ArrayLike<boolean>): number {
  const ranks = midRanks(scores).filter((_, index) => isPositive[index]);
  const positives = ranks.length;
  return (sum(ranks) - (positives * (positives + 1)) / 2) / (positives * (scores.length - positives));
}

export function pearson(xs: ArrayLike<number>, ys: ArrayLike<number>): number {
  const [xMean, yMean] = [mean(xs), mean(ys)];
  let [xy, xx, yy] = [0, 0, 0];
  for (let i = 0; i < xs.length; i++) {
    xy += (xs[i] - xMean) * (ys[i] - yMean);
    xx += (xs[i] - xMean) ** 2;
    yy += (ys[i] - yMean) ** 2;
  }
  return xy / Math.sqrt(xx * yy);
}

export function spearman(xs: ArrayLike<number>, ys: ArrayLike<number>): number {
  return pearson(midRanks(xs), midRanks(ys));
}
