import { CATALOGUE } from '../../models/catalogue/index.ts';
import { RESULTS, type Setup } from '../../teach/playground.ts';
import { range } from '../../util/math.ts';
import { setHash } from '../kit/hash.ts';

const ALL = range(RESULTS.length);

/** What a link gets wrong gives way to the default. */
export function setupIn(hash: URLSearchParams): Setup {
  const digits = (name: string): number[] =>
    [...new Set([...(hash.get(name) ?? '')].map(Number))].filter((result) => ALL.includes(result));
  const order = digits('play-order');
  const values = (hash.get('play-values') ?? '')
    .split(',')
    .map((entry) => entry.split(':'))
    .map(([key, value]) => [key, Number(value)] as const);
  return {
    model: CATALOGUE.find(({ id }) => id === hash.get('play-model'))?.id ?? 'dbn',
    order: order.length === ALL.length ? order : ALL,
    clicked: digits('play-clicks'),
    values: new Map(values.filter(([, value]) => value >= 0.01 && value <= 0.99)),
  };
}

export function linkSetup({ model, order, clicked, values }: Setup): void {
  setHash({
    'play-model': model,
    'play-order': order.join('') === ALL.join('') ? null : order.join(''),
    'play-clicks': clicked.join('') || null,
    'play-values': [...values].map((entry) => entry.join(':')).join(',') || null,
  });
}
