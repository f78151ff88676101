import { ImportReport } from '../../log/report.ts';
import { InputError } from '../../util/errors.ts';
import { foldedAction, meaningOf, UNKNOWN_TIER } from '../mapping/actions.ts';
import { isOutcomeName, outcomeRuleOf } from '../mapping/outcome.ts';
import type { Vendor } from '../mapping/vendors.ts';
import type { Reading } from '../reading.ts';
import type { Action } from './origin.ts';

const MOST_ACTIONS = 10_000;
const MOST_LISTED = 200;

/** The actions of one format's events. */
export class Actions {
  private readonly byName = new Map<string, number>();
  private readonly all: Action[] = [];
  private readonly bestTier = { click: Infinity, shown: Infinity, other: 0 };

  constructor(
    private readonly reading: Reading,
    private readonly vendor?: Vendor,
  ) {}

  /** The same number in any letter case. */
  numberOf(name: string): number {
    const folded = foldedAction(name);
    if (!this.byName.has(folded)) {
      if (this.all.length === MOST_ACTIONS)
        throw new InputError('The column of actions has thousands of values. Choose another (--click-column).');
      const meaning = meaningOf(name, this.reading.options, this.vendor);
      const action = {
        ...meaning,
        name: name.trim(),
        count: 0,
        hasResults: false,
        isTaken: false,
        isOutcome: isOutcomeName(name, outcomeRuleOf(this.reading.options)),
        report: new ImportReport(),
      };
      this.byName.set(folded, this.all.push(action) - 1);
    }
    return this.byName.get(folded)!;
  }

  /** Counts an event. */
  count(number: number): Action {
    this.all[number].count++;
    return this.all[number];
  }

  /** False once an action with a better claim has been met. */
  mayBeTaken({ as, tier }: Action): boolean {
    return as !== 'other' && tier <= this.bestTier[as];
  }

  noteResults(action: Action): void {
    action.hasResults = true;
    this.bestTier[action.as] = Math.min(this.bestTier[action.as], action.tier);
  }

  /** Decides which actions are taken, once all are counted. Returns all, the commonest first. */
  choose(hasOtherResults: boolean): Action[] {
    const all = this.all.toSorted((a, b) => b.count - a.count);
    const click = all.find((action) => action.as === 'click' && this.mayBeTaken(action));
    const commonest = all.find(({ as, hasResults }) => as === 'shown' && hasResults);
    const isLikely =
      this.bestTier.shown === UNKNOWN_TIER && !hasOtherResults && commonest!.count > (click?.count ?? Infinity);
    for (const action of all) {
      const isUnknown = action.as === 'shown' && action.tier === UNKNOWN_TIER;
      action.isTaken = isUnknown ? isLikely && action === commonest : this.mayBeTaken(action);
      if (action.isTaken) this.reading.builder.report.absorb(action.report.oddities);
    }
    this.summarise(all);
    return all;
  }

  private summarise(all: Action[]): void {
    const counts = new Map(this.reading.actions?.map((action) => [foldedAction(action.name), action]));
    for (const { name, count, as, isTaken, hasResults } of all.filter((action) => action.name)) {
      const before = counts.get(foldedAction(name))?.count ?? 0;
      const shown = isTaken && as === 'shown' && hasResults ? { shown: true as const } : {};
      counts.set(foldedAction(name), { name, count: before + count, counted: isTaken && as === 'click', ...shown });
    }
    this.reading.actions = [...counts.values()].sort((a, b) => b.count - a.count).slice(0, MOST_LISTED);
  }
}
