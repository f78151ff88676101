import type { Vocabulary } from '../log/click-log.ts';
import { InputError } from '../util/errors.ts';
import type { Model } from './model.ts';

type Totals = Pick<Vocabulary, 'isTotals' | 'hasClicksAbove'>;

function readsLastClick({ tables }: Model): boolean {
  return tables.some(({ by }) => by === 'last-click');
}

/** Whether a click depends on anything beside its own result, its rank and the latest click above. */
function needsLists({ components, tables, pages }: Model): boolean {
  return (
    components.length > 1 ||
    components[0].family === 'chain' ||
    components[0].roles.exploration !== undefined ||
    pages !== undefined ||
    tables.some(({ by, layout }) => by === 'first-vertical' || layout === 'next')
  );
}

/** False where the chance of a click is known only given the clicks above: to leave those out takes the whole list. */
export function predictsUnconditionally(model: Model, { isTotals }: Totals): boolean {
  return !isTotals || !readsLastClick(model);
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
  { isTotals, hasClicksAbove }: Totals,
): { fitting: Model[]; skipped?: string } {
  const unfit = isTotals
    ? models.filter((model) => needsLists(model) || (readsLastClick(model) && !hasClicksAbove))
    : [];
  if (!unfit.length) return { fitting: models };
  const skipped =
    `${unfit.map(({ label }) => label).join(', ')} ${unfit.length > 1 ? 'need' : 'needs'} sessions, and this log holds totals, ` +
    'which do not say what was clicked together.';
  if (unfit.length === models.length)
    throw new InputError(`${skipped} Choose pbm, ${hasClicksAbove ? 'ubm, ' : ''}dctr, rctr or gctr.`);
  return { fitting: models.filter((model) => !unfit.includes(model)), skipped };
}
