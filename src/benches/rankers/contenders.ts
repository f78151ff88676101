import { checkChoice } from '../../util/errors.ts';

/** `online` algorithms are made for choosing the lists that users see. */
export const ALGORITHMS = [
  { id: 'naive', label: 'Naive', online: false, help: 'Takes each click as a vote for relevance.' },
  {
    id: 'ipw',
    label: 'IPW',
    online: false,
    help: 'Inverse propensity weighting: a click counts more where users rarely look.',
  },
  {
    id: 'dla',
    label: 'DLA',
    online: false,
    help: 'Dual learning: learns the ranker and the position bias together, each correcting the other.',
  },
  {
    id: 'regression-em',
    label: 'RegressionEM',
    online: false,
    help: 'Fits a position-based click model whose relevance is the ranker.',
  },
  {
    id: 'pair-debias',
    label: 'PairDebias',
    online: false,
    help: 'Learns from pairs of a click and a skip, with a bias per rank for each.',
  },
  {
    id: 'dbgd',
    label: 'DBGD',
    online: true,
    help: 'Dueling bandit gradient descent: tries a random nearby ranker on users, and moves towards it if it wins more clicks.',
  },
  { id: 'mgd', label: 'MGD', online: true, help: 'Multileave gradient descent: DBGD with several tries at once.' },
  {
    id: 'nsgd',
    label: 'NSGD',
    online: true,
    help: 'Null space gradient descent: MGD that avoids the directions that just lost.',
  },
  {
    id: 'pdgd',
    label: 'PDGD',
    online: true,
    help: 'Pairwise differentiable gradient descent: shows sampled lists, and learns from clicks over skips.',
  },
] as const;

export type AlgorithmId = (typeof ALGORITHMS)[number]['id'];

/** An algorithm, the logging ranker or the ceiling. */
export type Contender = AlgorithmId | 'logging' | 'ceiling';

/** The label of the floor, which is worked out and not trained. */
export const RANDOM_ORDER = 'Random order';

export function labelOf(id: Contender): string {
  if (id === 'logging') return 'Logging ranker';
  return id === 'ceiling' ? 'True grades' : ALGORITHMS.find((algorithm) => algorithm.id === id)!.label;
}

export function isAlgorithm(id: string): id is AlgorithmId {
  return ALGORITHMS.some((algorithm) => algorithm.id === id);
}

export function isOnline(id: Contender): boolean {
  return ALGORITHMS.some((algorithm) => algorithm.id === id && algorithm.online);
}

/** The items of a list with commas. */
export function listed(text: string): string[] {
  return text
    .split(',')
    .map((item) => item.trim())
    .filter(Boolean);
}

export function parseAlgorithms(text: string): AlgorithmId[] {
  const ids = ALGORITHMS.map(({ id }) => id);
  const named = listed(text.toLowerCase()).flatMap((id) => (id === 'all' ? ids : checkChoice('An algorithm', id, ids)));
  return [...new Set(named)];
}
