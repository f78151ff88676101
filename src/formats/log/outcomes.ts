import type { ClickLog } from '../../log/click-log.ts';
import { LOST_OUTCOME } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { sum } from '../../util/math.ts';
import { formatCount, listed } from '../../util/text.ts';
import { outcomesAmong } from '../mapping/outcome.ts';
import type { Plan } from '../mapping/plan.ts';
import type { Reading } from '../reading.ts';

/** The columns and actions that could be the outcome. */
export function outcomeChoices({ actions = [], outcomeFields }: Reading, plan?: Plan): string[] {
  const columns = plan?.mappings.flatMap(({ table }) => table.header) ?? [];
  const others = actions.filter(({ shown }) => !shown).map(({ name }) => name);
  return outcomesAmong([...new Set([...outcomeFields, ...others, ...columns])]);
}

/** Names the outcome in the log, or refuses one that nothing has. */
export function checkOutcome(log: ClickLog, reading: Reading, plan?: Plan): void {
  const { options, builder, alarms } = reading;
  if (!options.outcome) return;
  const lost = builder.report.find(LOST_OUTCOME)?.count ?? 0;
  if (!log.outcome?.includes(1)) {
    const choices = outcomeChoices(reading, plan).map(quoted);
    const advice = lost ? ' Its events belong to no click.' : choices.length ? ` The log has ${listed(choices)}.` : '';
    throw new InputError(`No click of the log has the outcome ${quoted(options.outcome)}.${advice}`);
  }
  log.vocabulary.outcome = options.outcome;
  const found = sum(log.outcome);
  if (lost > found && !options.where && !options.since && !options.until) {
    alarms.add(
      `Only ${formatCount(found)} of ${formatCount(found + lost)} outcomes followed a click in a search. ` +
        'If users act straight from the list, count that action as a click too (--click-actions).',
    );
  }
}
