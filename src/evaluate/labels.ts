import type { Sessions } from '../log/click-log.ts';
import { pairPlaces } from '../log/places.ts';
import { pairCounts } from '../log/statistics.ts';
import { mean, range } from '../util/math.ts';
import { auc, ndcg, pearson, spearman } from './ranking.ts';

export interface LabelAgreement {
  pairs: number;
  /** Those whose labelled documents differ in grade; nDCG is their mean. */
  queries: number;
  'ndcg@5': number;
  'ndcg@10': number;
  /** With grades from `aucThreshold` up as the positives: the lowest grade above the mean. */
  auc: number;
  aucThreshold: number;
  pearson: number;
  spearman: number;
}

/** How well relevance agrees with editorial grades, over the labelled pairs that training showed. */
export function labelAgreement(relevanceOf: (pair: number) => number, train: Sessions): LabelAgreement | undefined {
  const { pairGrade, firstPair, queries, pairs } = train.vocabulary;
  if (!pairGrade) return undefined;
  const isShown = new Uint8Array(pairs);
  for (let i = 0; i < train.pair.length; i++) isShown[train.pair[i]] = 1;
  const lists = range(queries).map((query) => {
    const labelled = range(firstPair[query + 1] - firstPair[query])
      .map((offset) => firstPair[query] + offset)
      .filter((pair) => isShown[pair] && pairGrade[pair] >= 0);
    return { scores: labelled.map(relevanceOf), grades: labelled.map((pair) => pairGrade[pair]) };
  });
  const [scores, grades] = [lists.flatMap((list) => list.scores), lists.flatMap((list) => list.grades)];
  const informative = lists.filter((list) => new Set(list.grades).size > 1);
  const meanNdcg = (cutoff: number): number => mean(informative.map((list) => ndcg(list.scores, list.grades, cutoff)));
  const meanGrade = mean(grades);
  const aucThreshold = grades.reduce(
    (lowest, grade) => (grade > meanGrade ? Math.min(lowest, grade) : lowest),
    Infinity,
  );
  return {
    pairs: scores.length,
    queries: informative.length,
    'ndcg@5': meanNdcg(5),
    'ndcg@10': meanNdcg(10),
    auc: auc(
      scores,
      grades.map((grade) => grade >= aucThreshold),
    ),
    aucThreshold,
    pearson: pearson(scores, grades),
    spearman: spearman(scores, grades),
  };
}

/** A way to order documents without a click model. */
export interface LabelBaseline {
  baseline: 'logged-order' | 'click-rate' | 'all-tied';
  label: string;
  labels: LabelAgreement;
}

/** What a model's relevance must beat to have added anything. None without grades. */
export function labelBaselines(train: Sessions): LabelBaseline[] {
  if (!train.vocabulary.pairGrade) return [];
  const { place } = pairPlaces(train);
  const { clicks, impressions } = pairCounts(train);
  return [
    { baseline: 'logged-order', label: 'Logged order', labels: labelAgreement((pair) => -place[pair], train)! },
    {
      baseline: 'click-rate',
      label: 'Raw click rate',
      labels: labelAgreement((pair) => clicks[pair] / impressions[pair], train)!,
    },
    { baseline: 'all-tied', label: 'All tied', labels: labelAgreement(() => 0, train)! },
  ];
}
