import { ImportReport } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { formatCount, listed } from '../../util/text.ts';
import { foldedAction, meaningOf, UNKNOWN_TIER } from '../mapping/actions.ts';
import { argument } from '../mapping/faults.ts';
import type { Vendor } from '../mapping/vendors.ts';
import { WHAT_TO_LOG, type Reading } from '../reading.ts';
import type { Action } from './origin.ts';

const MOST_ACTIONS = 10_000;
const MOST_LISTED = 200;

/** The user must say what the actions mean. */
export class ActionsNeeded extends InputError {}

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
        throw new ActionsNeeded('The column of actions has thousands of values. Choose another (--click-column).');
      const meaning = meaningOf(name, this.reading.options, this.vendor);
      const action = {
        ...meaning,
        name: name.trim(),
        count: 0,
        hasResults: false,
        isTaken: false,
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

  /** Decides what each action means, once all are counted. Other tables may have given results or clicks. */
  choose(others: { hasResults: boolean; hasClicks: boolean }): void {
    const { reading, vendor, bestTier } = this;
    const { clickActions, shownActions } = reading.options;
    const all = this.all.toSorted((a, b) => b.count - a.count);
    const clicks = all.filter((action) => action.as === 'click' && this.mayBeTaken(action));
    const commonest = all.find(({ as, hasResults }) => as === 'shown' && hasResults);
    const isGuess = bestTier.shown === UNKNOWN_TIER;
    const isLikely = isGuess && clicks.length > 0 && commonest!.count > clicks[0].count && !others.hasResults;
    for (const action of all) {
      const isSearch = !action.hasResults && action.as === 'shown' && action.tier === 0;
      const isUnknown = action.as === 'shown' && action.tier === UNKNOWN_TIER;
      action.isTaken = isUnknown ? isLikely && action === commonest : this.mayBeTaken(action) || isSearch;
    }
    this.summarise(all);

    const named = all.filter(({ name }) => name);
    const described = (some: Action[]): string =>
      listed(
        some.map(({ name, count }) => `${quoted(name)} ${formatCount(count)}`),
        12,
      ) || 'none';
    const hasShown = all.some(({ as, isTaken, hasResults }) => as === 'shown' && isTaken && hasResults);
    const absent =
      clickActions && !clicks.length
        ? clickActions
        : shownActions && !all.some(({ as }) => as === 'shown') && shownActions;
    if (absent && !(absent === shownActions && others.hasResults)) {
      throw new ActionsNeeded(
        `No event is named ${absent.map(quoted).join(' or ')}. The log has: ${described(named)}.`,
      );
    }
    const { report } = reading.builder;
    for (const action of all) if (action.isTaken) report.absorb(action.report.oddities);
    if (
      !hasShown &&
      !others.hasResults &&
      !all.some((action) => action.isTaken && action.as === 'shown' && action.report.oddities.length)
    ) {
      const rest = named.filter((action) => !clicks.includes(action));
      const isOnlyClicks = clicks.length > 0 && !rest.some(({ count }) => count >= clicks[0].count);
      if (isOnlyClicks || !rest.length)
        throw new InputError(
          `The log has events (${described(named)}), but none of the lists that were shown. ${WHAT_TO_LOG}`,
        );
      const [bare] = rest.filter(({ as, tier }) => as === 'shown' && tier < UNKNOWN_TIER);
      if (bare)
        throw new ActionsNeeded(
          `The events named ${quoted(bare.name)} hold no results. If a column has them, choose it (--document-column). ${WHAT_TO_LOG}`,
        );
      const example = [
        `--shown-actions ${argument(rest[0].name)}`,
        !clicks.length && rest[1] && `--click-actions ${argument(rest[1].name)}`,
      ];
      throw new ActionsNeeded(
        `No action is known to show a result. The log has: ${described(named)}. Choose which show a result and which are clicks (${example.filter(Boolean).join(' ')}).`,
      );
    }
    const unused = named.filter(({ isTaken }) => !isTaken);
    if (!clicks.length && !others.hasClicks) {
      const advice = unused.length
        ? ` If one of ${described(unused)} is the click, choose it (--click-actions ${argument(unused[0].name)}).`
        : ' Add the click events to it.';
      if (!vendor && unused.length) throw new ActionsNeeded(`No action is known to be a click.${advice}`);
      reading.alarms.add(`The log has no click event.${advice}`);
    }
    if (isLikely)
      report.note(
        'actions of unknown meaning, read as showing a result since they are the commonest',
        0,
        quoted(commonest!.name),
      );
    if (clicks.length > 1 && !clickActions)
      report.note('actions that were all counted as clicks', 0, described(clicks), clicks.length);
    const ignored = unused.reduce((events, { count }) => events + count, 0);
    if (ignored) report.note('events of other actions, not counted as clicks', 0, described(unused), ignored);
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
