const ABOUT = new Map(
  Object.entries({
    ndcg: ['NDCG', 'How near the top the held-out items are ranked. Higher is better.'],
    hr: ['HR', 'Hit rate: the share of users with a held-out item in the list. Higher is better.'],
    auc: ['AUC', 'The chance that a held-out item scores above another. 0.5 is guessing; higher is better.'],
    precision: ['Precision', 'The share of the list that was held out. Higher is better.'],
    recall: ['Recall', 'The share of the held-out items that are in the list. Higher is better.'],
    mep: ['MEP', 'The share of the list that a similar item of the user’s can explain. Higher is better.'],
    wmep: ['WMEP', 'As MEP, weighted by how many of the similar items the user has. Higher is better.'],
    avgpop: ['AvgPop', 'The mean popularity of the listed items. Lower is less biased.'],
    efd: ['EFD', 'Expected free discovery: the novelty of the listed items, in bits. Higher is more novel.'],
    div: ['Div', 'The mean similarity between the listed items. Lower is more diverse.'],
    'standard-ndcg': ['Standard NDCG', 'NDCG against other items drawn uniformly. Higher is better.'],
    'popularity-ndcg': ['Popularity-sampled NDCG', 'NDCG against other items drawn by popularity. Higher is better.'],
    'unseen-ndcg': ['Unseen NDCG', 'NDCG without the test rows that training has too. Higher is better.'],
    'unbiased-ndcg': ['Unbiased NDCG', 'NDCG of the truly most relevant item, shown or not. Higher is better.'],
  }),
);

/** The heading and the plain meaning of a metric such as `ndcg@10`. */
export function describeMetric(name: string): { label: string; help: string } {
  const [kind, cutoff] = name.split('@');
  const [label, help] = ABOUT.get(kind) ?? [kind, ''];
  return { label: cutoff ? `${label}@${cutoff}` : label, help };
}
