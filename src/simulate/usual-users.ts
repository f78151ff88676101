import type { Vocabulary } from '../log/click-log.ts';
import type { FittedModel } from '../models/fitted.ts';
import { lastClickCell, tableOf, type Model, type Role, type Table } from '../models/model.ts';
import { withParameters } from '../models/tables.ts';
import { InputError } from '../util/errors.ts';

/** A table that serves several roles, as DBN's continuation does, takes the first. */
const USUAL: [Role, number][] = [
  ['afterSkip', 0.9],
  ['afterUnsatisfied', 0.6],
  ['afterSatisfied', 0.2],
];
const OTHERWISE = 0.5;

/** How far an entry of a table of examination is from the top of the list or, if it has a memory, the latest click. */
export function distanceAt({ by }: Table, entry: number): number {
  if (by !== 'last-click') return entry + 1;
  const rank = Math.floor((Math.sqrt(8 * entry + 1) - 1) / 2);
  return rank + 1 - (entry - lastClickCell(rank, 0));
}

export function serves({ components }: Model, { name }: Table, role: Role): boolean {
  return components.some(({ roles }) => roles[role] === name);
}

/** Whether the position bias sets this table. */
export function fallsWithRank(model: Model, table: Table): boolean {
  return serves(model, table, 'examination') && !table.fixed && ['rank', 'last-click'].includes(table.by);
}

/** A model with the default of each parameter that is not fixed. Its by-pair values are still to be set. */
export function usualUsers(model: Model, vocabulary: Vocabulary, positionBias: number): FittedModel {
  const isByPair = model.components.every(
    (component) => model.tables[tableOf(model, component, 'attraction')]?.by === 'pair',
  );
  if (!isByPair) {
    throw new InputError(
      `${model.label} has no attraction by query and document, so it cannot follow the lists. Choose a model such as pbm or dbn.`,
    );
  }
  if (model.pages || model.components.some(({ intent }) => intent) || model.tables.some(isSpecial)) {
    throw new InputError(
      `${model.label} has parameters that lists cannot give. Choose a model such as pbm or dbn, or one that was fitted and saved.`,
    );
  }
  return withParameters(model, vocabulary, (table, entry) => {
    if (table.by === 'part') return 1 / (model.parts.length - entry);
    if (fallsWithRank(model, table)) return distanceAt(table, entry) ** -positionBias;
    return USUAL.find(([role]) => serves(model, table, role))?.[1] ?? OTHERWISE;
  });
}

function isSpecial({ by, layout }: Table): boolean {
  return Boolean(layout) || !['global', 'rank', 'last-click', 'first-vertical', 'pair', 'part'].includes(by);
}
