import type { ClickLog } from '../../log/click-log.ts';
import { LOST_OUTCOME } from '../../log/report.ts';
import { InputError, quoted } from '../../util/errors.ts';
import { sum } from '../../util/math.ts';
import { formatCount, listed } from '../../util/text.ts';
import { outcomesAmong } from '../mapping/outcome.ts';
import type { Plan } from '../mapping/plan.ts';
import { raise, type Reading } from '../reading.ts';

const MANY_CLICKS = 20;

/** The columns and actions that could be the outcome. */
export function outcomeChoices({ actions = [], outcomeFields }: Reading, plan?: Plan): string[] {
  const columns = plan?.mappings.flatMap(({ table }) => table.header) ?? [];
  const others = actions.filter(({ shown }) => !shown).map(({ name }) => name);
  return outcomesAmong([...new Set([...outcomeFields, ...others, ...columns])]);
}

/** Names the outcome in the log, or refuses one that nothing has. */
export function checkOutcome(log: ClickLog, reading: Reading, plan?: Plan): void {
  const { options, builder, outcome } = reading;
  if (!outcome) return;
  const name = quoted(options.outcome);
  const lost = builder.report.find(LOST_OUTCOME)?.count ?? 0;
  if (!log.outcome?.includes(1)) {
    const choices = outcomeChoices(reading, plan).map(quoted);
    const hint =
      outcome.least === undefined
        ? choices.length > 0 && ` The log has ${listed(choices)}.`
        : ' Its column must hold numbers that reach that value.';
    throw new InputError(`No click of the log has the outcome ${name}.${lost ? ' It follows no click.' : hint || ''}`);
  }
  if (log.vocabulary.isTotals && outcome.least !== undefined)
    throw new InputError(`Totals count their outcomes, so they take no least value. Name the column alone.`);
  log.vocabulary.outcome = options.outcome;
  const [found, clicks] = [log.outcome, log.click].map(sum);
  const remedy = reading.actions
    ? 'If users act straight from the list, count that action as a click too (--click-actions).'
    : 'Its column may describe the whole search, and not one result.';
  raise(reading, [
    lost > found &&
      `Only ${formatCount(found)} of ${formatCount(found + lost)} outcomes follow a click on their result. ${remedy}`,
    found === clicks &&
      clicks >= MANY_CLICKS &&
      `Every click has the outcome ${name}. Its column should be 0, false or empty for the others.`,
  ]);
}
