import { InputError, quoted } from '../../util/errors.ts';
import { formatCount, listed, shellWord } from '../../util/text.ts';
import { UNKNOWN_TIER } from '../mapping/actions.ts';
import type { Vendor } from '../mapping/vendors.ts';
import { WHAT_TO_LOG, type Reading } from '../reading.ts';
import type { Action } from './origin.ts';

/** What the log's other tables bring, and whose actions these are. */
export interface Beside {
  hasResults: boolean;
  hasClicks: boolean;
  vendor?: Vendor;
}

function described(actions: Action[]): string {
  return (
    listed(
      actions.map(({ name, count }) => `${quoted(name)} ${formatCount(count)}`),
      12,
    ) || 'none'
  );
}

/** Reports what was made of the actions, the commonest first. Returns a question if the user must say what they mean. */
export function checkActions(
  all: Action[],
  beside: Beside,
  { options, builder: { report }, alarms }: Reading,
): string | undefined {
  const named = all.filter(({ name }) => name);
  const [clicks, shown] = (['click', 'shown'] as const).map((meaning) =>
    all.filter(({ as, isTaken }) => isTaken && as === meaning),
  );
  const absent =
    (!clicks.length && options.clickActions) || (!shown.length && !beside.hasResults && options.shownActions);
  if (absent) return `No event is named ${absent.map(quoted).join(' or ')}. The log has: ${described(named)}.`;
  if (!beside.hasResults && !shown.some((action) => action.hasResults || action.report.oddities.length))
    return withoutResults(named, clicks, beside.vendor);

  const unused = named.filter(({ isTaken, isOutcome }) => !isTaken && !isOutcome);
  if (!clicks.length && !beside.hasClicks) {
    const advice = unused.length
      ? `If one of ${described(unused)} is the click, choose it (--click-actions ${shellWord(unused[0].name)}).`
      : 'Add the click events to it.';
    if (!beside.vendor && unused.length) return `No action is known to be a click. ${advice}`;
    alarms.add(`The log has no click event. ${advice}`);
  }
  for (const { name } of shown.filter(({ tier }) => tier === UNKNOWN_TIER)) {
    report.note('actions of unknown meaning, read as showing a result since they are the commonest', 0, quoted(name));
  }
  if (clicks.length > 1 && !options.clickActions)
    report.note('actions that were all counted as clicks', 0, described(clicks), clicks.length);
  const ignored = unused.reduce((events, { count }) => events + count, 0);
  if (ignored) report.note('events of other actions, not counted as clicks', 0, described(unused), ignored);
  return undefined;
}

function withoutResults(named: Action[], clicks: Action[], vendor?: Vendor): string {
  const rest = named.filter((action) => !clicks.includes(action));
  if (vendor?.emptyCause && rest.some(({ as }) => as === 'shown'))
    throw new InputError(`No search event holds a result, so the log cannot say what was shown. ${vendor.emptyCause}`);
  if (!rest.length || rest[0].count < (clicks[0]?.count ?? 0)) {
    throw new InputError(
      `The log has events (${described(named)}), but none of the lists that were shown. ${WHAT_TO_LOG}`,
    );
  }
  const bare = rest.find(({ as, tier }) => as === 'shown' && tier < UNKNOWN_TIER);
  if (bare)
    return `The events named ${quoted(bare.name)} hold no results. If a column has them, choose it (--document-column). ${WHAT_TO_LOG}`;
  const click = !clicks.length && rest[1] ? ` --click-actions ${shellWord(rest[1].name)}` : '';
  return `No action is known to show a result. The log has: ${described(named)}. Choose which show a result and which are clicks (--shown-actions ${shellWord(rest[0].name)}${click}).`;
}
