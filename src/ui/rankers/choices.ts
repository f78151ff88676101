import { ALGORITHMS, parseAlgorithms, type Contender } from '../../benches/rankers/contenders.ts';
import { CUTOFFS } from '../../benches/rankers/metrics.ts';
import { DEFAULTS, FIELDS, type Settings } from '../../benches/rankers/settings.ts';
import { REFERENCE, strokeAt, type Stroke } from '../charts/series.ts';
import type { HashFields } from '../kit/hash-fields.ts';

export interface Choices extends Settings {
  algorithms: string;
  /** The id of a model on the click models bench; the best by default. */
  clickModel: string;
}

export const CHOICES: HashFields<Choices> = {
  prefix: 'rank-',
  fields: {
    ...FIELDS,
    algorithms: { kind: 'text', label: 'Algorithms', check: parseAlgorithms },
    clickModel: { kind: 'text', label: 'Click model' },
  },
  defaults: { ...DEFAULTS, algorithms: 'naive,ipw,dla,regression-em,pair-debias,pdgd', clickModel: '' },
};

/** What is looked at, which trains nothing anew. */
export const SHOWN: HashFields<{ cutoff: string }> = {
  prefix: 'rank-',
  fields: {
    cutoff: {
      kind: 'choice',
      label: 'Cut-off',
      choices: CUTOFFS.map(String).map((value) => ({ value, label: value })),
    },
  },
  defaults: { cutoff: '10' },
};

export const RANDOM_STROKE: Stroke = { color: 'var(--muted)', dash: '12 4' };

export function strokeOf(contender: Contender): Stroke {
  if (contender === 'ceiling') return REFERENCE;
  if (contender === 'logging') return { ...strokeAt(9), dash: '2 3' };
  return strokeAt(ALGORITHMS.findIndex(({ id }) => id === contender));
}
