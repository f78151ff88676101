import type { ActionCount, ReadOptions } from '../options.ts';
import { cellText } from '../tables/cells.ts';
import { isOutcomeName, outcomeRuleOf } from './outcome.ts';
import type { Vendor } from './vendors.ts';

/** What an action may mean. Of the actions with one meaning, those of the lowest tier in the log are taken. */
export interface Meaning {
  as: 'click' | 'shown' | 'other';
  tier: number;
}

/** An action with no known name shows results only if it is the commonest, and nothing else does. */
export const UNKNOWN_TIER = 2;

const CLICKS = [/^(click|clicked|select_item)$/, /click|(^|[_ .:-])(tap|select)/];
const SHOWN = [
  /impression|list|serp|results|^(query|ranking|skip|skipped|)$|(^|[_ .:-])search(ed)?$|^search.?(submit|perform|execut|enter)/,
  /(?<!page.?|re|over)view|show|display|seen|expos|render/,
];

const NOT_CLICKED = /^(not?|un)[_ -]?click(ed)?$/;
/** Such as add_to_list and wishlist_view. */
const NOT_SHOWN = /(^|[_ .:-])(add|added|remove|removed|save|saved|share|shared)|wish|watchlist|cart|basket/;

export function foldedAction(name: string): string {
  return name.trim().toLowerCase();
}

export function meaningOf(name: string, options: ReadOptions, vendor?: Vendor): Meaning {
  const { clickActions, shownActions } = options;
  const folded = foldedAction(name);
  const isAmong = (names?: string[]): boolean => Boolean(names?.some((other) => foldedAction(other) === folded));
  if (isAmong(clickActions)) return { as: 'click', tier: 0 };
  if (isAmong(shownActions)) return { as: 'shown', tier: 0 };
  if (isOutcomeName(name, outcomeRuleOf(options))) return { as: 'other', tier: 0 };
  const words = name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .trim()
    .toLowerCase();
  if (!vendor && !shownActions && NOT_CLICKED.test(words)) return { as: 'shown', tier: 0 };
  const click = vendor?.clicked ? vendor.clicked.indexOf(folded) : CLICKS.findIndex((rule) => rule.test(words));
  if (click >= 0) return { as: clickActions ? 'other' : 'click', tier: click };
  // UBI's query records have no action, and cannot be chosen.
  if (shownActions && (folded || !vendor)) return { as: 'other', tier: 0 };
  if (vendor) {
    const tier = vendor.shown!.findIndex((names) => names.includes(folded));
    return { as: tier < 0 ? 'other' : 'shown', tier };
  }
  const tier = NOT_SHOWN.test(words) ? -1 : SHOWN.findIndex((rule) => rule.test(words));
  return { as: 'shown', tier: tier < 0 ? UNKNOWN_TIER : tier };
}

export function isNamedAction(cell: unknown, { clickActions, shownActions }: ReadOptions): boolean {
  return [...(clickActions ?? []), ...(shownActions ?? [])].some(
    (name) => foldedAction(name) === foldedAction(cellText(cell)),
  );
}

/** The actions in some cells, for a user to choose from. */
export function actionsAmong(cells: unknown[], options: ReadOptions, vendor?: Vendor): ActionCount[] {
  const found = new Map<string, ActionCount>();
  for (const name of cells.map(cellText)) {
    const { as, tier } = meaningOf(name, options, vendor);
    const shown = as === 'shown' && tier < UNKNOWN_TIER ? true : undefined;
    if (!found.has(foldedAction(name)))
      found.set(foldedAction(name), { name, count: 0, counted: as === 'click', shown });
    found.get(foldedAction(name))!.count++;
  }
  return [...found.values()].sort((a, b) => b.count - a.count);
}
