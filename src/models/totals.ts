import type { Vocabulary } from '../log/click-log.ts';
import { InputError } from '../util/errors.ts';
import type { Model } from './model.ts';

/** Whether a click depends on anything beside its own result and rank. */
function needsSessions({ components, tables, pages }: Model): boolean {
  return (
    components.length > 1 ||
    components[0].family === 'chain' ||
    pages !== undefined ||
    tables.some(({ by, layout }) => by === 'last-click' || by === 'first-vertical' || layout === 'next')
  );
}

export function refuseTotals({ isTotals }: Vocabulary, what: string): void {
  if (isTotals)
    throw new InputError(
      `${what} needs sessions, and this log holds totals, which do not say what was shown together.`,
    );
}

/** The models that a log can be fitted with, and a sentence about the others. Throws if there are none. */
export function modelsFor(
  models: Model[],
  { isTotals }: Pick<Vocabulary, 'isTotals'>,
): { fitting: Model[]; skipped?: string } {
  const unfit = isTotals ? models.filter(needsSessions) : [];
  if (!unfit.length) return { fitting: models };
  const skipped =
    `${unfit.map(({ label }) => label).join(', ')} ${unfit.length > 1 ? 'need' : 'needs'} sessions, and this log holds totals, ` +
    'which do not say what was clicked together.';
  if (unfit.length === models.length) throw new InputError(`${skipped} Choose pbm, dctr, rctr or gctr.`);
  return { fitting: models.filter((model) => !unfit.includes(model)), skipped };
}
