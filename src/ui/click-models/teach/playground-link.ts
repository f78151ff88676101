import { useMemo } from 'react';
import { CATALOGUE } from '../../../models/catalogue/index.ts';
import { splitList } from '../../../models/parse.ts';
import { RESULTS, type Setup } from '../../../benches/click-models/teach/playground.ts';
import { checkNumber } from '../../../util/errors.ts';
import { range } from '../../../util/math.ts';
import { setHash } from '../../kit/hash.ts';
import { checkOrder, useLinkChoice, useLinkValue } from '../../kit/link-problems.ts';

const ALL = range(RESULTS.length);
const MODEL_IDS = CATALOGUE.map(({ id }) => id);

/** What a link gets wrong gives way to the default. */
export function useLinkedSetup(): Setup {
  const model = useLinkChoice('play-model', MODEL_IDS) ?? 'dbn';
  const order = useLinkValue('play-order', (text) => checkOrder('play-order', [...text], ALL.length, 0)) ?? ALL;
  const clicked = useLinkValue('play-clicks', (text) =>
    [...new Set(text)].map((digit) => checkNumber('Each digit of play-clicks', digit, { min: 0, max: ALL.length - 1 })),
  );
  const values = useLinkValue('play-values', (text) =>
    splitList(text)
      .map((entry) => entry.split(':'))
      .map(([key, value]) => [key, checkNumber('Each value of play-values', value, { min: 0.01, max: 0.99 })]),
  );
  const text = JSON.stringify({ model, order, clicked: clicked ?? [], values });
  return useMemo(() => {
    const setup = JSON.parse(text) as Setup;
    return { ...setup, values: new Map(setup.values) };
  }, [text]);
}

export function linkSetup({ model, order, clicked, values }: Setup): void {
  setHash({
    'play-model': model,
    'play-order': order.join('') === ALL.join('') ? null : order.join(''),
    'play-clicks': clicked.join('') || null,
    'play-values': [...values].map((entry) => entry.join(':')).join(',') || null,
  });
}
