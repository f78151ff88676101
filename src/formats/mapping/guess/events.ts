import { cellText } from '../../tables/cells.ts';
import { columnsNamed, plainName } from '../../tables/names.ts';
import { isKnownAction, isNamedAction } from '../actions.ts';
import { ACTION_NAME, holdsActions } from './click-mark.ts';
import { LIKE, type Guesser, type Test } from './guesser.ts';
import { itemsOf, Sample } from './sample.ts';

/** In a stream of events, a search's row may hold a list, and a click's row one document in another column. */
export function findListsAmongEvents(guesser: Guesser): boolean {
  const { sample, header } = guesser;
  const [single] = columnsNamed(header, 'document').filter((at) => !/(s|list)$/i.test(header[at]));
  const isList: Test = (at) =>
    at !== single &&
    /(s|list|shown)$/i.test(header[at]) &&
    sample.mostly(at, (cell) => itemsOf(cell).length > 1, 0.5) &&
    sample.rows.every((row) => !cellText(row[at]) || !cellText(row[single]));
  const [lists] = single === undefined ? [] : guesser.like(LIKE.documents, isList);
  if (lists === undefined || (guesser.columns.document >= 0 && guesser.columns.document !== lists)) return false;
  guesser.take('document', [lists], true);
  guesser.take('target', [single], true);
  guesser.byName('click');
  return true;
}

export function hasActions(guesser: Guesser): boolean {
  return guesser.columns.click >= 0 && holdsActions(guesser.table, guesser.columns.click, guesser.options);
}

/** A column of actions is known by its values, or else by its name. */
export function findActions(guesser: Guesser): void {
  const { header, options } = guesser;
  if (!guesser.isOpen('click')) return;
  const { document, target } = guesser.columns;
  const sample = new Sample(
    guesser.sample.rows.filter((row) => document < 0 || cellText(row[document]) || cellText(row[target])),
  );
  const candidates = guesser.all.filter((at) => guesser.isFree(at) && holdsActions(guesser.table, at, options));
  const holding = (test: (cell: unknown) => boolean): number[] =>
    candidates.filter((at) => sample.filled(at).some(test));
  const isNamed: Test = (at) => ACTION_NAME.test(plainName(header[at].split('.').pop()!));
  guesser.take('click', holding((cell) => isNamedAction(cell, options)).slice(0, 1), true);
  guesser.take(
    'click',
    holding((cell) => isKnownAction(cell, options))
      .filter(isNamed)
      .slice(0, 1),
    true,
  );
  guesser.take(
    'click',
    holding((cell) => /^(impression|click)$/i.test(cellText(cell))),
    false,
  );
  const hasOtherClicks = header.some((name) => /click/i.test(name));
  if (!hasOtherClicks)
    guesser.take(
      'click',
      candidates.filter((at) => isNamed(at) && /^(act|event)/i.test(header[at]) && sample.distinct(at) > 1),
      false,
    );
}
