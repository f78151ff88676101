/** What is known of a pair of a chosen item i and another item j, for one user. */
export interface PairFacts {
  /** θ of i. */
  propensity: number;
  /** E[u,i] and E[u,j]. */
  explainsChosen: number;
  explainsOther: number;
  /** S of i and of j: the propensity of their neighbourhoods. */
  aroundChosen: number;
  aroundOther: number;
}

const explainable = (pair: PairFacts): number => pair.explainsChosen * (1 - pair.explainsOther);
const ratio = (explainability: number, around: number): number => (around ? explainability / around : 0);

/** The weight of a pair in each variant's loss. */
export const PAIR_WEIGHTS: Record<string, (pair: PairFacts) => number> = {
  bpr: () => 1,
  ubpr: (pair) => 1 / pair.propensity,
  ebpr: explainable,
  puebpr: (pair) => explainable(pair) / pair.propensity,
  // A negative weight would reward the wrong order without bound.
  uebpr: (pair) =>
    (ratio(pair.explainsChosen, pair.aroundChosen) * Math.max(0, 1 - ratio(pair.explainsOther, pair.aroundOther))) /
    pair.propensity,
};
